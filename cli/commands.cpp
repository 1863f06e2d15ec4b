#include "cli/command.hpp"

namespace tappet::cli {

// Each is defined in the file of its name.
Command check_command();
Command table_command();
Command import_command();
Command generate_command();

std::vector<Command> commands() {
  return {
      check_command(),
      table_command(),
      import_command(),
      generate_command(),
  };
}

}  // namespace tappet::cli
