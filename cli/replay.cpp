#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <nlohmann/json.hpp>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/installation_options.hpp"
#include "cli/monitor_options.hpp"
#include "cli/output.hpp"
#include "cli/prove.hpp"
#include "cli/verdict.hpp"
#include "faultinject/simulation.hpp"
#include "nodes/monitor/recording/exports.hpp"
#include "nodes/monitor/recording/format.hpp"

namespace tappet::cli {
namespace {

namespace monitor = nodes::monitor;
using monitor::Playback;

struct Replayed {
  std::string recording;
  std::optional<faultinject::Verdict> verdict;  ///< Of a scenario.
};

/// As `sim` would run it, and with no supervision, so that what went wrong goes wrong again.
Replayed play_scenario(const std::string& text, const std::string& file, const Arguments& arguments) {
  faultinject::Scenario scenario = faultinject::parse_scenario(decode_text(text, file).utf8, file);
  if (!scenario.length && scenario.steps.empty()) scenario.length = faultinject::usual_length;
  const auto station = arguments.has("--station") ? arguments.text("--station") : scenario.station;
  if (!station) throw InputError({file}, "this scenario names no station; give one with --station FILE");
  const Arguments as_written({{"STATION", {*station}}, {"--as-written", {}}});
  const auto installation = install_checked(as_written, install_options_from(as_written, scenario));
  if (!installation) throw InputError({*station}, "this station cannot be worked; mend its errors");

  const auto simulation = simulate(*installation, scenario);
  TrialMonitor watcher(simulation->trial(), {.supervise = false});
  monitor::RoundEncoder encoder(*installation);
  Replayed replayed{monitor::encode_header(*installation)};
  watcher.monitor().listen([&](const monitor::Moment& moment) {
    if (replayed.recording.size() > monitor::largest_recording)
      throw InputError({file},
                       "this scenario is too long to replay; run it with sim --record, which rotates its files");
    replayed.recording += encoder.encode(moment);
  });
  replayed.verdict = simulation->run_to_end();
  watcher.conclude(*replayed.verdict);
  return replayed;
}

std::vector<std::string> findings_in(const Playback& playback) {
  std::vector<std::string> findings;
  for (const monitor::Entry& entry : playback.entries()) {
    if (entry.topic == monitor::Topic::finding) findings.push_back(entry.text);
  }
  return findings;
}

/// A recording may come from anyone, and must not drive the terminal.
std::string printable(std::string text) {
  std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' ' || letter == 0x7f; }, ' ');
  return text;
}

void print_story(const Playback& playback, const std::optional<faultinject::Verdict>& verdict) {
  for (const monitor::Entry& entry : playback.entries())
    fmt::print("{}  {}\n", nodes::clock_text(entry.time), printable(entry.text));
  if (verdict) {
    print_verdict(playback.installation(), *verdict);
    return;
  }
  const std::vector<std::string> findings = findings_in(playback);
  fmt::print("{}: {} from {} to {}, {}\n", printable(playback.installation().station.name),
             counted(playback.size(), "round"), nodes::clock_text(playback.at(0)->time),
             nodes::clock_text(playback.latest()->time), counted(findings.size(), "finding"));
  for (const std::string& finding : findings) fmt::print("{}\n", printable(finding));
}

void print_report(const Playback& playback, const std::optional<faultinject::Verdict>& verdict) {
  nlohmann::ordered_json report = verdict ? to_json(*verdict) : nlohmann::ordered_json::object();
  report["station"] = playback.installation().station.name;
  report["recorded_rounds"] = playback.size();
  report["bytes_left_over"] = playback.bytes_left_over();
  report["findings"] = findings_in(playback);
  print_json(report);
}

/// Returns whether standard output was taken.
bool write_exports(const Playback& playback, const Arguments& arguments) {
  bool printed = false;
  for (const auto& [flag, convert] : {std::pair("--jsonl", &monitor::to_json_lines), {"--vcd", &monitor::to_vcd}}) {
    const auto path = arguments.text(flag);
    if (!path) continue;
    if (*path == "-") {
      fmt::print("{}", convert(playback));
      printed = true;
    } else {
      write_file(*path, convert(playback));
    }
  }
  return printed;
}

void check_outputs(const Arguments& arguments, const std::string& file) {
  int printed = arguments.has("--json") ? 1 : 0;
  for (const char* flag : {"--jsonl", "--vcd"}) {
    const auto path = arguments.text(flag);
    if (path && same_file(*path, file))
      throw InputError({*path}, fmt::format("{} would write over the file that is being replayed", flag));
    if (path == "-") ++printed;
  }
  if (printed > 1) throw InputError("only one of --json, --jsonl and --vcd can go to standard output");
  if (arguments.has("--vcd") && arguments.text("--vcd") == arguments.text("--jsonl"))
    throw InputError("--jsonl and --vcd name the same file");
}

void serve(Playback& playback, const Arguments& arguments) {
  sigset_t ending;
  sigemptyset(&ending);
  sigaddset(&ending, SIGINT);
  sigaddset(&ending, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &ending, nullptr);
  if (std::fflush(stdout) != 0) return;
  const auto site = open_panel(arguments, playback.installation(), playback);
  if (!site) return;
  fmt::print(stderr, "Ctrl-C ends the replay\n");
  int received = 0;
  sigwait(&ending, &received);
}

/// A person at a terminal who has asked for nothing else gets the panel.
bool wants_panel(const Arguments& arguments) {
  const bool other_output = arguments.has("--jsonl") || arguments.has("--vcd") || arguments.has("--json");
  return arguments.has("--panel") || (::isatty(STDOUT_FILENO) != 0 && !other_output);
}

Exit play_counterexample(const std::string& file, const Arguments& arguments) {
  std::map<std::string, std::vector<std::string>> given;
  if (arguments.has("--station")) given["STATION"] = arguments.all("--station");
  if (arguments.has("--json")) given["--json"] = {};
  const Arguments overrides(given);
  if (!wants_panel(arguments) && !arguments.has("--jsonl") && !arguments.has("--vcd"))
    return replay_counterexample(file, overrides);

  Playback playback(record_counterexample(file, overrides), file);
  Exit status = findings_in(playback).empty() ? Exit::well : Exit::finding;
  if (!write_exports(playback, arguments)) status = replay_counterexample(file, overrides);
  if (wants_panel(arguments)) serve(playback, arguments);
  return status;
}

Exit run_replay(const Arguments& arguments) {
  const std::string file = arguments.text("FILE").value();
  check_outputs(arguments, file);
  Replayed replayed{read_file(file, monitor::largest_recording)};
  if (!monitor::is_recording(replayed.recording)) {
    // A pipe can be read only once, so a scenario must not be opened again.
    if (replayed.recording.find("tappet_counterexample") != std::string::npos && is_counterexample(file)) {
      return play_counterexample(file, arguments);
    }
    replayed = play_scenario(replayed.recording, file, arguments);
  } else if (arguments.has("--station")) {
    throw InputError({file}, "a recording holds its own station; leave out --station");
  }

  Playback playback(std::move(replayed.recording), file);
  if (playback.bytes_left_over() > 0) {
    fmt::print(stderr, "warning: {} is cut short or damaged after {}; the {} from there on are left out\n", file,
               counted(playback.size(), "round"), counted(playback.bytes_left_over(), "byte"));
  }
  const bool printed = write_exports(playback, arguments);
  if (arguments.has("--json")) {
    print_report(playback, replayed.verdict);
  } else if (!printed) {
    print_story(playback, replayed.verdict);
  }

  if (wants_panel(arguments)) serve(playback, arguments);
  const bool well = replayed.verdict ? replayed.verdict->all_is_well() : findings_in(playback).empty();
  return well ? Exit::well : Exit::finding;
}

}  // namespace

Command replay_command() {
  std::vector<Option> options{
      {"FILE", Takes::required_value, "FILE", "A recording, a scenario or a counterexample"},
      {"--station", Takes::optional_value, "FILE", "The station, for a scenario that names none"},
      {"--jsonl", Takes::optional_value, "FILE", "Exports JSON Lines; - is standard output"},
      {"--vcd", Takes::optional_value, "FILE", "Exports a value change dump; - is standard output"},
      {"--json", Takes::nothing, "", "Prints the verdict as JSON"},
      {"--no-panel", Takes::nothing, "", "Serves no panel, even on a terminal"}};
  for (Option& option : site_options()) options.push_back(std::move(option));
  return {"replay", "Plays a recording or a counterexample", std::move(options), run_replay};
}

}  // namespace tappet::cli
