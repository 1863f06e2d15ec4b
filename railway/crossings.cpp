#include "railway/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "railway/limits.hpp"
#include "railway/path.hpp"

namespace tappet::railway {
namespace {

/// The longest way to the end of a heading from the main signal or end before it.
Metres longest_way_to(const Layout& layout, const MainSignals& signals, Heading last) {
  struct Step {
    Heading heading;
    Metres ahead;
    std::size_t depth = 0;
  };
  Metres longest;
  std::vector<TrackId> way;
  std::vector<Step> open{{last, {}}};
  for (std::size_t steps = 0; !open.empty(); ++steps) {
    // Too many ways to try. None is longer than all the track together.
    if (steps == limits::search_steps) {
      longest = {};
      for (const Track& track : layout.tracks) longest += track.length;
      break;
    }
    const Step step = open.back();
    open.pop_back();
    way.resize(step.depth);
    if (std::ranges::count(way, step.heading.track) > 0) continue;
    way.push_back(step.heading.track);
    const Metres distance = step.ahead + layout.tracks[step.heading.track].length;
    longest = std::max(longest, distance);
    for (const Way& back : ways_on(layout, reversed(step.heading))) {
      if (!signals.at(reversed(back.heading))) open.push_back({reversed(back.heading), distance, way.size()});
    }
  }
  return longest;
}

Duration from_rest_to_rest(const Settings& settings, Metres distance) {
  const double speed = settings.line_speed.value;
  const double sluggishness = (1 / settings.acceleration.value) + (1 / settings.braking.value);
  const bool reaches_speed = distance.value > speed * speed * sluggishness / 2;
  return from_seconds(reaches_speed ? (distance.value / speed) + (speed * sluggishness / 2)
                                    : std::sqrt(2 * distance.value * sluggishness));
}

}  // namespace

std::vector<SectionId> sections_of(const Layout& layout, CrossingId crossing) {
  std::set<SectionId> sections;
  for (const PlaceId place : layout.crossings[crossing].places) {
    sections.insert(layout.tracks[layout.places[place].legs[0].value().track].section.value());
  }
  return {sections.begin(), sections.end()};
}

std::vector<CrossingId> crossings_on(const Layout& layout, const Route& route) {
  std::vector<CrossingId> crossings;
  if (layout.crossings.empty()) return crossings;
  const auto note = [&](PlaceId place) {
    const std::optional<CrossingId> crossing = layout.places[place].crossing;
    if (crossing && std::ranges::count(crossings, *crossing) == 0) crossings.push_back(*crossing);
  };
  const Followed followed = follow(layout, route);
  for (const Heading heading : followed.path.tracks) note(place_ahead(layout, heading));
  if (!followed.broken) return crossings;
  for (const SectionId section : route.sections) {
    for (const TrackId track : layout.sections[section].tracks) std::ranges::for_each(layout.tracks[track].ends, note);
  }
  return crossings;
}

std::size_t last_section_over(const Layout& layout, const Route& route, CrossingId crossing) {
  const std::vector<SectionId> under = sections_of(layout, crossing);
  for (std::size_t index = route.sections.size(); index-- > 0;) {
    if (std::ranges::count(under, route.sections[index]) > 0) return index;
  }
  return route.sections.empty() ? 0 : route.sections.size() - 1;
}

// At worst the driver brakes from line speed and just overruns the signal, sets off again from rest, and then brakes
// for a signal right behind the road.
Duration run_in_time(const Layout& layout, const Settings& settings, CrossingId crossing) {
  const MainSignals signals(layout);
  Metres longest;
  for (const PlaceId place : layout.crossings[crossing].places) {
    for (const std::optional<Heading>& arrival : layout.places[place].legs) {
      if (arrival) longest = std::max(longest, longest_way_to(layout, signals, *arrival));
    }
  }
  const Duration overrun = from_seconds(settings.line_speed.value / settings.braking.value);
  return std::chrono::ceil<std::chrono::seconds>(overrun + from_rest_to_rest(settings, longest));
}

Duration closure_allowance(const Layout& layout, const Settings& settings, CrossingId crossing) {
  return std::max(settings.closure_limit - run_in_time(layout, settings, crossing), Duration::zero());
}

Duration crossing_wait(const Settings& settings, const Route& route) {
  if (route.crossings.empty()) return Duration::zero();
  return settings.road_open + settings.crossing_warning + (2 * settings.barrier_timeout);
}

}  // namespace tappet::railway
