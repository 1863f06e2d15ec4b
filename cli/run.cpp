#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cli/installation_options.hpp"
#include "cli/monitor_options.hpp"
#include "cli/output.hpp"
#include "cli/trial_options.hpp"
#include "cli/verdict.hpp"
#include "faultinject/live/live_run.hpp"

namespace tappet::cli {
namespace {

void report(const Arguments& arguments, const nodes::Installation& installation, const faultinject::LiveVerdict& live) {
  const faultinject::Punctuality& punctuality = live.punctuality;
  if (arguments.has("--json")) {
    nlohmann::ordered_json json = to_json(live.verdict);
    json["missed_rounds"] = punctuality.missed_rounds;
    json["false_silences"] = punctuality.false_silences;
    json["signals_put_back"] = punctuality.signals_put_back;
    json["interrupted"] = live.interrupted;
    print_json(json);
  } else {
    print_verdict(installation, live.verdict);
    fmt::print("{} missed, {} put back to stop\n", counted(punctuality.missed_rounds, "round"),
               counted(punctuality.signals_put_back, "signal"));
  }
  if (!live.advice.empty()) fmt::print(stderr, "warning: {}\n", live.advice);
}

Exit run_live(const Arguments& arguments) {
  const faultinject::Scenario scenario = scenario_from(arguments);
  const auto installation = install_checked(arguments, install_options_from(arguments, scenario));
  if (!installation) return Exit::finding;

  const bool endless = arguments.has("--stay") || (!scenario.length && scenario.steps.empty());
  faultinject::LiveRun run(*installation, scenario, {.voice = voice_on_standard_error(), .endless = endless});
  run.trial().signaller().attach(run.signaller_endpoint());
  TrialMonitor watcher(run.trial(), monitor_options_from(arguments));
  const auto site = open_panel(arguments, *installation, watcher.monitor().feed());
  tell_alarms(watcher.monitor());
  if (endless) fmt::print(stderr, "{} runs until Ctrl-C\n", installation->station.name);
  faultinject::LiveVerdict live = run.run_to_end();
  watcher.conclude(live.verdict);

  report(arguments, *installation, live);
  std::fflush(stdout);  // While a second Ctrl-C is still held off.
  return live.verdict.all_is_well() ? Exit::well : Exit::finding;
}

}  // namespace

Command run_command() {
  std::vector<Option> options = trial_options();
  options.push_back(speed_option());
  options.push_back({"--stay", Takes::nothing, "", "Goes on after the scenario has ended, until Ctrl-C"});
  for (Option& option : live_monitor_options()) options.push_back(std::move(option));
  return {"run", "Runs a station as real processes on ZeroMQ", std::move(options), run_live};
}

}  // namespace tappet::cli
