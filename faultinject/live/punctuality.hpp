#pragma once

// How well real processes keep the round, as the yard sees it. What an injected fault explains is not counted.

#include <cstdint>
#include <functional>

#include "nodes/yard_node.hpp"

namespace tappet::faultinject {

struct Punctuality {
  std::uint64_t missed_rounds = 0;   ///< In which the frame of some healthy controller did not arrive in time.
  std::uint64_t false_silences = 0;  ///< Times that a healthy controller missed so many that it counted as silent.
  /// Times that a main signal left proceed before a train had passed it, for any reason: also a fault or a cancel.
  std::uint64_t signals_put_back = 0;
};

class PunctualityWatch {
 public:
  /// Whether a fault now explains anything that this controller misses.
  using Excuse = std::function<bool(bus::NodeId)>;

  /// Listens to the yard from now on. The yard must not tick once the watch is gone.
  PunctualityWatch(nodes::YardNode& yard, Excuse excuse);
  PunctualityWatch(const PunctualityWatch&) = delete;
  PunctualityWatch& operator=(const PunctualityWatch&) = delete;

  /// Excuses the controller until it is back in step.
  void disturb(bus::NodeId controller) { records_[controller].recovering = rounds_to_recover; }

  [[nodiscard]] const Punctuality& counts() const { return counts_; }

 private:
  static constexpr int rounds_to_recover = 16;

  struct Record {
    int recovering = 0;  ///< The punctual rounds in a row that it still owes.
    bool silent = false;
  };

  void observe(const bus::Step& step);
  void observe_signals();

  const nodes::YardNode* yard_;
  Excuse excuse_;
  Indexed<bus::NodeId, Record> records_;
  Indexed<railway::SignalId, bool> awaits_train_;
  Indexed<railway::SignalId, bool> at_proceed_;
  Punctuality counts_;
};

}  // namespace tappet::faultinject
