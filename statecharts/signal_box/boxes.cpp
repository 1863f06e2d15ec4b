// The boxes: when a pass is granted, and how the permit of a resource goes out and comes back.

#include <fmt/core.h>

#include "railway/path.hpp"
#include "statecharts/signal_box/plant.hpp"

namespace tappet::statecharts::signal_box {
namespace {

using railway::PointSetting;

/// A train has taken the pass.
Condition passing(Plant& plant, RouteId route) {
  return plant.links[route].pass.granted && plant.circuits[plant.logic.routes[route].sections.front()].occupied;
}

Condition occupied(Plant& plant, const Resource& resource) {
  return plant.any(resource.sections, [&](SectionId section) { return plant.circuits[section].occupied; });
}

/// What the next box says of the resource: that it has let the train go, and that it is heard and does not say so.
std::pair<Condition, Condition> wire_hand_back(Plant& plant, ResourceId id) {
  const Resource& resource = plant.network.resources[id];
  // Beyond a line end or buffer stop there is no box to ask, and the track circuits decide alone.
  if (resource.ways_out.empty() || !std::holds_alternative<railway::SignalId>(resource.end)) {
    return {plant.wiring.constant(true), plant.wiring.constant(true)};
  }
  const auto word =
      plant.wiring.declare<HandBackChart>(plant.box_of(resource.ways_out.front()), "hand-back " + resource.name,
                                          "the hand-back of resource " + resource.name);
  plant.wiring.connect<HandBackChart>(
      word, {.passing = plant.any(resource.ways_out, [&](RouteId route) { return passing(plant, route); }),
             .heard = plant.permits[id].reported || plant.permits[id].home});
  return {word.telling, word.quiet || word.told};
}

void wire_permit(Plant& plant, ResourceId id) {
  const Resource& resource = plant.network.resources[id];
  const Instance<PermitChart>& permit = plant.permits[id];
  const auto [telling, lowered] = wire_hand_back(plant, id);
  const Condition passes_in = plant.all(resource.ways_in, [&](RouteId route) { return plant.links[route].pass.in; });
  const Condition vacant = plant.vacant(resource.sections) && passes_in;
  plant.wiring.connect<PermitChart>(
      permit, {.entered = occupied(plant, resource) ||
                          plant.any(resource.ways_in, [&](RouteId route) { return passing(plant, route); }),
               .vacant = vacant,
               .telling = telling,
               .lowered = lowered,
               .abandoned = plant.timer(plant.boxes[resource.box].object, "abandoned " + resource.name,
                                        fmt::format("resource {} has been vacant for the release time", resource.name),
                                        permit.away && vacant, plant.settings.approach_release)});

  // Behind a train that has been handed back, the permit waits only for the release delay, as any section does.
  const Condition clear =
      plant.all(resource.sections, [&](SectionId section) { return plant.circuits[section].clear; });
  plant.outstanding.add(clear && passes_in && (permit.taken || (permit.reported && !lowered)));
}

void wire_pass(Plant& plant, RouteId id) {
  const railway::Route& row = plant.logic.routes[id];
  const Link& link = plant.network.links[id];
  const Box& box = plant.network.boxes[link.box];
  const LinkParts& parts = plant.links[id];
  const std::vector<PointSetting> points = listed_points(row);

  // The passes of a box run in turn, so of two that ask in one round the second sees the first.
  const Condition alone = plant.all(
      box.routes, [&](RouteId other) { return other == id ? !parts.pass.assumed : !plant.links[other].pass.out; });
  const Condition usable = plant.all(points, [&](PointSetting setting) {
    const PointParts& point = plant.points[setting.point];
    return point.lies(setting.position) || (point.movable && point.operable);
  });
  const Condition protectors_at_stop =
      plant.all(row.held_signals, [&](railway::SignalId signal) { return plant.signals.at(signal).at_stop; });
  plant.wiring.define(parts.grantable, alone && plant.permits[link.resource].home && plant.vacant(box.junction) &&
                                           plant.vacant(plant.network.resources[link.resource].sections) && usable &&
                                           protectors_at_stop && unbarred(plant, id));
  plant.wiring.connect<PassChart>(
      parts.pass,
      {.asked = parts.node.asking,
       .grantable = parts.grantable,
       .lined = plant.all(points, [&](PointSetting setting) { return plant.points[setting.point].lined.at(id); }),
       .withdrawn = parts.node.withdrawing,
       .idle = parts.node.idle});
}

/// One pass stands for all the locks of a route. A permit that is away from an empty resource shows as a lock too.
void indicate_locks(Plant& plant, RouteId id) {
  const railway::Route& row = plant.logic.routes[id];
  const Link& link = plant.network.links[id];
  const Resource& resource = plant.network.resources[link.resource];
  const Condition out = plant.links[id].pass.out;
  const auto lock = [&](Device device, Role role, Condition held) {
    plant.logic.locks.push_back({id, device, role, held.term()});
  };
  const Condition awaited = awaits_permit(plant, id);
  lock(entrance_of(row), Role::entry, out);
  for (const SectionId section : link.junction) lock(section, Role::path, out);
  for (const SectionId section : resource.sections) lock(section, Role::path, out || awaited);
  for (const PointSetting setting : row.points) lock(setting.point, Role::path, out);
  for (const PointSetting setting : row.flank_points) lock(setting.point, Role::flank, out);
  for (const railway::SignalId signal : row.held_signals) lock(signal, Role::held_at_stop, out);
}

}  // namespace

Condition unbarred(Plant& plant, RouteId route) {
  const railway::Route& row = plant.logic.routes[route];
  return plant.in_use.at(entrance_of(row)) &&
         plant.all(row.sections, [&](SectionId section) { return plant.in_use.at(section); }) &&
         plant.all(row.points, [&](PointSetting setting) { return plant.in_use.at(setting.point); });
}

// A permit does not remember which way its train came, so the first way in stands for all.
Condition awaits_permit(Plant& plant, RouteId route) {
  const ResourceId resource = plant.network.links[route].resource;
  return plant.network.resources[resource].ways_in.front() == route ? plant.outstanding[resource]
                                                                    : plant.wiring.constant(false);
}

void declare_boxes(Plant& plant) {
  runtime::Wiring& wiring = plant.wiring;
  for (BoxParts& box : plant.boxes) {
    box.at_rest = wiring.declare(box.object, "at rest", wiring.id_of(box.object) + " is at rest");
  }
  for (const Resource& resource : plant.network.resources) {
    plant.permits.add(wiring.declare<PermitChart>(plant.boxes[resource.box].object, "permit " + resource.name,
                                                  "the permit for resource " + resource.name));
  }
  for (const RouteId route : plant.logic.routes.ids()) {
    const railway::Route& row = plant.logic.routes[route];
    const ObjectId box = plant.box_of(route);
    plant.links.add(
        {wiring.declare<NodeChart>(plant.object_of(entrance_of(row)), "route " + row.id, "route " + row.id),
         wiring.declare<PassChart>(box, "pass " + row.id, "the pass for route " + row.id),
         wiring.declare(box, "grantable " + row.id, fmt::format("{} can grant route {}", wiring.id_of(box), row.id))});
  }
}

void wire_boxes(Plant& plant) {
  for (const ResourceId resource : plant.network.resources.ids()) wire_permit(plant, resource);
  for (const RouteId route : plant.logic.routes.ids()) {
    wire_pass(plant, route);
    indicate_locks(plant, route);
  }
  for (const BoxId id : plant.network.boxes.ids()) {
    const Box& box = plant.network.boxes[id];
    const Condition all_in = plant.all(box.routes, [&](RouteId route) { return plant.links[route].pass.in; });
    plant.wiring.define(plant.boxes[id].at_rest, all_in && plant.vacant(box.junction));
  }
}

}  // namespace tappet::statecharts::signal_box
