#pragma once

#include "bus/process.hpp"
#include "bus/schedule.hpp"

namespace tappet::bus {

/// The local clock, made to run only forwards. A clock that has gone back says nothing of how much time has passed, so
/// the step is read as a leap forward, long enough that everything a process holds expires by its ordinary rules.
class SteadyClock {
 public:
  SteadyClock(const Schedule& schedule, Instant start)
      : leap_(schedule.proof_life() + (16 * schedule.round)), latest_(start) {}

  /// Takes a reading of the local clock, and says whether it had gone back.
  bool advance(Instant local) {
    const bool went_back = local + lead_ < latest_;
    if (went_back) lead_ = latest_ + leap_ - local;
    latest_ = local + lead_;
    return went_back;
  }

  [[nodiscard]] Instant now() const { return latest_; }
  [[nodiscard]] Instant from_local(Instant local) const { return local + lead_; }
  [[nodiscard]] Instant to_local(Instant steady) const { return steady - lead_; }

 private:
  Duration leap_;
  Instant latest_;
  Duration lead_{};
};

}  // namespace tappet::bus
