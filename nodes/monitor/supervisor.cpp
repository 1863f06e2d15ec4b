#include "nodes/monitor/supervisor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "statecharts/boundary.hpp"

namespace tappet::nodes::monitor {
namespace {

using railway::Device;
using railway::Heading;
using railway::PointSetting;
using railway::RouteId;
using railway::SectionId;
using railway::SignalId;
using Shown = statecharts::DeviceIndications;

}  // namespace

Supervisor::Supervisor(const railway::Layout& layout, const statecharts::Logic& logic)
    : layout_(&layout), logic_(&logic), main_signals_(layout), locks_(logic.routes.size()) {
  for (const RouteId route : logic.routes.ids())
    routes_from_[statecharts::entrance_of(logic.routes[route])].push_back(route);
  for (const statecharts::LockIndication& lock : logic.locks) locks_[lock.route].push_back(&lock);
}

// The reaction bound, and as long again as the bus lets a view live when the clocks disagree.
std::uint64_t Supervisor::patience() const {
  return index_of(logic_->timing.reaction_rounds()) + (2 * std::uint64_t{logic_->timing.hold}) + 4;
}

std::vector<Breach> Supervisor::observe(const runtime::Picture& picture, const Freshness& fresh, std::uint64_t missed) {
  picture_ = &picture;
  if (std::exchange(revision_surveyed_, picture.revision()) != picture.revision()) survey();

  std::vector<Breach> breaches;
  for (auto& [sentence, suspicion] : suspicions_) {
    const bool witnessed = missed == 0 && std::ranges::all_of(suspicion.witnesses, [&](Device witness) {
                             return fresh(logic_->devices.at(witness).object);
                           });
    suspicion.rounds = witnessed ? suspicion.rounds + 1 : 0;
    if (suspicion.certain || suspicion.rounds < patience()) continue;
    suspicion.certain = true;
    breaches.push_back({sentence, stops_for(suspicion.witnesses)});
  }
  return breaches;
}

std::vector<std::string> Supervisor::standing() const {
  std::vector<std::string> sentences;
  for (const auto& [sentence, suspicion] : suspicions_) {
    if (suspicion.certain) sentences.push_back(sentence);
  }
  return sentences;
}

void Supervisor::survey() {
  const std::map<std::string, Suspicion> earlier = std::exchange(suspicions_, {});
  ways_over_.clear();
  for (const auto& [device, shown] : logic_->devices) {
    check_coherence(device);
    if (picture_->holds(shown.proceed)) check_lamp(device);
  }
  for (auto& [sentence, suspicion] : suspicions_) {
    const auto same = earlier.find(sentence);
    if (same != earlier.end() && same->second.witnesses == suspicion.witnesses) suspicion = same->second;
  }
}

void Supervisor::check_coherence(Device device) {
  const auto both = [&](auto one, auto other, std::string_view states) {
    if (!is(device, one) || !is(device, other)) return;
    suspect(fmt::format("contradiction: {} says that it is both {}", words(device), states), {device});
  };
  both(&Shown::clear, &Shown::occupied, "clear and occupied");
  both(&Shown::normal, &Shown::reverse, "normal and reverse");
  both(&Shown::at_stop, &Shown::proceed, "at stop and at proceed");
  both(&Shown::road_open, &Shown::road_closed, "open and closed");
}

void Supervisor::check_lamp(Device lamp) {
  const auto* signal = std::get_if<SignalId>(&lamp);
  if (signal != nullptr && layout_->signals[*signal].kind == railway::SignalKind::distant) {
    const auto main = layout_->signals[*signal].repeats;
    if (main) check_aspect(lamp, *main);
    return;
  }

  bool routed = false;
  for (const RouteId route : routes_from_[lamp]) {
    if (!showing_proceed(route)) continue;
    routed = true;
    check_route(route);
  }
  if (!routed) suspect_lamp("signal-control", lamp, "none of its routes is set", {});

  if (signal != nullptr) {
    follow_track(lamp, layout_->signals[*signal].heading, false);
  } else if (const auto* end = std::get_if<railway::PlaceId>(&lamp)) {
    follow_track(lamp, reversed(layout_->places[*end].legs[0].value()), true);
  }
}

void Supervisor::check_route(RouteId id) {
  const railway::Route& route = logic_->routes[id];
  const Device lamp = statecharts::entrance_of(route);
  for (const auto* sections : {&route.sections, &route.overlap_sections}) {
    for (const SectionId section : *sections) check_section(lamp, section, {});
  }
  for (const auto* settings : {&route.points, &route.overlap_points, &route.flank_points}) {
    for (const PointSetting setting : *settings) check_point(lamp, setting);
  }
  for (const SignalId held : route.held_signals) {
    if (is(held, &Shown::proceed)) suspect_lamp("flank-protection", lamp, "so does " + words(held), {held});
  }
  for (const statecharts::LockIndication* lock : locks_[id]) {
    if (picture_->holds(lock->held)) continue;
    suspect_lamp("route-locking", lamp, fmt::format("{} is not locked for route {}", words(lock->device), route.id),
                 {lock->device});
  }
  for (const RouteId other : route.conflicts) {
    if (other == id || !showing_proceed(other)) continue;
    const auto [first, second] = std::minmax(id, other);
    suspect(fmt::format("conflict: routes {} and {} both show proceed", logic_->routes[first].id,
                        logic_->routes[second].id),
            {statecharts::entrance_of(logic_->routes[first]), statecharts::entrance_of(logic_->routes[second])});
  }
  if (const auto* exit = std::get_if<SignalId>(&route.exit)) check_aspect(lamp, *exit);
}

void Supervisor::follow_track(Device lamp, Heading heading, bool from_outside) {
  std::vector<Device> way{lamp};
  for (std::size_t steps = 0; steps <= 2 * layout_->tracks.size(); ++steps) {
    // A signal stands at the end of its own track, which is therefore not part of the way.
    if (steps > 0 || from_outside) {
      if (const auto section = layout_->tracks[heading.track].section) {
        check_section(lamp, *section, way);
        std::vector<Device> other = ways_over_.try_emplace(*section, way).first->second;
        if (const Device rival = other.front(); rival != lamp) {
          other.insert(other.end(), way.begin(), way.end());
          suspect_lamp("conflict", lamp, fmt::format("{} leads over {} too", words(rival), words(*section)), other);
        }
      }
      if (const auto crossing = layout_->places[place_ahead(*layout_, heading)].crossing) {
        check_crossing(lamp, *crossing, way);
      }
      if (main_signals_.at(heading)) return;
    }

    const railway::Ways ways = ways_on(*layout_, heading);
    if (ways.empty()) return;
    if (const auto needs = ways.begin()->needs) way.emplace_back(needs->point);
    const auto* open = std::ranges::find_if(ways, [&](const railway::Way& on) { return !on.needs || lies(*on.needs); });
    if (open == ways.end()) {
      suspect_lamp("signal-control", lamp, words(way.back()) + " does not lie for the move", way);
      return;
    }
    heading = open->heading;
  }
}

void Supervisor::check_section(Device lamp, SectionId section, const std::vector<Device>& passed) {
  if (is(section, &Shown::clear)) return;
  std::vector<Device> witnesses = passed;
  witnesses.emplace_back(section);
  suspect_lamp("signal-control", lamp, words(section) + " is not clear", std::move(witnesses));
}

void Supervisor::check_point(Device lamp, PointSetting setting) {
  if (!lies(setting))
    suspect_lamp("signal-control", lamp, words(setting.point) + " does not lie for the move", {setting.point});
}

void Supervisor::check_crossing(Device lamp, railway::CrossingId crossing, const std::vector<Device>& passed) {
  if (is(crossing, &Shown::road_closed)) return;
  std::vector<Device> witnesses = passed;
  witnesses.emplace_back(crossing);
  suspect_lamp("level-crossing", lamp, words(crossing) + " is not proved closed", std::move(witnesses));
}

void Supervisor::check_aspect(Device lamp, SignalId next) {
  if (is(lamp, &Shown::clear_aspect) && is(next, &Shown::at_stop))
    suspect(fmt::format("aspects: {} shows clear, but {} is at stop", words(lamp), words(next)), {lamp, next});
}

void Supervisor::suspect(std::string sentence, std::vector<Device> witnesses) {
  // A silent object reads as "not clear" and "not locked", but has said nothing.
  const auto silent = [&](Device witness) { return picture_->silent(logic_->devices.at(witness).object); };
  if (std::ranges::none_of(witnesses, silent)) suspicions_.emplace(std::move(sentence), std::move(witnesses));
}

void Supervisor::suspect_lamp(std::string_view rule, Device lamp, const std::string& but,
                              std::vector<Device> witnesses) {
  witnesses.push_back(lamp);
  suspect(fmt::format("{}: {} shows proceed, but {}", rule, words(lamp), but), std::move(witnesses));
}

bool Supervisor::is(Device device, runtime::Term Shown::* indication) const {
  return picture_->holds(logic_->devices.at(device).*indication);
}

bool Supervisor::lies(PointSetting setting) const {
  return is(setting.point, setting.position == railway::Position::normal ? &Shown::normal : &Shown::reverse);
}

bool Supervisor::showing_proceed(RouteId route) const {
  return picture_->holds(logic_->route_indications[route].proceed) &&
         is(statecharts::entrance_of(logic_->routes[route]), &Shown::proceed);
}

std::string Supervisor::words(Device device) const { return statecharts::words_for(*layout_, device); }

// The culprit may well ignore its own bar, so every signal that could send a train towards it is stopped as well.
std::set<Device> Supervisor::stops_for(const std::vector<Device>& witnesses) const {
  std::set<Device> suspect_ground(witnesses.begin(), witnesses.end());
  for (const Device witness : witnesses) {
    const auto from = routes_from_.find(witness);
    if (from == routes_from_.end()) continue;
    for (const RouteId route : from->second)
      suspect_ground.insert(logic_->routes[route].sections.begin(), logic_->routes[route].sections.end());
  }

  std::set<Device> stops;
  for (const Device witness : witnesses) {
    if (std::holds_alternative<SignalId>(witness)) stops.insert(witness);
  }
  for (const RouteId id : logic_->routes.ids()) {
    const railway::Route& route = logic_->routes[id];
    const bool concerned =
        suspect_ground.contains(device_of(route.entry)) || suspect_ground.contains(railway::device_of(route.exit)) ||
        std::ranges::any_of(locks_[id], [&](const auto* lock) { return suspect_ground.contains(lock->device); });
    if (!concerned) continue;
    // A line end has no bar of its own; that of its first section does as well.
    if (const auto* signal = std::get_if<SignalId>(&route.entry)) {
      stops.insert(*signal);
    } else if (!route.sections.empty()) {
      stops.insert(route.sections.front());
    }
  }
  return stops;
}

}  // namespace tappet::nodes::monitor
