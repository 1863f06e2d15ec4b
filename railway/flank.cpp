#include "railway/flank.hpp"

#include <algorithm>
#include <set>

#include "railway/limits.hpp"
#include "railway/lists.hpp"

namespace tappet::railway {
namespace {

/// What stands at the far end of one track of the search.
struct Guard {
  std::optional<SignalId> signal;     ///< Facing the route.
  std::optional<PointSetting> point;  ///< In the position that turns movements away.
  std::optional<PlaceId> end;         ///< The track goes no further.
};

/// Offers the guards outward from the opening to `ends_branch`. Returns whether every branch ended within reach.
template <class EndsBranch>
bool search(const Layout& layout, const MainSignals& signals, Opening opening, const EndsBranch& ends_branch) {
  std::vector<std::pair<Heading, Metres>> queue{{opening.outward, {}}};
  std::set<Heading> seen{opening.outward};
  bool ended = true;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Heading heading = queue[next].first;
    const Metres distance = queue[next].second + layout.tracks[heading.track].length;
    if (distance > flank_reach || next >= limits::route_elements) {
      ended = false;
      continue;
    }
    const Ways ways = ways_on(layout, heading);
    Guard guard;
    if (ways.empty()) guard.end = place_ahead(layout, heading);
    if (ways.size() == 1) {
      const Way& way = *ways.begin();
      guard.signal = signals.at(reversed(way.heading));
      if (way.needs) guard.point = {way.needs->point, opposite(way.needs->position)};
    }
    if (ends_branch(guard)) continue;
    for (const Way& way : ways) {
      if (seen.insert(way.heading).second) queue.emplace_back(way.heading, distance);
    }
  }
  return ended;
}

/// Nothing passes a route's own entry signal but its own train.
bool stops_trains_at(const Route& route, SignalId signal) {
  return has(route.held_signals, signal) || route.entry == Limit(signal);
}

Route with_protection(const Layout& layout, const FlankSearch& flanks, RouteId id, Route route, const Path& path) {
  for (const Opening opening : flank_openings(layout, path)) {
    const Protection found = flanks.lacking(id, route, opening);
    route.flank_points.insert(route.flank_points.end(), found.points.begin(), found.points.end());
    route.held_signals.insert(route.held_signals.end(), found.signals.begin(), found.signals.end());
  }
  return route;
}

}  // namespace

std::vector<Opening> flank_openings(const Layout& layout, const Path& path) {
  std::vector<Opening> openings;
  for (std::size_t next = 1; next < path.tracks.size(); ++next) {
    const PlaceId place = place_ahead(layout, path.tracks[next - 1]);
    for (const auto& leg : layout.places[place].legs) {
      if (leg && leg != path.tracks[next - 1] && leg != reversed(path.tracks[next])) {
        openings.push_back({place, reversed(*leg)});
      }
    }
  }
  std::ranges::stable_partition(openings, [&](Opening each) { return !layout.places[each.place].point; });
  return openings;
}

FlankSearch::FlankSearch(const Layout& layout, const MainSignals& signals, const Indexed<RouteId, Route>& routes)
    : layout_(layout),
      signals_(signals),
      conflicts_(clashing_routes(layout, routes)),
      setting_(layout.points.size()),
      starting_(layout.signals.size()) {
  for (const RouteId id : routes.ids()) {
    const Route& route = routes[id];
    if (!route.conflicts.empty()) merge_into(conflicts_[id], route.conflicts);
    for (const PointSetting setting : listed_points(route)) reserve(id, setting);
    if (const auto* entry = std::get_if<SignalId>(&route.entry)) starting_[*entry].push_back(id);
  }
}

void FlankSearch::reserve(RouteId id, PointSetting setting) {
  setting_[setting.point][index_of(setting.position)].push_back(id);
  for (const PointId partner : layout_.points[setting.point].coupled) {
    setting_[partner][index_of(setting.position)].push_back(id);
  }
}

bool FlankSearch::conflicts_with_all(RouteId id, const std::vector<RouteId>& others) const {
  return std::ranges::all_of(
      others, [&](RouteId other) { return other == id || std::ranges::binary_search(conflicts_[id], other); });
}

Protection FlankSearch::lacking(RouteId id, const Route& route, Opening opening) const {
  Protection lacks;
  std::vector<PointSetting> set = listed_points(route);
  const auto take_point = [&](PointSetting setting) {
    if (has(set, setting)) return true;
    if (contradicts(layout_, set, setting)) return false;
    if (!conflicts_with_all(id, setting_[setting.point][index_of(opposite(setting.position))])) return false;
    set.push_back(setting);
    lacks.points.push_back(setting);
    return true;
  };
  search(layout_, signals_, opening, [&](const Guard& guard) {
    if (guard.point) return take_point(*guard.point);
    if (guard.end) lacks.open_to.emplace_back(*guard.end);
    if (!guard.signal) return false;
    if (stops_trains_at(route, *guard.signal)) return true;
    if (conflicts_with_all(id, starting_[*guard.signal])) {
      lacks.signals.push_back(*guard.signal);
    } else {
      lacks.open_to.emplace_back(*guard.signal);
    }
    return true;
  });
  return lacks;
}

bool FlankSearch::closes(const Route& route, Opening opening) const {
  const std::vector<PointSetting> set = needed_points(layout_, route);
  bool open = false;
  const bool ended = search(layout_, signals_, opening, [&](const Guard& guard) {
    open = open || guard.end;
    return open || (guard.point && has(set, *guard.point)) || (guard.signal && stops_trains_at(route, *guard.signal));
  });
  return ended && !open;
}

void protect_flanks(const Layout& layout, const MainSignals& signals, const std::vector<Path>& paths,
                    Indexed<RouteId, Route>& routes) {
  FlankSearch flanks(layout, signals, routes);
  const std::size_t first = routes.size() - paths.size();

  // A point that two routes would take in opposite positions goes to the one that needs it normal, wherever they
  // stand in the table.
  std::vector<std::pair<RouteId, PointSetting>> wishes;
  for (std::size_t index = 0; index < paths.size(); ++index) {
    const auto id = static_cast<RouteId>(first + index);
    const Route wished = with_protection(layout, flanks, id, routes[id], paths[index]);
    for (const PointSetting setting : wished.flank_points) {
      if (setting.position == Position::normal) wishes.emplace_back(id, setting);
    }
  }
  for (const auto& [id, setting] : wishes) flanks.reserve(id, setting);

  for (std::size_t index = 0; index < paths.size(); ++index) {
    const auto id = static_cast<RouteId>(first + index);
    routes[id] = with_protection(layout, flanks, id, std::move(routes[id]), paths[index]);
    for (const PointSetting setting : routes[id].flank_points) flanks.reserve(id, setting);
  }
}

}  // namespace tappet::railway
