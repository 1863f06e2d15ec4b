#include "railway/yard/cab.hpp"

#include <algorithm>
#include <cmath>

namespace tappet::railway {
namespace {

constexpr MetresPerSecond speed_tolerance{5 / 3.6};

/// A little more than a driver's, so that a train which stands at a marker is held by its brake.
constexpr Metres least_safe_distance = Ground::stopping_margin * 1.05;

}  // namespace

void Cab::expire(Duration now) {
  if (released_until <= now) released_until.reset();
  std::erase_if(authority, [&](const auto& lease) { return lease.second <= now; });
}

Supervision::Supervision(const Settings& settings, Duration reaction)
    : intervention_speed_(settings.line_speed + speed_tolerance),
      acceleration_(settings.acceleration.value),
      braking_(settings.braking.value),
      reaction_(in_seconds(reaction)) {}

MetresPerSecond Supervision::derailing_speed() const {
  return intervention_speed_ + MetresPerSecond{acceleration_ * reaction_} + speed_tolerance;
}

Metres Supervision::last_safe_distance(MetresPerSecond speed) const {
  const double braked_from = speed.value + (acceleration_ * reaction_);
  const Metres unbraked{(speed.value + braked_from) / 2 * reaction_};
  return std::max(unbraked + braking_distance({braked_from}, {braking_}), least_safe_distance);
}

MetresPerSecond Supervision::safe_speed(Metres distance) const {
  const double shed = braking_ * reaction_;
  const double gained = acceleration_ * reaction_;
  const double braked_from = std::sqrt((shed * shed) + (2 * braking_ * distance.value) + (shed * gained)) - shed;
  return {std::max(braked_from - gained, 0.0)};
}

void Supervision::find_limits_in_reach(const Ground& ground, const Train& train, std::vector<Limit>& found) const {
  if (train.leaving) return;
  const Metres reach = last_safe_distance(train.speed);
  // Ways that part and join again are followed once, from the nearer.
  std::multimap<Metres, Heading> open{{train.body.back().to - train.front, train.body.back().heading}};
  std::vector<Heading> seen;
  while (!open.empty() && open.begin()->first <= reach) {
    const auto [distance, heading] = *open.begin();
    open.erase(open.begin());
    if (std::ranges::count(seen, heading) > 0) continue;
    seen.push_back(heading);
    const Link& link = ground.link(heading);
    if (link.signal) found.emplace_back(*link.signal);
    if (link.kind == PlaceKind::buffer_stop) found.emplace_back(link.place);
    for (const std::optional<Heading>& next : link.next) {
      if (next) open.emplace(distance + ground.link(*next).length, *next);
    }
  }
}

}  // namespace tappet::railway
