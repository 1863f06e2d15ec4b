#pragma once

// The monitoring computer. It rides on a workstation, and in each of its steps carries out the operator's
// instructions, supervises the picture, and publishes a moment.
//
// All that supervision can do is add bars, which the objects latch. So it can make nothing more permissive, and its
// stops outlast the monitor. Bars reach the store before they reach the bus, so that a restart lifts none.

#include <functional>
#include <map>
#include <optional>

#include "nodes/monitor/bar_store.hpp"
#include "nodes/monitor/chronicle.hpp"
#include "nodes/monitor/exchange.hpp"
#include "nodes/monitor/recording/recorder.hpp"
#include "nodes/monitor/supervisor.hpp"
#include "nodes/workstation.hpp"

namespace tappet::nodes::monitor {

struct MonitorOptions {
  bool supervise = true;
  std::string bars_file;  ///< Without one, bars last as long as the process.
  std::optional<RecorderOptions> recording;
};

class Monitor {
 public:
  /// The workstation must not step once the monitor is gone. The sandbox may be null.
  /// Throws InputError if the store or the recording cannot be written.
  Monitor(const Installation& installation, Workstation& workstation, MonitorOptions options,
          Sandbox* sandbox = nullptr);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  [[nodiscard]] Feed& feed() { return exchange_; }
  /// Each listener gets every moment, on the bus's thread.
  void listen(std::function<void(const Moment&)> listener) { listeners_.push_back(std::move(listener)); }

  /// Publishes what the sandbox has had to tell since the last step, and waits until the recording is written.
  void finish();
  /// Every breach that was caught, up to a bound.
  [[nodiscard]] const std::vector<std::string>& breaches() const { return breaches_; }
  /// Why the recording lacks rounds; empty if it lacks none.
  [[nodiscard]] std::string recording_loss() const { return recorder_ ? recorder_->first_trouble() : ""; }

 private:
  /// An instruction whose orders are at the desk.
  struct Errand {
    std::size_t orders_left = 0;
    Progress progress = Progress::done;
    std::vector<std::string> messages;
    std::string summary;  ///< If set, said on success instead of the messages.
  };

  void step(const bus::Step& step);
  void follow_errands();
  void take_instructions();
  void carry_out(Ticket ticket, const statecharts::Order& order);
  void carry_out(Ticket ticket, const Move& move);
  void carry_out(Ticket ticket, const Barring& barring);
  void carry_out(Ticket ticket, ConfirmStanding /*unused*/);
  void carry_out(Ticket ticket, Reset /*unused*/);
  void carry_out(Ticket ticket, const Experiment& experiment);
  void settle(Ticket ticket, Progress progress, const std::string& message);

  void supervise(const bus::Step& step);
  void keep_bars(bool retry);
  void sample_bus(const bus::Step& step);
  void publish();
  [[nodiscard]] Notices own_notices() const;

  const Installation* installation_;
  Workstation* workstation_;
  MonitorOptions options_;
  Sandbox* sandbox_;
  Supervisor supervisor_;
  Chronicle chronicle_;
  Exchange exchange_;
  std::unique_ptr<Recorder> recorder_;
  std::vector<std::function<void(const Moment&)>> listeners_;

  Bars bars_;
  Bars stored_;
  std::string store_trouble_;
  std::vector<std::string> breaches_;
  std::map<CommandNumber, Ticket> tickets_;
  std::map<Ticket, Errand> errands_;

  Moment next_;  ///< Being made. Its shared parts are still those of the last one.
  std::uint64_t rounds_ = 0;
  std::uint64_t entries_ = 0;
};

}  // namespace tappet::nodes::monitor
