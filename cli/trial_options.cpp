#include "cli/trial_options.hpp"

#include "cli/installation_options.hpp"

namespace tappet::cli {

std::vector<Option> trial_options() {
  std::vector<Option> options = installation_options();
  options.insert(options.end(), {{"--for", Takes::optional_value, "DURATION", "How long to run, in railway time"},
                                 {"--seed", Takes::optional_value, "N", "Seeds the traffic and the faults (1)"},
                                 {"--scenario", Takes::optional_value, "FILE",
                                  "Commands, trains, faults and expectations, instead of automatic traffic"},
                                 {"--fault", Takes::many_values, "KIND:TARGET@TIME[+DURATION]",
                                  "Such as kill:P1@5s or pause:S4@10s+2s; repeatable"},
                                 {"--json", Takes::nothing, "", "Prints the result as JSON"}});
  return options;
}

faultinject::Scenario scenario_from(const Arguments& arguments) {
  const auto file = arguments.text("--scenario");
  faultinject::Scenario scenario = file ? faultinject::read_scenario(*file) : faultinject::Scenario{.traffic = true};
  if (const auto length = arguments.duration("--for")) scenario.length = length;
  if (const auto seed = arguments.number("--seed")) scenario.seed = seed;
  for (const std::string& fault : arguments.all("--fault")) scenario.faults.push_back(faultinject::parse_fault(fault));
  return scenario;
}

}  // namespace tappet::cli
