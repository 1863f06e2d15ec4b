#include "railway/yard/driver.hpp"

#include <algorithm>
#include <cmath>

namespace tappet::railway {
namespace {

struct Target {
  Limit limit;
  Metres distance;  ///< To where the front should stop.
};

/// The first buffer stop, or signal that `stops` a train, within the range. `distance` is to the end of the heading.
template <class Stops>
std::optional<Target> look_ahead(const Ground& ground, const Equipment& equipment, Heading heading, Metres distance,
                                 Metres range, Stops stops) {
  for (std::size_t steps = 0; steps < ground.longest_walk() && distance - Ground::stopping_margin <= range; ++steps) {
    const Link& link = ground.link(heading);
    if (link.signal && stops(*link.signal)) return Target{*link.signal, distance - Ground::margin_on(link)};
    if (link.kind == PlaceKind::buffer_stop) return Target{link.place, distance - Ground::margin_on(link)};
    const std::optional<Heading> next = rails_on(link, equipment);
    if (!next) break;
    heading = *next;
    distance += ground.link(heading).length;
  }
  return std::nullopt;
}

}  // namespace

Run drive_train(const Ground& ground, const Equipment& equipment, const Train& train, Duration step) {
  const Settings& settings = ground.settings();
  const double seconds = in_seconds(step);
  const double braking = settings.braking.value;
  const double speed = train.speed.value;
  const double fastest = std::min(speed + (settings.acceleration.value * seconds), settings.line_speed.value);
  const auto reaching = [&](double end_speed) { return Run{{(speed + end_speed) / 2 * seconds}, {end_speed}}; };

  const Stretch& leading = train.body.back();
  if (train.leaving) return reaching(fastest);
  const Metres range = MetresPerSecond{fastest} * step + braking_distance({fastest}, settings.braking);
  const std::optional<Target> target = look_ahead(
      ground, equipment, leading.heading, leading.to - train.front, range,
      [&](SignalId signal) { return equipment.aspect(signal) == Aspect::stop && !equipment.disregarded(signal); });
  if (!target) return reaching(fastest);

  constexpr double near_enough = 1e-6;
  const double room = target->distance.value;
  if (speed == 0 && room < near_enough) return {.short_of = target->limit};

  const double shed = braking * seconds;
  const double spare = room - (speed * seconds / 2);
  if (spare <= near_enough && speed <= shed) {
    return {{std::max(room, braking_distance(train.speed, settings.braking).value)}, {0}, target->limit};
  }
  // The highest speed at the end of the step that still leaves a braking distance: the root of
  // (speed + v) / 2 * seconds + v * v / (2 * braking) = room. With too little room, the brakes can do no more than
  // shed.
  const double on_curve = std::sqrt((shed * shed / 4) + (2 * braking * std::max(spare, 0.0))) - (shed / 2);
  return reaching(std::max(std::min(on_curve, fastest), speed - shed));
}

MetresPerSecond entry_speed(const Ground& ground, const Equipment& equipment, Heading inwards) {
  const Settings& settings = ground.settings();
  const std::optional<Target> target =
      look_ahead(ground, equipment, inwards, ground.link(inwards).length,
                 braking_distance(settings.line_speed, settings.braking), [](SignalId) { return true; });
  if (!target) return settings.line_speed;
  return std::min(settings.line_speed, {std::sqrt(2 * settings.braking.value * target->distance.value)});
}

}  // namespace tappet::railway
