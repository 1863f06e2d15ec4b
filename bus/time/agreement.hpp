// The two rules by which clocks come to agree: an election when they are far apart, and an average when they are close.
#pragma once

#include <span>

#include "base/duration.hpp"
#include "bus/schedule.hpp"

namespace tappet::bus {

/// One node's global time, less the local clock of whoever holds the election.
struct Vote {
  Duration offset{};
  NodeId node{};
  bool running = false;
};

/// The middle of the best clique of votes that lie within half a round of each other. Nodes and couplers all apply this
/// one rule, so they choose alike. Best means, in order: the most running nodes, if at least two, so that newcomers
/// cannot unseat a working cluster and one liar cannot lead them astray; the most nodes; a running node; the first
/// slot. There must be a vote. Reorders them.
[[nodiscard]] Duration elect(std::span<Vote> votes, Duration round);

/// The mean of the middle third, which fewer than a third of the values cannot pull outside the range of the others.
/// There must be a value. Reorders them.
[[nodiscard]] Duration fault_tolerant_average(std::span<Duration> values);

}  // namespace tappet::bus
