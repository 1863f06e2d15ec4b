// The nodes: a signal asks its box for the route that it is given, and lets one train go when the box answers.

#include <algorithm>
#include <set>

#include "railway/path.hpp"
#include "statecharts/signal_box/plant.hpp"

namespace tappet::statecharts::signal_box {
namespace {

/// The box has checked all this before it granted the pass. The signal checks it again, and goes on checking.
Condition proof_of(Plant& plant, RouteId id) {
  const railway::Route& row = plant.logic.routes[id];
  const Condition clear = plant.all(row.sections, [&](SectionId section) { return plant.circuits[section].clear; });
  const Condition locked = plant.all(listed_points(row), [&](railway::PointSetting setting) {
    const PointParts& point = plant.points[setting.point];
    return point.lies(setting.position) && point.locked.at(id);
  });
  const Condition protectors_at_stop =
      plant.all(row.held_signals, [&](railway::SignalId signal) { return plant.signals.at(signal).at_stop; });
  return plant.links[id].pass.granted && clear && locked && protectors_at_stop && unbarred(plant, id) &&
         !plant.signals.at(entrance_of(row)).lamp.failed;
}

std::set<ObjectId> needs_of(const Plant& plant, RouteId id) {
  const railway::Route& row = plant.logic.routes[id];
  std::set<ObjectId> objects{plant.object_of(entrance_of(row)), plant.box_of(id)};
  for (const SectionId section : row.sections) objects.insert(plant.object_of(section));
  for (const railway::PointSetting setting : listed_points(row)) objects.insert(plant.object_of(setting.point));
  for (const railway::SignalId signal : row.held_signals) objects.insert(plant.object_of(signal));
  return objects;
}

/// It adds the rest of the junction, the approach, and whatever takes part in handing the permit back.
std::set<ObjectId> footprint_of(const Plant& plant, RouteId id) {
  const railway::Route& row = plant.logic.routes[id];
  const Link& link = plant.network.links[id];
  const Box& box = plant.network.boxes[link.box];
  std::set<ObjectId> objects = needs_of(plant, id);
  const auto add = [&](Device device) { objects.insert(plant.object_of(device)); };
  std::ranges::for_each(box.junction, add);
  std::ranges::for_each(plant.signals.at(entrance_of(row)).approach, add);
  for (const RouteId other : box.routes) add(entrance_of(plant.logic.routes[other]));
  for (const railway::PointSetting setting : listed_points(row)) {
    if (const auto section = section_of(plant.layout, setting.point)) add(*section);
  }
  if (const auto* exit = std::get_if<railway::SignalId>(&row.exit)) add(*exit);
  for (const RouteId onward : plant.network.resources[link.resource].ways_out) {
    objects.insert(plant.box_of(onward));
    add(plant.logic.routes[onward].sections.front());
  }
  return objects;
}

void wire_node(Plant& plant, RouteId id) {
  const railway::Route& row = plant.logic.routes[id];
  const auto& [node, pass, grantable] = plant.links[id];
  const ObjectId signal = plant.object_of(entrance_of(row));
  const Duration bound = plant.logic.timing.reaction_bound();
  const auto order = [&](Verb verb, Condition permitted) { return plant.hear(signal, {verb, id}, permitted); };
  const auto timer = [&](const std::string& name, const std::string& meaning, Condition running, Duration delay) {
    return plant.timer(signal, name + " " + row.id, "route " + row.id + " " + meaning, running, delay);
  };

  const Condition proved = proof_of(plant, id);
  const Condition requested = order(Verb::set, grantable && ((node.idle && pass.ready) || (node.stopped && proved)));
  const Condition cancelled = order(Verb::cancel, node.asking || node.proceed || node.stopped);
  // A pass comes back as soon as it is known that no train relies on it, so an emergency release could do nothing.
  for (const Verb verb : {Verb::release, Verb::confirm_release}) {
    order(verb, plant.wiring.constant(false));
    plant.word_refusal({verb, id},
                       "this model has no emergency release, and frees a cancelled route only with its signal proved "
                       "at stop and its track vacant");
  }
  const Condition overdue =
      timer("asking time", "has been asking for too long", node.asking, plant.longest_setting(row));
  // An answer may be to the signal's life before a restart, and the points hear the box later than the signal does. So
  // the signal rests until every frame of the attempt, and every answer to one, is too old to be heard.
  const Condition rested = timer("resting time", "has outwaited every frame of its last attempt",
                                 node.withdrawing && pass.closed, 2 * bound);
  plant.wiring.connect<NodeChart>(
      node, {.requested = requested,
             .cancelled = cancelled,
             .ready = pass.ready,
             .feasible = grantable,
             .overdue = overdue,
             .proved = proved,
             .entered = plant.circuits[row.sections.front()].occupied,
             .finished = plant.signals.at(entrance_of(row)).secure && plant.vacant(plant.network.links[id].junction),
             .vouched = pass.in || pass.setting,
             .drained = rested});

  const std::set<ObjectId> needs = needs_of(plant, id);
  const std::set<ObjectId> footprint = footprint_of(plant, id);
  const Condition heard = plant.all(needs, [&](ObjectId object) { return plant.wiring.alive(object); });
  const Condition unreturned = awaits_permit(plant, id);
  plant.logic.route_indications.add(
      {.idle = (node.idle && !unreturned).term(),
       .setting = node.asking.term(),
       .proceed = node.proceed.term(),
       .stopped = node.stopped.term(),
       .releasing = (node.closing || node.withdrawing || (node.idle && unreturned)).term(),
       .settable = (pass.ready && grantable).term(),
       .feasible = grantable.term(),
       .proved = proved.term(),
       .reachable = (heard && unbarred(plant, id)).term(),
       .owner = signal,
       .needs = {needs.begin(), needs.end()},
       .footprint = {footprint.begin(), footprint.end()}});
}

}  // namespace

void wire_nodes(Plant& plant) {
  for (const RouteId route : plant.logic.routes.ids()) wire_node(plant, route);
}

}  // namespace tappet::statecharts::signal_box
