#include "ideal_interlocking.hpp"

#include <algorithm>

#include "railway/path.hpp"
#include "railway/routes.hpp"
#include "railway/walk.hpp"

namespace tappet::railway {

IdealInterlocking::IdealInterlocking(const Station& station, Yard& yard)
    : routes(working_routes(station)),
      yard_(yard),
      settings_(station.settings),
      vacant_from_(station.layout.sections.size()) {}

bool IdealInterlocking::vacant(SectionId section) const {
  return !yard_.occupied(section) && yard_.now() >= vacant_from_[section];
}

bool IdealInterlocking::can_set(RouteId id) const {
  const Route& route = routes[id];
  const auto is_vacant = [&](SectionId section) { return vacant(section); };
  const auto can_lie = [&](PointSetting setting) {
    return yard_.detected(setting.point) == setting.position || vacant(*section_of(yard_.layout(), setting.point));
  };
  const auto in_the_way = [&](const auto& held) { return clash(yard_.layout(), held.second.locks, route).has_value(); };
  return reachable(id) && std::ranges::all_of(route.sections, is_vacant) &&
         std::ranges::all_of(route.overlap_sections, is_vacant) && std::ranges::all_of(listed_points(route), can_lie) &&
         std::ranges::none_of(holdings_, in_the_way);
}

bool IdealInterlocking::proved(const Route& route) const {
  for (const auto* sections : {&route.sections, &route.overlap_sections}) {
    for (const SectionId section : *sections) {
      if (yard_.occupied(section)) return false;
    }
  }
  for (const auto* settings : {&route.points, &route.overlap_points, &route.flank_points}) {
    for (const PointSetting setting : *settings) {
      if (yard_.detected(setting.point) != setting.position) return false;
    }
  }
  return true;
}

Aspect IdealInterlocking::aspect_of(const Route& route) const {
  const auto* next = std::get_if<SignalId>(&route.exit);
  return next != nullptr && yard_.lamps(*next).proceed ? Aspect::clear : Aspect::caution;
}

void IdealInterlocking::request(RouteId route) {
  if (const auto held = holdings_.find(route); held != holdings_.end()) {
    if (held->second.state == RouteState::stopped && proved(routes[route])) held->second.state = RouteState::proceed;
  } else if (!always_refused.contains(route) && can_set(route)) {
    holdings_[route] = {.locks = routes[route], .asked = yard_.now()};
    for (const PointSetting setting : listed_points(routes[route])) {
      yard_.drive(setting.point, setting.position, yard_.now() + settings_.point_timeout);
    }
  } else {
    ++refusals;
  }
}

void IdealInterlocking::cancel(RouteId route) {
  const auto held = holdings_.find(route);
  if (held == holdings_.end() || held->second.state == RouteState::releasing) return;
  held->second.state = RouteState::releasing;
  held->second.free_at = yard_.now() + settings_.approach_release;
}

void IdealInterlocking::emergency_release(RouteId route) {
  ++emergency_releases;
  Holding& holding = holdings_.at(route);
  holding.state = RouteState::releasing;
  holding.free_at = yard_.now() + settings_.emergency_release;
}

RouteState IdealInterlocking::state(RouteId route) const {
  if (!silent.empty() && !reachable(route)) return RouteState::unknown;
  const auto held = holdings_.find(route);
  return held == holdings_.end() ? RouteState::idle : held->second.state;
}

void IdealInterlocking::step() {
  for (const Device& device : yard_.changed()) {
    const auto* section = std::get_if<SectionId>(&device);
    if (section != nullptr) vacant_from_[*section] = yard_.now() + settings_.release_delay;
  }
  for (const TrainEvent& event : yard_.events()) {
    if (event.kind != TrainEventKind::entered && event.kind != TrainEventKind::passed &&
        event.kind != TrainEventKind::passed_at_stop) {
      continue;
    }
    for (auto& [id, holding] : holdings_) {
      if (holding.train || holding.locks.entry != event.at) continue;
      holding = {.locks = routes[id], .state = RouteState::releasing, .train = event.train};
      routes_run.insert(id);
      clear_aspects += aspect_of(routes[id]) == Aspect::clear ? 1U : 0U;
    }
  }
  for (auto held = holdings_.begin(); held != holdings_.end();) {
    held = step(held->first, held->second) ? holdings_.erase(held) : std::next(held);
  }
}

bool IdealInterlocking::step(RouteId id, Holding& holding) {
  const Route& route = routes[id];
  if (holding.state == RouteState::releasing) {
    if (holding.free_at && yard_.now() >= *holding.free_at) return true;
    return holding.train && releases_normally && release_behind_train(id, holding);
  }
  const bool all_well = reachable(id) && proved(route);
  if (holding.state == RouteState::setting) {
    if (!all_well) return yard_.now() - holding.asked > settings_.point_timeout;
    holding.state = RouteState::proceed;
  }
  if (!all_well) holding.state = RouteState::stopped;
  if (holding.state == RouteState::proceed) {
    const Duration until = yard_.now() + std::chrono::milliseconds(750);
    if (const auto* signal = std::get_if<SignalId>(&route.entry)) {
      yard_.show(*signal, aspect_of(route), until);
    } else {
      yard_.admit(std::get<PlaceId>(route.entry), true, until);
    }
  }
  return false;
}

bool IdealInterlocking::release_behind_train(RouteId id, Holding& holding) {
  const Route& route = routes[id];
  if (route.sections.empty()) return true;
  Route& locks = holding.locks;
  const SectionId last = route.sections.back();
  if (!holding.reached_last && yard_.occupied(last)) holding.reached_last = yard_.now();
  const bool left = holding.reached_last && vacant(last);
  if (settings_.release == Release::whole_route) return left;

  for (const SectionId section : locks.sections) {
    if (yard_.occupied(section)) holding.touched.insert(section);
  }
  while (locks.sections.size() > 1) {
    const SectionId first = locks.sections.front();

    if (!holding.touched.contains(first) || !vacant(first)) break;
    locks.sections.erase(locks.sections.begin());
    std::erase_if(locks.points, [&](PointSetting one) { return section_of(yard_.layout(), one.point) == first; });
  }
  const Train* train = yard_.find(*holding.train);
  const bool inside = train != nullptr && yard_.ground().link(train->body.front().heading).section == last;
  if (left || (inside && locks.sections.size() == 1)) {
    locks = {.entry = locks.entry,
             .exit = locks.exit,
             .overlap_sections = locks.overlap_sections,
             .overlap_points = locks.overlap_points};
  }
  if (left || (holding.reached_last && yard_.now() - *holding.reached_last > settings_.overlap_release)) {
    locks.overlap_sections.clear();
    locks.overlap_points.clear();
  }
  return locks.sections.empty() && locks.overlap_sections.empty();
}

}  // namespace tappet::railway
