// One node's global time, with no master and no quorum.
//
// There is no special cold start. Every node begins with a time of its own and joins the best clique that it hears, or
// runs alone if it hears none. A running node slews towards the fault-tolerant average of a few witnesses. When many of
// them disagree with it, it reads every peer and holds an election, and if it keeps losing it falls silent and joins
// again. So starting, rejoining, merging after a partition and shutting out a lying clock are one mechanism.
#pragma once

#include <vector>

#include "bus/process.hpp"
#include "bus/schedule.hpp"
#include "bus/time/agreement.hpp"

namespace tappet::bus {

class Timekeeper {
 public:
  Timekeeper(const Schedule& schedule, NodeId self, Duration offset);

  [[nodiscard]] Duration offset() const { return offset_; }  ///< Global time less local time.
  [[nodiscard]] Duration global(Instant local) const { return local.time_since_epoch() + offset_; }
  [[nodiscard]] Instant local(Duration global) const { return Instant(global - offset_); }

  [[nodiscard]] bool running() const { return running_; }
  [[nodiscard]] std::uint16_t epoch() const { return epoch_; }  ///< Changes with each jump.
  [[nodiscard]] Duration deviation() const { return deviation_; }

  /// How many peers to observe in this round: all of them while it is in doubt, and none while it can coast.
  [[nodiscard]] std::size_t witnesses_wanted() const;
  void doubt();

  /// Stops running, and looks for the global time afresh.
  void give_up();

  /// `offset` is the peer's global time less our local time.
  void observe(Instant now, NodeId peer, Duration offset, bool running);

  /// Once a round: acts on what was observed.
  void correct(Instant now);

 private:
  struct Reading {
    Vote vote;
    Instant taken = long_ago;
    bool fresh = false;
  };

  void join(Instant now);
  void keep(Instant now);
  [[nodiscard]] Duration election(Instant now);
  void slew(Duration error);
  void jump(Duration offset);

  Duration round_;
  NodeId self_;
  Duration offset_;
  Duration deviation_{};
  std::uint16_t epoch_ = 0;
  bool running_ = false;

  int rounds_agreed_ = 0;
  int rounds_alone_ = 0;
  int rounds_outvoted_ = 0;
  int doubt_left_ = 0;
  int coasting_left_ = 0;

  Indexed<NodeId, Reading> readings_;
  std::vector<NodeId> fresh_;
  std::vector<Vote> votes_;
  std::vector<Duration> errors_;
};

}  // namespace tappet::bus
