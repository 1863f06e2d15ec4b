#include "nodes/chain.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "railway/routes.hpp"

namespace tappet::nodes {
namespace {

using railway::RouteId;

bool is_set(const statecharts::RouteIndications& route, const runtime::Picture& picture) {
  return picture.holds(route.proceed) || picture.holds(route.setting);
}

bool is_open(const statecharts::RouteIndications& route, const runtime::Picture& picture) {
  return route.automatic || is_set(route, picture) || (picture.holds(route.idle) && picture.holds(route.settable)) ||
         (picture.holds(route.stopped) && picture.holds(route.proved));
}

bool exclude_each_other(const railway::Layout& layout, const statecharts::Logic& logic, RouteId one, RouteId other) {
  return std::ranges::count(logic.routes[one].conflicts, other) > 0 ||
         clash(layout, logic.routes[one], logic.routes[other]);
}

struct Cost {
  std::size_t obstacles = 0;
  std::size_t routes = 0;
  auto operator<=>(const Cost&) const = default;
};

}  // namespace

std::vector<RouteId> find_chain(const railway::Layout& layout, const statecharts::Logic& logic,
                                const runtime::Picture& picture, const railway::Limit& entry,
                                const railway::Limit& exit) {
  std::multimap<railway::Limit, RouteId> from;
  for (const RouteId route : logic.routes.ids()) from.emplace(logic.routes[route].entry, route);

  std::set<std::pair<Cost, std::vector<RouteId>>> frontier;
  const auto extend = [&](Cost cost, const std::vector<RouteId>& chain, const railway::Limit& at) {
    for (auto [next, last] = from.equal_range(at); next != last; ++next) {
      const RouteId route = next->second;
      const bool obstacle = !is_open(logic.route_indications[route], picture) ||
                            (!chain.empty() && exclude_each_other(layout, logic, chain.back(), route));
      std::vector<RouteId> longer = chain;
      longer.push_back(route);
      frontier.emplace(Cost{cost.obstacles + (obstacle ? 1 : 0), cost.routes + 1}, std::move(longer));
    }
  };

  Indexed<RouteId, bool> reached(logic.routes.size());
  for (extend({}, {}, entry); !frontier.empty();) {
    auto [cost, chain] = std::move(frontier.extract(frontier.begin()).value());
    if (reached[chain.back()]) continue;
    reached[chain.back()] = true;
    const railway::Limit& end = logic.routes[chain.back()].exit;
    if (end == exit) return chain;
    if (std::holds_alternative<railway::SignalId>(end)) extend(cost, chain, end);
  }
  return {};
}

std::vector<RouteId> routes_to_request(const statecharts::Logic& logic, const runtime::Picture& picture,
                                       const std::vector<RouteId>& chain) {
  std::vector<RouteId> unset;
  std::vector<RouteId> closed;
  for (const RouteId route : chain) {
    if (logic.route_indications[route].automatic) continue;
    if (!is_set(logic.route_indications[route], picture)) unset.push_back(route);
    if (!is_open(logic.route_indications[route], picture)) closed.push_back(route);
  }
  return closed.empty() ? unset : closed;
}

}  // namespace tappet::nodes
