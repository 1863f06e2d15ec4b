#include "statecharts/functional/functional.hpp"

#include <fmt/core.h>

#include "railway/routes.hpp"
#include "statecharts/functional/sweep.hpp"

namespace tappet::statecharts::functional {
namespace {

void declare_equipment(Sweep& sweep) {
  const auto add_signal = [&](Device device, bool has_lamps) {
    if (sweep.signals.contains(device)) return;
    const std::string words = sweep.words(device);
    sweep.signals[device] = {.setting = sweep.wiring.declare<SignalSettingChart>(sweep.centre, words + ": setting",
                                                                                 "the setting of " + words),
                             .has_lamps = has_lamps};
  };
  for (const auto signal : sweep.layout.signals.ids()) add_signal(signal, true);
  for (const railway::Route& route : sweep.logic.routes) {
    if (const auto* place = std::get_if<railway::PlaceId>(&route.entry)) {
      add_signal(*place, sweep.layout.places[*place].kind == railway::PlaceKind::line_end);
    }
  }
  for (const auto point : sweep.layout.points.ids()) {
    const std::string words = sweep.words(point);
    sweep.points.add(
        {.image = sweep.wiring.declare<PointImageChart>(sweep.centre, words + ": image", words),
         .motor = sweep.wiring.declare<MotorChart>(sweep.centre, words + ": motor", "the motor of " + words)});
  }
}

void declare_route(Sweep& sweep, RouteId id) {
  const railway::Route& route = sweep.logic.routes[id];
  const std::string prefix = prefix_of(route);
  RouteRecord record{.state =
                         sweep.wiring.declare<ReservationChart>(sweep.centre, prefix + "state", "route " + route.id)};
  for (const railway::SectionId section : route.sections) {
    // Numbered, because a table that is worked as written may list a section twice.
    const std::string name = fmt::format("{}{} {}", prefix, record.path.size() + 1, sweep.layout.sections[section].id);
    record.path.push_back(sweep.wiring.declare<TenureChart>(
        sweep.centre, name, fmt::format("{}, for route {},", sweep.words(section), route.id)));
  }
  for (const Stage stage : sweep.table[id].stages) {
    if (stage < protection_stage(route)) continue;
    const std::string part = stage == overlap_stage(route) ? "overlap" : "protection";
    record.beyond[stage] = sweep.wiring.declare<LatchChart>(sweep.centre, prefix + part,
                                                            fmt::format("the {} of route {}", part, route.id));
  }

  for (const Holding& holding : sweep.table[id].holdings) {
    sweep.logic.locks.push_back({id, holding.device, holding.role, record.holds(holding.stage).term()});
    if (holding.position) sweep.points[std::get<railway::PointId>(holding.device)].holders.emplace_back(id, holding);
    if (const auto* crossing = std::get_if<railway::CrossingId>(&holding.device)) {
      sweep.roads[*crossing].holders.emplace_back(id, holding.stage);
    }
  }
  sweep.signals.at(entrance_of(route)).routes.push_back(id);
  sweep.routes.add(std::move(record));
}

Logic wire_under(Protocol protocol, const railway::Station& station, const WiringOptions& options) {
  Logic logic{.timing = options.timing, .routes = working_routes(station)};
  Sweep sweep{station, station.layout, logic, protocol, read_table(station.layout, logic.routes)};
  sweep.centre = sweep.wiring.add_object("interlocking");
  add_sources(sweep.wiring, logic, station.layout, options.operators);
  declare_equipment(sweep);
  declare_roads(sweep);
  for (const RouteId id : logic.routes.ids()) declare_route(sweep, id);

  update_image(sweep);
  read_roads(sweep);
  take_requests(sweep);
  decide(sweep);
  set_signals(sweep);
  set_points(sweep);
  set_roads(sweep);

  for (auto& [device, shown] : logic.devices) shown.object = sweep.centre;
  logic.model = sweep.wiring.finish();
  return logic;
}

}  // namespace

Logic wire(const railway::Station& station, const WiringOptions& options) {
  return wire_under(Protocol::usual, station, options);
}

Logic wire_strict(const railway::Station& station, const WiringOptions& options) {
  return wire_under(Protocol::strict, station, options);
}

std::vector<const runtime::Chart*> charts() {
  return {&ReservationChart::chart(),   &TenureChart::chart(),     &LatchChart::chart(),
          &OverrideChart::chart(),      &PointImageChart::chart(), &MotorChart::chart(),
          &SignalSettingChart::chart(), &RoadOrderChart::chart(),  &ProvingChart::chart()};
}

std::string prefix_of(const railway::Route& route) { return "route " + route.id + ": "; }

}  // namespace tappet::statecharts::functional
