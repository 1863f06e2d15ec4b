#include "statecharts/geographic/geographic.hpp"

#include "railway/routes.hpp"
#include "railway/walk.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

void add_objects(Plant& plant) {
  for (const auto section : plant.layout.sections.ids()) plant.add_object_for(section);
  for (const auto point : plant.layout.points.ids()) plant.add_object_for(point);
  for (const auto signal : plant.layout.signals.ids()) {
    if (!plant.layout.signals[signal].automatic) plant.add_object_for(signal);
  }
  for (const auto crossing : plant.layout.crossings.ids()) plant.add_object_for(crossing);

  // line-end: the section at a line end is its arbiter, and admits trains as a signal would.
  for (const railway::Route& route : plant.logic.routes) {
    const auto* place = std::get_if<railway::PlaceId>(&route.entry);
    if (place == nullptr || plant.logic.devices.contains(*place)) continue;
    if (const auto section = section_at(plant.layout, *place)) {
      plant.logic.devices[*place].object = plant.object_of(*section);
    } else {
      plant.add_object_for(*place);
    }
  }
  add_control_points(plant);
}

}  // namespace

Plant::Plant(const railway::Station& wired, const WiringOptions& options)
    : Groundwork(wired, options), claims(claims_of(layout, logic.routes)) {
  for (const ClaimId claim : claims.claims.ids()) claims_at[claims.claims[claim].arbiter].push_back(claim);
}

std::string Plant::name(Device device, const std::string& part) const {
  const auto* signal = std::get_if<railway::SignalId>(&device);
  const bool shares =
      signal != nullptr ? layout.signals[*signal].automatic : std::holds_alternative<railway::PlaceId>(device);
  return shares ? device_element(layout, device).id + " " + part : part;
}

Logic wire(const railway::Station& station, const WiringOptions& options) {
  Plant plant(station, options);
  add_objects(plant);
  add_sources(plant.wiring, plant.logic, station.layout, options.operators);

  wire_sections(plant);
  declare_points(plant);
  declare_crossings(plant);
  declare_entrances(plant);
  declare_lines(plant);
  declare_routes(plant);
  declare_locks(plant);

  plant.wire_bars();
  wire_approaches(plant);
  wire_locks(plant);
  wire_routes(plant);
  wire_lines(plant);
  wire_points(plant);
  wire_crossings(plant);
  wire_lamps(plant);

  return plant.finish();
}

std::vector<const runtime::Chart*> charts() {
  return {&CommandChart::chart(), &BarChart::chart(),      &EmergencyChart::chart(),    &RouteChart::chart(),
          &LockChart::chart(),    &PassageChart::chart(),  &TrackCircuitChart::chart(), &PointChart::chart(),
          &LampChart::chart(),    &DecisionChart::chart(), &DirectionChart::chart(),    &BlockSignalChart::chart(),
          &CrossingChart::chart()};
}

}  // namespace tappet::statecharts::geographic
