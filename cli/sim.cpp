#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "cli/installation_options.hpp"
#include "cli/monitor_options.hpp"
#include "cli/mutant_options.hpp"
#include "cli/output.hpp"
#include "cli/trial_options.hpp"
#include "cli/verdict.hpp"
#include "faultinject/simulation.hpp"

namespace tappet::cli {
namespace {

/// Recording alone changes nothing in the run.
std::unique_ptr<TrialMonitor> monitor_if_asked(const Arguments& arguments, faultinject::Trial& trial) {
  nodes::monitor::MonitorOptions options = monitor_options_from(arguments);
  options.supervise = arguments.has("--supervise");
  if (options.recording) options.recording->waits_for_disk = true;
  return options.supervise || options.recording ? std::make_unique<TrialMonitor>(trial, options) : nullptr;
}

Exit run_sim(const Arguments& arguments) {
  faultinject::Scenario scenario = scenario_from(arguments);
  if (!scenario.length && scenario.steps.empty()) scenario.length = faultinject::usual_length;
  scenario.logic_only = scenario.logic_only || arguments.has("--logic-only");

  auto installation = install_checked(arguments, install_options_from(arguments, scenario));
  if (!installation) return Exit::finding;
  if (list_mutants(arguments, {&installation->logic})) return Exit::well;
  if (arguments.has("--mutate")) {
    if (arguments.has("--record")) throw InputError("a recording cannot hold a planted fault; leave out --record");
    plant_faults(arguments, {&installation->logic});
    installation =
        nodes::install(std::move(installation->station), installation->options, std::move(installation->logic));
  }
  const nodes::Voice voice = arguments.has("--narrate") ? voice_on_standard_error() : nodes::Voice{};
  const auto simulation = simulate(*installation, scenario, voice);
  const auto monitor = monitor_if_asked(arguments, simulation->trial());
  faultinject::Verdict verdict = simulation->run_to_end();
  if (monitor) monitor->conclude(verdict);

  const std::string digest = fmt::format("{:016x}", verdict.digest);
  if (arguments.has("--json")) {
    nlohmann::ordered_json report = to_json(verdict);
    report["digest"] = digest;
    print_json(report);
  } else {
    print_verdict(*installation, verdict);
    fmt::print("digest {}\n", digest);
  }
  if (monitor && !monitor->monitor().recording_loss().empty() && verdict.all_is_well()) return Exit::unusable;
  return verdict.all_is_well() ? Exit::well : Exit::finding;
}

}  // namespace

Command sim_command() {
  std::vector<Option> options = trial_options();
  options.push_back({"--narrate", Takes::nothing, "", "Tells what happens, on standard error"});
  options.push_back({"--logic-only", Takes::nothing, "", "Leaves out frames and clocks: the same railway, far faster"});
  options.push_back({"--supervise", Takes::nothing, "", "Lets the monitor force stops, as it does under run"});
  for (Option& option : mutant_options()) options.push_back(std::move(option));
  for (Option& option : recording_options()) options.push_back(std::move(option));
  return {"sim", "Runs a station in virtual time", std::move(options), run_sim};
}

}  // namespace tappet::cli
