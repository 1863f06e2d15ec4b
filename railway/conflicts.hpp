#pragma once

// The conflict rule over a whole table. `clash` in routes.hpp states it for one pair.

#include <vector>

#include "railway/station.hpp"

namespace tappet::railway {

using RouteLists = Indexed<RouteId, std::vector<RouteId>>;

/// Every point that must lie right for the route: those that it lists, then their coupled partners.
[[nodiscard]] std::vector<PointSetting> needed_points(const Layout& layout, const Route& route);

/// For each route, in order, the others that it clashes with. The cost follows the number of clashes, not of pairs.
/// Throws InputError beyond limits::conflicts.
[[nodiscard]] RouteLists clashing_routes(const Layout& layout, const Indexed<RouteId, Route>& routes);

/// Adds every clash to the routes' `conflicts`, and puts those in order.
void add_conflicts(const Layout& layout, Indexed<RouteId, Route>& routes);

/// Adds `more` to a list of routes, leaving it in order and without repeats.
void merge_into(std::vector<RouteId>& routes, const std::vector<RouteId>& more);

}  // namespace tappet::railway
