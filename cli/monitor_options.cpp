#include "cli/monitor_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "nodes/monitor/recording/recorder.hpp"

namespace tappet::cli {
namespace {

namespace monitor = nodes::monitor;

/// [HOST:]PORT, where an IPv6 host is in brackets.
void read_address(const std::string& address, monitor::SiteOptions& options) {
  const std::size_t colon = address.rfind(':');
  if (colon != std::string::npos && colon > 0) {
    const bool bracketed = address.starts_with('[') && address[colon - 1] == ']';
    options.host = bracketed ? address.substr(1, colon - 2) : address.substr(0, colon);
  }
  if (options.host == "localhost") options.host = monitor::SiteOptions().host;
  const Arguments port({{"the port of --panel", {address.substr(colon + 1)}}});
  options.port = static_cast<std::uint16_t>(port.number("the port of --panel", 0, UINT16_MAX).value());
}

}  // namespace

std::vector<Option> recording_options() {
  return {{"--record", Takes::optional_value, "FILE", "Records every round and command, for replay"},
          {"--record-size", Takes::optional_value, "KIB", "The size at which FILE becomes FILE.1 (65536)"},
          {"--record-keep", Takes::optional_value, "N", "How many older files to keep (7)"}};
}

std::vector<Option> site_options() {
  return {
      {"--panel", Takes::optional_value, "[HOST:]PORT", "Where to serve the panel (127.0.0.1:8080, or a free port)"},
      {"--panel-name", Takes::many_values, "NAME", "A host name under which the panel may be reached; repeatable"}};
}

std::vector<Option> live_monitor_options() {
  std::vector<Option> options = site_options();
  options.push_back({"--no-panel", Takes::nothing, "", "Serves no panel"});
  options.push_back({"--token-file", Takes::optional_value, "FILE", "The token for commands; made if it is missing"});
  options.push_back({"--bars", Takes::optional_value, "FILE", "Keeps bars and forced stops across restarts"});
  for (Option& option : recording_options()) options.push_back(std::move(option));
  return options;
}

monitor::MonitorOptions monitor_options_from(const Arguments& arguments) {
  monitor::MonitorOptions options{.bars_file = arguments.text("--bars").value_or("")};
  const auto path = arguments.text("--record");
  if (!path) {
    if (arguments.has("--record-size") || arguments.has("--record-keep"))
      throw InputError("--record-size and --record-keep need --record FILE");
    return options;
  }
  monitor::RecorderOptions& recording = options.recording.emplace(*path);
  constexpr std::size_t kibibyte = 1024;
  if (const auto size = arguments.number("--record-size", 1, monitor::largest_recording / kibibyte / 2))
    recording.largest_file = *size * kibibyte;
  recording.older_files = arguments.number("--record-keep", 1, 1000).value_or(recording.older_files);
  return options;
}

std::unique_ptr<monitor::Site> open_panel(const Arguments& arguments, const nodes::Installation& installation,
                                          monitor::Feed& feed) {
  if (arguments.has("--no-panel")) {
    if (arguments.has("--panel")) throw InputError("--panel and --no-panel contradict each other; give one");
    return nullptr;
  }
  monitor::SiteOptions options{.token_file = arguments.text("--token-file").value_or(""),
                               .names = arguments.all("--panel-name")};
  if (const auto address = arguments.text("--panel")) read_address(*address, options);
  auto site = std::make_unique<monitor::Site>(installation, feed, options);
  fmt::print(stderr, "panel: {}{}\n", site->address(),
             options.token_file.empty() ? "" : fmt::format(" (the token is in {})", options.token_file));
  return site;
}

void tell_alarms(monitor::Monitor& monitor) {
  monitor.listen([before = std::make_shared<const monitor::Notices>()](const monitor::Moment& moment) mutable {
    if (moment.notices == before) return;
    std::set<std::string> news;
    for (const std::string& alarm : moment.notices->alarms) {
      if (std::ranges::count(before->alarms, alarm) == 0) news.insert(alarm);
    }
    for (const monitor::ForcedStop& stop : moment.notices->forced) {
      if (std::ranges::count(before->forced, stop) == 0) news.insert("stops are forced: " + stop.reason);
    }
    for (const std::string& alarm : news) fmt::print(stderr, "{}  ALARM: {}\n", nodes::clock_text(moment.time), alarm);
    before = moment.notices;
  });
}

TrialMonitor::TrialMonitor(faultinject::Trial& trial, const monitor::MonitorOptions& options)
    : sandbox_(trial), monitor_(trial.yard().installation(), trial.signaller(), options, &sandbox_) {}

void TrialMonitor::conclude(faultinject::Verdict& verdict) {
  sandbox_.conclude();
  monitor_.finish();
  for (const std::string& breach : monitor_.breaches())
    verdict.failures.push_back("the monitor forced stops: " + breach);
  if (const std::string loss = monitor_.recording_loss(); !loss.empty())
    fmt::print(stderr, "ALARM: the recording lacks rounds: {}\n", loss);
}

}  // namespace tappet::cli
