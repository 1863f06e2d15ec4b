#include "verify/compare/figures.hpp"

#include <algorithm>
#include <numeric>

#include "verify/compare/cosimulation.hpp"
#include "verify/impact.hpp"

namespace tappet::verify::compare {
namespace {

using railway::RouteId;

constexpr std::size_t most_withdrawals = 8;

Spread spread_of(const std::vector<std::size_t>& values) {
  if (values.empty()) return {};
  return {std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size()),
          std::ranges::max(values)};
}

Spread rounds_to_set(const nodes::Installation& installation) {
  const statecharts::Logic& logic = installation.logic;
  const Contender model{installation.options.model, logic};
  Cosimulation run(installation.station, {model, model});
  std::vector<std::size_t> times;
  for (const RouteId id : logic.routes.ids()) {
    static_cast<void>(run.reset());
    for (const auto [point, position] : needed_points(installation.station.layout, logic.routes[id])) {
      static_cast<void>(run.play({Detection{point, position}}));
    }
    // Every round of a handshake is a busy one, so the watcher misses none.
    const auto at_proceed = [&] { return run.specimen().holds(logic.route_indications[id].proceed); };
    std::size_t rounds = 1;
    run.watch([&] { rounds += at_proceed() ? 0 : 1; });
    static_cast<void>(run.play({Order{statecharts::Verb::set, id}}));
    run.watch({});
    if (at_proceed()) times.push_back(rounds);
  }
  return spread_of(times);
}

railway::Station without(railway::Station station, RouteId withdrawn) {
  Indexed<RouteId, railway::Route> kept;
  for (const RouteId id : station.routes.ids()) {
    if (id == withdrawn) continue;
    std::vector<RouteId>& conflicts = kept[kept.add(station.routes[id])].conflicts;
    std::erase(conflicts, withdrawn);
    for (RouteId& other : conflicts) {
      if (other > withdrawn) other = static_cast<RouteId>(index_of(other) - 1);
    }
  }
  station.routes = std::move(kept);
  return station;
}

}  // namespace

BusLoad load_of(const nodes::Installation& installation) {
  BusLoad load{installation.controllers.size(), installation.schedule.slots.size()};
  for (const bus::Slot& slot : installation.schedule.slots) load.payload_bytes += slot.payload_size;
  return load;
}

std::vector<std::size_t> routes_lost_with_each(const nodes::Installation& installation) {
  std::vector<std::size_t> lost(installation.controllers.size());
  for (const statecharts::RouteIndications& route : installation.logic.route_indications) {
    std::set<bus::NodeId> needed;
    for (const runtime::ObjectId object : route.needs) needed.insert(installation.node_of(object));
    for (const bus::NodeId node : needed) ++lost.at(index_of(node));
  }
  return lost;
}

Figures figures_of(const nodes::Installation& installation) {
  Figures figures{load_of(installation), rounds_to_set(installation), spread_of(routes_lost_with_each(installation))};

  const std::size_t rows = installation.station.routes.size();
  const std::size_t samples = std::min(rows, most_withdrawals);
  std::vector<std::size_t> objects;
  std::vector<std::size_t> routes;
  for (std::size_t sample = 0; sample < samples; ++sample) {
    const railway::Station changed = without(installation.station, static_cast<RouteId>(sample * rows / samples));
    const Impact impact = impact_of(installation.logic, nodes::wire(changed, installation.options));
    objects.push_back(impact.revalidate.size());
    routes.push_back(impact.routes.size());
  }
  figures.objects_to_revalidate = spread_of(objects);
  figures.routes_to_revalidate = spread_of(routes);
  return figures;
}

}  // namespace tappet::verify::compare
