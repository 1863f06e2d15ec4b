#include "cli/command.hpp"

namespace tappet::cli {

// Each is defined in the file of its name.

std::vector<Command> commands() { return {}; }

}  // namespace tappet::cli
