#pragma once

// The arguments of every command that has a monitor, and the monitor that they ask for.

#include <memory>
#include <vector>

#include "cli/command.hpp"
#include "faultinject/trial_sandbox.hpp"
#include "nodes/monitor/monitor.hpp"
#include "nodes/monitor/web/site.hpp"

namespace tappet::cli {

/// --record, --record-size and --record-keep.
[[nodiscard]] std::vector<Option> recording_options();
/// --panel and --panel-name.
[[nodiscard]] std::vector<Option> site_options();
/// Both of those, and --no-panel, --token-file and --bars.
[[nodiscard]] std::vector<Option> live_monitor_options();

[[nodiscard]] nodes::monitor::MonitorOptions monitor_options_from(const Arguments& arguments);

/// Serves the feed, and tells the address on standard error. Null under --no-panel.
[[nodiscard]] std::unique_ptr<nodes::monitor::Site> open_panel(const Arguments& arguments,
                                                               const nodes::Installation& installation,
                                                               nodes::monitor::Feed& feed);

/// Tells the monitor's alarms and forced stops on standard error too, since no panel may be open.
void tell_alarms(nodes::monitor::Monitor& monitor);

/// A monitor at a trial's signaller.
class TrialMonitor {
 public:
  TrialMonitor(faultinject::Trial& trial, const nodes::monitor::MonitorOptions& options);

  [[nodiscard]] nodes::monitor::Monitor& monitor() { return monitor_; }

  /// Ends the recording, and adds each breach that was caught to the verdict's failures.
  void conclude(faultinject::Verdict& verdict);

 private:
  faultinject::TrialSandbox sandbox_;
  nodes::monitor::Monitor monitor_;
};

}  // namespace tappet::cli
