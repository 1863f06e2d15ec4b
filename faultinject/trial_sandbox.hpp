#pragma once

// Lets a monitor draw a trial's trains, log what happens in its yard, and add trains and faults to it.

#include "faultinject/trial.hpp"
#include "nodes/monitor/feed.hpp"

namespace tappet::faultinject {

class TrialSandbox final : public nodes::monitor::Sandbox {
 public:
  /// The trial must not tick once the sandbox is gone.
  explicit TrialSandbox(Trial& trial);
  TrialSandbox(const TrialSandbox&) = delete;
  TrialSandbox& operator=(const TrialSandbox&) = delete;

  [[nodiscard]] Duration now() const override { return trial_->yard().now(); }
  [[nodiscard]] std::vector<nodes::monitor::FaultChoice> fault_choices() const override;
  void perform(const nodes::monitor::Experiment& experiment) override;
  void report(nodes::monitor::Moment& moment, nodes::monitor::Notices& notices) override;

  /// Logs the failures that only the end of the trial shows.
  void conclude();

 private:
  void observe_yard();
  void tell_failures(const std::vector<std::string>& failures);
  void add_train(const std::string& place);
  void require_unlocked_berth(railway::SignalId signal) const;
  void inject(const nodes::monitor::Experiment& experiment);
  void log(nodes::monitor::Topic topic, std::string text);

  Trial* trial_;
  std::vector<nodes::monitor::Entry> entries_;
  std::size_t hazards_told_ = 0;
  std::size_t failures_told_ = 0;
};

}  // namespace tappet::faultinject
