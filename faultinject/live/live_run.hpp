#pragma once

// A trial in real time. The controllers and couplers are child processes; the yard and the signaller's workstation are
// in this one, and everything that touches the trial happens on the thread that calls run_to_end().

#include <functional>
#include <memory>
#include <string>

#include "faultinject/live/punctuality.hpp"
#include "faultinject/trial.hpp"

namespace tappet::faultinject {

struct LiveOptions {
  nodes::Voice voice;
  bool endless = false;  ///< Goes on after the scenario has ended, until stop() or a signal.
};

struct LiveVerdict {
  Verdict verdict;
  Punctuality punctuality;
  bool interrupted = false;  ///< By SIGINT, SIGTERM or stop().
  std::string advice;        ///< What to change, if this host did not hold the round.
};

/// Make it before any thread, and run and destroy it on the thread that made it: it takes over SIGINT and SIGTERM,
/// and its processes die with that thread.
class LiveRun {
 public:
  /// Throws InputError. No process starts yet, so there is time to attach to the trial. The installation must outlive
  /// it.
  LiveRun(const nodes::Installation& installation, const Scenario& scenario, LiveOptions options = {});
  ~LiveRun();

  /// To act on it during the run, listen to its yard or its signaller.
  [[nodiscard]] Trial& trial();
  [[nodiscard]] const bus::Endpoint& signaller_endpoint() const;

  /// Call it once.
  [[nodiscard]] LiveVerdict run_to_end();
  /// From any thread.
  void stop();

 private:
  class Supervisor;
  std::unique_ptr<Supervisor> supervisor_;
};

}  // namespace tappet::faultinject
