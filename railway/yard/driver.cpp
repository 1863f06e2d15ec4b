#include "railway/yard/driver.hpp"

#include <algorithm>
#include <cmath>

namespace tappet::railway {
namespace {

struct Target {
  Limit limit;
  Metres distance;  ///< To where the front should stop.
  Metres margin;    ///< From there to the limit.
};

/// The first buffer stop, or signal that `stops` a train, within the range. `distance` is to the end of the heading.
template <class Stops>
std::optional<Target> look_ahead(const Ground& ground, const Equipment& equipment, Heading heading, Metres distance,
                                 Metres range, Stops stops) {
  for (std::size_t steps = 0; steps < ground.longest_walk() && distance - Ground::stopping_margin <= range; ++steps) {
    const Link& link = ground.link(heading);
    const Metres margin = Ground::margin_on(link);
    if (link.signal && stops(*link.signal)) return Target{*link.signal, distance - margin, margin};
    if (link.kind == PlaceKind::buffer_stop) return Target{link.place, distance - margin, margin};
    const std::optional<Heading> next = rails_on(link, equipment);
    if (!next) break;
    heading = *next;
    distance += ground.link(heading).length;
  }
  return std::nullopt;
}

/// The share of the brakes' power that the driver of a fitted train counts on.
constexpr double supervised_share = 0.8;
/// Of the line speed, for a driver who takes no notice of it.
constexpr double speeding_factor = 1.5;

struct Manner {
  double top_speed = 0;
  double planned_braking = 0;
};

template <class Stops>
Run drive(const Ground& ground, const Equipment& equipment, const Train& train, Duration step, Manner manner,
          Stops stops) {
  const Settings& settings = ground.settings();
  const double seconds = in_seconds(step);
  const double braking = manner.planned_braking;
  const double speed = train.speed.value;
  const double most_shed = settings.braking.value * seconds;
  const double fastest =
      std::max(std::min(speed + (settings.acceleration.value * seconds), manner.top_speed), speed - most_shed);
  const auto reaching = [&](double end_speed) { return Run{{(speed + end_speed) / 2 * seconds}, {end_speed}}; };

  const Stretch& leading = train.body.back();
  if (train.leaving) return reaching(fastest);
  const Metres range = MetresPerSecond{fastest} * step + braking_distance({fastest}, {braking});
  const std::optional<Target> target =
      look_ahead(ground, equipment, leading.heading, leading.to - train.front, range,
                 [&](SignalId signal) { return stops(signal) && !equipment.disregarded(signal); });
  if (!target) return reaching(fastest);

  constexpr double near_enough = 1e-6;
  const double room = target->distance.value;
  if (speed == 0 && room < near_enough) return {.short_of = target->limit};

  const double shed = braking * seconds;
  const double spare = room - (speed * seconds / 2);
  if (spare <= near_enough && speed <= most_shed) {
    return {{std::max(room, braking_distance(train.speed, settings.braking).value)}, {0}, target->limit};
  }
  // The highest speed at the end of the step that still leaves a braking distance: the root of
  // (speed + v) / 2 * seconds + v * v / (2 * braking) = room. With too little room, the brakes can do no more than
  // their most.
  const double on_curve = std::sqrt((shed * shed / 4) + (2 * braking * std::max(spare, 0.0))) - (shed / 2);
  return reaching(std::max(std::min(on_curve, fastest), speed - most_shed));
}

}  // namespace

Run drive_train(const Ground& ground, const Equipment& equipment, const Train& train, Duration step) {
  const Settings& settings = ground.settings();
  return drive(ground, equipment, train, step, {settings.line_speed.value, settings.braking.value},
               [&](SignalId signal) { return equipment.aspect(signal) == Aspect::stop; });
}

Run drive_fitted_train(const Ground& ground, const Equipment& equipment, const Train& train, const Cab& cab,
                       const Supervision& supervision, Duration step) {
  const Settings& settings = ground.settings();
  const Stretch& leading = train.body.back();
  const auto stops = [&](SignalId signal) { return !cab.authority.contains(signal); };
  if (cab.released_until) {
    const std::optional<SectionId> section = ground.link(leading.heading).section;
    const bool speeding = section && equipment.has_fault(FieldFault::speeding, *section);
    return drive(
        ground, equipment, train, step,
        {settings.line_speed.value * (speeding ? speeding_factor : 1), settings.braking.value * supervised_share},
        stops);
  }

  const double seconds = in_seconds(step);
  const double end_speed = train.speed.value - (settings.braking.value * seconds);
  if (end_speed > 0) return {{(train.speed.value + end_speed) / 2 * seconds}, {end_speed}};
  Run run{.distance = braking_distance(train.speed, settings.braking), .held = true};
  if (train.leaving) return run;
  // It stands at a marker if its computer would let it come no nearer.
  const Metres to_end = leading.to - train.front - run.distance;
  const Metres nearest = supervision.last_safe_distance({0});
  const std::optional<Target> target = look_ahead(ground, equipment, leading.heading, to_end, nearest, stops);
  if (target && target->distance + target->margin <= nearest) run.short_of = target->limit;
  return run;
}

MetresPerSecond entry_speed(const Ground& ground, const Equipment& equipment, Heading inwards,
                            const Supervision* supervision) {
  const Settings& settings = ground.settings();
  const MetresPerSecondSquared braking = settings.braking * (supervision != nullptr ? supervised_share : 1);
  Metres range = braking_distance(settings.line_speed, braking);
  if (supervision != nullptr) range = std::max(range, supervision->last_safe_distance(settings.line_speed));
  const std::optional<Target> target =
      look_ahead(ground, equipment, inwards, ground.link(inwards).length, range, [](SignalId) { return true; });
  if (!target) return settings.line_speed;
  const MetresPerSecond speed = std::min(settings.line_speed, {std::sqrt(2 * braking.value * target->distance.value)});
  return supervision != nullptr ? std::min(speed, supervision->safe_speed(target->distance)) : speed;
}

}  // namespace tappet::railway
