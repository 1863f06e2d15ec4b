#include "cli/command.hpp"

namespace tappet::cli {

// Each is defined in the file of its name, and those of single processes in node.cpp.
Command check_command();
Command table_command();
Command import_command();
Command generate_command();
Command sim_command();
Command run_command();
Command deploy_command();
Command compare_command();
Command impact_command();
Command rungs_command();
Command replay_command();
Command prove_command();
Command campaign_command();
Command merge_command();
Command charts_command();
Command completion_command();
Command manual_command();
std::vector<Command> node_commands();

std::vector<Command> commands() {
  std::vector<Command> all;
  all.push_back(check_command());
  all.push_back(table_command());
  all.push_back(import_command());
  all.push_back(generate_command());
  all.push_back(sim_command());
  all.push_back(run_command());
  all.push_back(deploy_command());
  all.push_back(compare_command());
  all.push_back(impact_command());
  all.push_back(rungs_command());
  all.push_back(replay_command());
  all.push_back(prove_command());
  all.push_back(campaign_command());
  all.push_back(merge_command());
  all.push_back(charts_command());
  all.push_back(completion_command());
  all.push_back(manual_command());
  for (Command& command : node_commands()) all.push_back(std::move(command));
  return all;
}

std::string version() { return TAPPET_VERSION; }

}  // namespace tappet::cli
