#include "statecharts/functional/holdings.hpp"

#include <algorithm>
#include <map>

#include "railway/crossings.hpp"
#include "railway/walk.hpp"

namespace tappet::statecharts::functional {
namespace {

using railway::Route;

/// A point goes with its section. In the last one a train may still be running over it, so there it is protection.
Stage stage_of(const railway::Layout& layout, const Route& route, railway::PointId point) {
  for (std::size_t index = 0; index + 1 < route.sections.size(); ++index) {
    if (route.sections[index] == section_of(layout, point)) return static_cast<Stage>(index);
  }
  return protection_stage(route);
}

/// A point that is listed only because it is coupled to one in the overlap goes when that does.
Stage flank_stage(const railway::Layout& layout, const Route& route, railway::PointId point) {
  for (const railway::PointId partner : layout.points[point].coupled) {
    if (std::ranges::count(route.overlap_points, partner, &railway::PointSetting::point) > 0)
      return overlap_stage(route);
  }
  return protection_stage(route);
}

std::vector<Holding> holdings_of(const railway::Layout& layout, const Route& route) {
  std::vector<Holding> all;
  if (const auto* signal = std::get_if<railway::SignalId>(&route.entry))
    all.push_back({*signal, Role::entry, Stage{0}});
  for (const Stage stage : IdRange<Stage>(route.sections.size())) {
    all.push_back({route.sections[index_of(stage)], Role::path, stage});
  }
  for (const auto [point, lie] : route.points) all.push_back({point, Role::path, stage_of(layout, route, point), lie});
  for (const auto [point, lie] : route.flank_points)
    all.push_back({point, Role::flank, flank_stage(layout, route, point), lie});
  for (const auto crossing : route.crossings) {
    const std::size_t index = last_section_over(layout, route, crossing);
    const bool left_behind = index + 1 < route.sections.size();
    all.push_back({crossing, Role::crossing, left_behind ? static_cast<Stage>(index) : protection_stage(route)});
  }
  for (const auto signal : route.held_signals) all.push_back({signal, Role::held_at_stop, protection_stage(route)});
  for (const auto section : route.overlap_sections) all.push_back({section, Role::overlap, overlap_stage(route)});
  for (const auto [point, lie] : route.overlap_points) all.push_back({point, Role::overlap, overlap_stage(route), lie});
  return all;
}

bool in_the_way(const Route& holder, const Holding& held, const Route& asker, const Holding& wanted) {
  if (held.device != wanted.device || held.role == Role::crossing) return false;
  if (held.position) return held.position != wanted.position;
  if (held.role == Role::held_at_stop && wanted.role == Role::held_at_stop) return false;
  // overlap: it is the same train that runs on.
  if (held.role == Role::overlap && holder.exit == asker.entry) return false;
  return wanted.role != Role::overlap || asker.exit != holder.entry;
}

/// A conflict counts both ways, and one signal cannot speak for two routes, whatever the table says.
Indexed<RouteId, std::set<RouteId>> exclusion_sets(const Indexed<RouteId, Route>& routes) {
  Indexed<RouteId, std::set<RouteId>> sets(routes.size());
  std::map<railway::SignalId, std::vector<RouteId>> starting_at;
  const auto exclude = [&](RouteId one, RouteId other) {
    if (one == other) return;
    sets[one].insert(other);
    sets[other].insert(one);
  };
  for (const RouteId id : routes.ids()) {
    for (const RouteId other : routes[id].conflicts) exclude(id, other);
    if (const auto* signal = std::get_if<railway::SignalId>(&routes[id].entry)) {
      starting_at[*signal].push_back(id);
      for (const RouteId other : starting_at[*signal]) exclude(id, other);
    }
  }
  return sets;
}

}  // namespace

Indexed<RouteId, Row> read_table(const railway::Layout& layout, const Indexed<RouteId, Route>& routes) {
  Indexed<RouteId, Row> rows;
  for (const Route& route : routes) {
    Row row{.holdings = holdings_of(layout, route)};
    for (const Holding& holding : row.holdings) row.stages.insert(holding.stage);
    rows.add(std::move(row));
  }

  const auto exclusions = exclusion_sets(routes);
  for (const RouteId asker : routes.ids()) {
    for (const RouteId holder : exclusions[asker]) {
      std::set<Stage> contested;
      for (const Holding& held : rows[holder].holdings) {
        for (const Holding& wanted : rows[asker].holdings) {
          if (in_the_way(routes[holder], held, routes[asker], wanted)) contested.insert(held.stage);
        }
      }
      // The table gives no reason for this conflict, so it lasts until the train has arrived.
      if (contested.empty()) contested.insert(protection_stage(routes[holder]));
      for (const Stage stage : contested) {
        rows[asker].excluded_by.emplace(holder, stage);
        rows[holder].stages.insert(stage);
      }
    }
  }
  return rows;
}

}  // namespace tappet::statecharts::functional
