#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/trial_options.hpp"
#include "faultinject/simulation.hpp"

namespace tappet::cli {
namespace {

constexpr Duration usual_length = std::chrono::minutes(10);

Exit run_sim(const Arguments& arguments) {
  faultinject::Scenario scenario = scenario_from(arguments);
  if (!scenario.length && scenario.steps.empty()) scenario.length = usual_length;
  scenario.logic_only = scenario.logic_only || arguments.has("--logic-only");

  const auto installation = install_checked(arguments, install_options_from(arguments, scenario));
  if (!installation) return Exit::finding;
  const nodes::Voice voice = arguments.has("--narrate") ? voice_on_standard_error() : nodes::Voice{};
  const faultinject::Verdict verdict = simulate(*installation, scenario, voice)->run_to_end();

  const std::string digest = fmt::format("{:016x}", verdict.digest);
  if (arguments.has("--json")) {
    nlohmann::ordered_json report = to_json(verdict);
    report["digest"] = digest;
    print_json(report);
  } else {
    print_verdict(*installation, verdict);
    fmt::print("digest {}\n", digest);
  }
  return verdict.all_is_well() ? Exit::well : Exit::finding;
}

}  // namespace

Command sim_command() {
  std::vector<Option> options = trial_options();
  options.push_back({"--narrate", Takes::nothing, "", "Tells what happens, on standard error"});
  options.push_back({"--logic-only", Takes::nothing, "", "Leaves out frames and clocks: the same railway, far faster"});
  return {"sim", "Runs a station in virtual time", std::move(options), run_sim};
}

}  // namespace tappet::cli
