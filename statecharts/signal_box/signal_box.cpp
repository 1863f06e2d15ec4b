#include "statecharts/signal_box/signal_box.hpp"

#include <algorithm>

#include "railway/conflicts.hpp"
#include "railway/routes.hpp"
#include "statecharts/signal_box/plant.hpp"

namespace tappet::statecharts::signal_box {
namespace {

void add_objects(Plant& plant) {
  for (const auto section : plant.layout.sections.ids()) plant.add_object_for(section);
  for (const auto point : plant.layout.points.ids()) plant.add_object_for(point);
  for (const auto signal : plant.layout.signals.ids()) plant.add_object_for(signal);
  // A line end is a node too, and admits trains as a signal would.
  for (const railway::Route& route : plant.logic.routes) {
    if (!plant.logic.devices.contains(entrance_of(route))) plant.add_object_for(entrance_of(route));
  }
  for (const Box& box : plant.network.boxes) {
    const Device first = entrance_of(plant.logic.routes[box.routes.front()]);
    plant.boxes.add({add_object_like(plant.wiring, "box-" + device_element(plant.layout, first).id)});
  }
}

/// A box lets one train through at a time, even where the table would allow two.
void add_conflicts_of_boxes(Plant& plant) {
  for (const Box& box : plant.network.boxes) {
    for (const RouteId route : box.routes) {
      railway::merge_into(plant.logic.routes[route].conflicts, box.routes);
      std::erase(plant.logic.routes[route].conflicts, route);
    }
  }
}

}  // namespace

Logic wire(const railway::Station& station, const WiringOptions& options) {
  Plant plant(station, options);
  add_conflicts_of_boxes(plant);
  add_objects(plant);
  add_sources(plant.wiring, plant.logic, station.layout, options.operators);

  wire_sections(plant);
  declare_points(plant);
  declare_signals(plant);
  declare_boxes(plant);

  // This is also the order in which an object's cells run, so that a reading reaches an output in the same round.
  plant.wire_bars();
  wire_boxes(plant);
  wire_points(plant);
  wire_approaches(plant);
  wire_nodes(plant);
  wire_lamps(plant);

  return plant.finish();
}

std::vector<const runtime::Chart*> charts() {
  return {&NodeChart::chart(), &PassChart::chart(), &PermitChart::chart(), &HandBackChart::chart()};
}

}  // namespace tappet::statecharts::signal_box
