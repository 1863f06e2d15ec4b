// point-locking: when a point may move, and where to.

#include "railway/walk.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

using railway::PointId;
using railway::Position;

/// The point, and those that move with it.
std::vector<PointId> group_of(const Plant& plant, PointId id) {
  std::vector<PointId> group{id};
  group.insert(group.end(), plant.layout.points[id].coupled.begin(), plant.layout.points[id].coupled.end());
  return group;
}

void define_freedom(Plant& plant, PointId id) {
  const std::vector<ClaimId>& claims = plant.claims_at[id];
  const Condition untrodden = plant.all(group_of(plant, id), [&](PointId each) {
    // A point outside any section can never be known to be clear.
    const auto section = section_of(plant.layout, each);
    return section ? plant.sections[*section].circuit.vacant : plant.wiring.constant(false);
  });
  const Condition not_relied_on = plant.all(
      claims, [&](ClaimId claim) { return !plant.locks[claim].state.locked && !plant.locks[claim].state.assumed; });
  plant.wiring.define(plant.points[id].movable, untrodden && not_relied_on && plant.in_use.at(id));
  plant.wiring.define(plant.points[id].unlocked,
                      plant.all(claims, [&](ClaimId claim) { return plant.locks[claim].state.free; }));
}

Condition wanted(Plant& plant, PointId id, Position position) {
  const Condition by_route = plant.any(plant.claims_at[id], [&](ClaimId claim_id) {
    const Claim& claim = plant.claims.claims[claim_id];
    if (claim.position != position) return plant.wiring.constant(false);
    return plant.locks[claim_id].state.granted && plant.routes[claim.route].setting;
  });

  const std::vector<PointId> group = group_of(plant, id);
  const Condition free = plant.all(group, [&](PointId each) {
    const PointParts& parts = plant.points[each];
    return parts.unlocked && parts.movable && parts.operable && !parts.machine.moving;
  });
  const Verb verb = position == Position::normal ? Verb::throw_normal : Verb::throw_reverse;
  const Condition by_operator =
      plant.any(group, [&](PointId each) { return plant.hear(plant.object_of(id), {verb, each}, free); });
  return (by_route || by_operator) && plant.points[id].movable;
}

void wire_point(Plant& plant, PointId id) {
  const PointParts& parts = plant.points[id];
  define_freedom(plant, id);
  const Condition faulty =
      drive_point(plant, id, parts, [&](Position position) { return wanted(plant, id, position); });
  const Condition moved_while_locked = plant.any(plant.claims_at[id], [&](ClaimId claim) {
    return plant.locks[claim].state.locked && !parts.lies(plant.claims.claims[claim].position.value());
  });
  plant.logic.devices.at(id).alarm = (faulty || moved_while_locked).term();
}

}  // namespace

void declare_points(Plant& plant) {
  for (const PointId id : plant.layout.points.ids()) {
    const ObjectId object = plant.object_of(id);
    const std::string words = plant.words(id);
    PointParts parts;
    parts.machine = plant.wiring.declare<PointChart>(object, "point", words);
    parts.movable = plant.wiring.declare(object, "movable", words + " is free to move");
    parts.unlocked = plant.wiring.declare(object, "unlocked", words + " is free of every route");
    parts.operable = plant.wiring.declare(object, "operable", words + " is in working order");
    plant.points.add(parts);
  }
}

void wire_points(Plant& plant) {
  for (const PointId id : plant.layout.points.ids()) wire_point(plant, id);
}

}  // namespace tappet::statecharts::geographic
