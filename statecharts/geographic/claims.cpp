#include "statecharts/geographic/claims.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "railway/block_line.hpp"
#include "railway/crossings.hpp"
#include "railway/walk.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::statecharts::geographic {
namespace {

using railway::Route;
using Routes = Indexed<RouteId, Route>;
using RoutePair = std::pair<RouteId, RouteId>;

RoutePair pair_of(RouteId one, RouteId other) { return {std::min(one, other), std::max(one, other)}; }

/// What one route needs of one arbiter, before the claims have their final order.
struct Need {
  Device arbiter;
  Role role{};
  std::optional<railway::Position> position;
  std::size_t freed_with = SIZE_MAX;  ///< Indexes the route's sections; beyond them means the last.
  bool operator==(const Need&) const = default;
};

/// All but the sections of the path. Protection is kept until the train has arrived, since a table does not say
/// which part of the route each protector guards.
std::vector<Need> further_needs(const railway::Layout& layout, const Route& route) {
  std::vector<Need> needs;
  const auto add = [&](const Need& need) {
    if (std::ranges::find(needs, need) == needs.end()) needs.push_back(need);
  };
  if (const auto* signal = std::get_if<railway::SignalId>(&route.entry)) add({*signal, Role::entry, {}, 0});
  for (const auto [point, position] : route.points) {
    const auto section = std::ranges::find(route.sections, section_of(layout, point));
    add({point, Role::path, position, static_cast<std::size_t>(section - route.sections.begin())});
  }
  for (const auto crossing : route.crossings) {
    add({crossing, Role::crossing, {}, last_section_over(layout, route, crossing)});
  }
  for (const auto section : route.overlap_sections) add({section, Role::overlap});
  for (const auto [point, position] : route.overlap_points) add({point, Role::overlap, position});
  for (const auto [point, position] : route.flank_points) add({point, Role::flank, position});
  for (const auto signal : route.held_signals) add({signal, Role::held_at_stop});
  return needs;
}

bool goes_with_overlap(const railway::Layout& layout, const Route& route, const Need& need) {
  if (need.role != Role::flank) return need.role == Role::overlap;
  const std::vector<railway::PointId>& partners = layout.points[std::get<railway::PointId>(need.arbiter)].coupled;
  return std::ranges::any_of(route.overlap_points,
                             [&](railway::PointSetting each) { return std::ranges::count(partners, each.point) > 0; });
}

bool exclusive(const Routes& routes, RouteId one, const Need& ours, RouteId other, const Need& theirs) {
  if (one == other || ours.role == Role::crossing) return false;
  if (ours.position) return ours.position != theirs.position;
  if (std::holds_alternative<railway::SignalId>(ours.arbiter))
    return ours.role == Role::entry || theirs.role == Role::entry;
  // overlap: the route onward from the exit signal may take it over.
  const auto taken_over = [&](RouteId rear, const Need& need, RouteId onward) {
    return need.role == Role::overlap && routes[rear].exit == routes[onward].entry;
  };
  return !taken_over(one, ours, other) && !taken_over(other, theirs, one);
}

/// A need, as its route and its place among that route's.
using NeedIndex = std::pair<RouteId, std::size_t>;

struct Demand {
  Indexed<RouteId, std::vector<Need>> needs;  ///< The sections of the path come first.
  std::vector<std::pair<NeedIndex, NeedIndex>> exclusions;
};

Demand demand_by_layout(const railway::Layout& layout, const Routes& routes) {
  Demand demand;
  std::map<Device, std::vector<NeedIndex>> at_arbiter;
  for (const RouteId id : routes.ids()) {
    std::vector<Need> needs;
    if (!is_automatic(layout, routes[id])) {
      for (const auto section : routes[id].sections) needs.push_back({section, Role::path});
      std::ranges::copy(further_needs(layout, routes[id]), std::back_inserter(needs));
    }
    demand.needs.add(needs);

    for (std::size_t index = 0; index < needs.size(); ++index) {
      std::vector<NeedIndex>& earlier = at_arbiter[needs[index].arbiter];
      for (const auto& [other, its] : earlier) {
        if (exclusive(routes, id, needs[index], other, demand.needs[other][its])) {
          demand.exclusions.push_back({{id, index}, {other, its}});
        }
      }
      earlier.emplace_back(id, index);
    }
  }
  return demand;
}

/// A conflict that only the table names is decided at the entrance of the earlier route.
void add_named_conflicts(const Routes& routes, Demand& demand) {
  std::set<RoutePair> decided;
  for (const auto& [one, other] : demand.exclusions) decided.insert(pair_of(one.first, other.first));

  const auto need_at = [&](RouteId route, Device arbiter) {
    std::vector<Need>& needs = demand.needs[route];
    const Need need{arbiter, Role::conflict};
    const auto index = static_cast<std::size_t>(std::ranges::find(needs, need) - needs.begin());
    if (index == needs.size()) needs.push_back(need);
    return NeedIndex{route, index};
  };
  for (const RouteId id : routes.ids()) {
    for (const RouteId other : routes[id].conflicts) {
      // The line decides between its two directions.
      if (routes[id].direction && routes[other].direction == opposite(*routes[id].direction)) continue;
      if (id == other || !decided.insert(pair_of(id, other)).second) continue;
      const Device arbiter = entrance_of(routes[std::min(id, other)]);
      const NeedIndex ours = need_at(id, arbiter);
      demand.exclusions.emplace_back(ours, need_at(other, arbiter));
    }
  }
}

}  // namespace

Claims claims_of(const railway::Layout& layout, const Routes& routes) {
  Demand demand = demand_by_layout(layout, routes);
  add_named_conflicts(routes, demand);

  Claims result;
  for (const RouteId id : routes.ids()) {
    RouteClaims own;
    for (const Need& need : demand.needs[id]) {
      Claim claim{id, need.arbiter, need.role, need.position};
      claim.with_overlap = goes_with_overlap(layout, routes[id], need);
      if (!own.path.empty()) claim.follows = own.path[std::min(need.freed_with, own.path.size() - 1)];
      own.all.push_back(result.claims.add(claim));
      if (own.path.size() < routes[id].sections.size()) own.path.push_back(own.all.back());
    }
    result.routes.add(own);
  }
  for (const auto& [one, other] : demand.exclusions) {
    const ClaimId ours = result.routes[one.first].all[one.second];
    const ClaimId theirs = result.routes[other.first].all[other.second];
    result.claims[ours].rivals.push_back(theirs);
    result.claims[theirs].rivals.push_back(ours);
  }
  return result;
}

}  // namespace tappet::statecharts::geographic
