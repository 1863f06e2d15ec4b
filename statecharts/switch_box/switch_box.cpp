#include "statecharts/switch_box/switch_box.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "railway/routes.hpp"
#include "railway/traffic/traffic.hpp"
#include "statecharts/switch_box/plant.hpp"

namespace tappet::statecharts::switch_box {
namespace {

Network network_of(const railway::Station& station, const Indexed<RouteId, railway::Route>& routes) {
  auto divided = divide(station.layout, routes);
  if (const auto* findings = std::get_if<std::vector<railway::Finding>>(&divided))
    throw InputError({station.file, findings->front().line}, findings->front().message);
  return std::get<Network>(std::move(divided));
}

/// Of a row, only the path counts. The rest of it guards against drivers who pass signals, and here none can.
void restate_routes(Plant& plant) {
  for (const RouteId id : plant.logic.routes.ids()) {
    railway::Route& row = plant.logic.routes[id];
    railway::Route restated{{row.id, row.name, row.line}, row.entry, row.exit};
    restated.crossings = row.crossings;
    const Leg& leg = plant.network.legs[id];
    for (const Stride& stride : leg.strides) {
      std::vector<railway::SectionId> sections = plant.network.zones[stride.zone].sections;
      if (leg.towards == Destination::a) std::ranges::reverse(sections);
      std::ranges::copy(sections, std::back_inserter(restated.sections));
      for (const PointOnPath& point : stride.points) restated.points.push_back(point.setting);
    }
    for (const RouteId other : plant.logic.routes.ids()) {
      if (other != id && plant.network.share_a_zone(id, other)) restated.conflicts.push_back(other);
    }
    row = std::move(restated);
  }
}

void add_objects(Plant& plant, std::size_t fleet) {
  for (const Box& box : plant.network.boxes) plant.boxes.add({plant.wiring.add_object(box.id)});
  for (std::size_t number = 1; number <= fleet; ++number) {
    const ObjectId object = add_object_like(plant.wiring, fmt::format("TCC{}", number));
    plant.logic.computers.add(object);
    plant.computers.add({object});
  }

  const auto house = [&](Device device, BoxId box) { plant.logic.devices[device].object = plant.object_of(box); };
  for (const Zone& zone : plant.network.zones) {
    for (const auto section : zone.sections) house(section, zone.keeper());
    for (const auto point : zone.points) house(point, zone.keeper());
    for (const auto crossing : zone.crossings) house(crossing, zone.keeper());
  }
  for (const auto& [limit, box] : plant.network.box_at) house(railway::device_of(limit), box);
}

}  // namespace

Plant::Plant(const railway::Station& wired, const WiringOptions& options)
    : Groundwork(wired, options), network(network_of(station, logic.routes)) {
  restate_routes(*this);
  add_objects(*this, std::max(railway::trains_for(layout), station.trains.size()));
  add_sources(wiring, logic, layout, options.operators);
  wire_bars();

  declare_equipment(*this);
  declare_directions(*this);
  declare_holdings(*this);
  declare_orders(*this);
  declare_computers(*this);

  wire_directions(*this);
  wire_holdings(*this);
  wire_equipment(*this);
  wire_orders(*this);
  wire_computers(*this);
}

Logic wire(const railway::Station& station, const WiringOptions& options) { return Plant(station, options).finish(); }

std::vector<const runtime::Chart*> charts() {
  return {&HoldingChart::chart(),
          &PostingChart::chart(),
          &SegmentChart::chart(),
          &ActionChart::chart(),
          &AssentChart::chart(),
          &BarrierChart::chart(),
          &LegChart::chart(),
          &BrakeChart::chart(),
          &geographic::CommandChart::chart(),
          &geographic::BarChart::chart(),
          &geographic::EmergencyChart::chart(),
          &geographic::PointChart::chart()};
}

std::vector<railway::Finding> objections(const railway::Station& station) {
  const auto divided = divide(station.layout, working_routes(station));
  const auto* findings = std::get_if<std::vector<railway::Finding>>(&divided);
  return findings != nullptr ? *findings : std::vector<railway::Finding>{};
}

}  // namespace tappet::statecharts::switch_box
