#pragma once

// The cab of a train that carries a control computer: what the computer tells it, and what its odometry reports.
//
// A yard has a fixed number of cabs, because the bus's schedule is static. A train takes one as it enters or is placed.
// Both outputs are leases, so a silent computer leaves its train with no authority and its brake applied.

#include <map>
#include <optional>
#include <vector>

#include "railway/yard/ground.hpp"
#include "railway/yard/train.hpp"

namespace tappet::railway {

struct Cab {
  std::optional<TrainId> train;
  std::optional<Duration> released_until;  ///< Empty while the brake is applied.
  std::map<Limit, Duration> authority;     ///< The markers and line ends that its train may pass, and until when.

  [[nodiscard]] bool spare() const { return !train && authority.empty(); }
  /// Ends the leases that have run out.
  void expire(Duration now);
};

/// The limits that a computer holds its train to. Each allows for the time that it takes to act.
class Supervision {
 public:
  Supervision(const Settings& settings, Duration reaction);

  /// Above this speed the computer stops the train.
  [[nodiscard]] MetresPerSecond intervention_speed() const { return intervention_speed_; }
  /// No train whose computer works can reach this one.
  [[nodiscard]] MetresPerSecond derailing_speed() const;

  /// How far before a marker the last safe point lies, for a train that goes on accelerating until its brake acts.
  [[nodiscard]] Metres last_safe_distance(MetresPerSecond speed) const;
  /// The highest speed at which a train this far from a marker has not passed that point.
  [[nodiscard]] MetresPerSecond safe_speed(Metres distance) const;

  /// Adds the markers and buffer stops whose last safe point the train has reached, however the points lie.
  void find_limits_in_reach(const Ground& ground, const Train& train, std::vector<Limit>& found) const;

 private:
  MetresPerSecond intervention_speed_;
  double acceleration_;
  double braking_;
  double reaction_;
};

}  // namespace tappet::railway
