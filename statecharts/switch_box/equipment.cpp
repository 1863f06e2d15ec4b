// What a box works by itself: its sensors, its points and its level crossings.

#include "statecharts/switch_box/plant.hpp"

namespace tappet::statecharts::switch_box {
namespace {

using railway::Position;

Condition throw_wanted(Plant& plant, ZoneId area, railway::PointSetting setting) {
  const Zone& zone = plant.network.zones[area];
  const HoldingId lock = zone.holding[Destination::a];
  const PointParts& point = plant.points[setting.point];
  const Condition movable = vacant(plant, area) && plant.in_use.at(setting.point);
  const Condition by_train = plant.any(plant.computers.ids(), [&](CabId cab) {
    return plant.grants[lock][cab].state.granted &&
           plant.computers[cab].wants[setting.point][index_of(setting.position)];
  });
  const Verb verb = setting.position == Position::normal ? Verb::throw_normal : Verb::throw_reverse;
  const Condition by_operator = plant.hear(
      zone.keeper(), {verb, setting.point},
      unheld(plant, lock) && movable && !plant.boxes[zone.keeper()].action && point.operable && !point.machine.moving);
  return (by_train || by_operator) && movable;
}

/// It is detected against a leg on which a train has had authority, so something has moved it from outside.
Condition moved_while_locked(Plant& plant, railway::PointId id) {
  return plant.any(plant.logic.routes.ids(), [&](RouteId route) {
    return plant.any(plant.logic.routes[route].points, [&](railway::PointSetting setting) {
      if (setting.point != id) return plant.wiring.constant(false);
      return plant.points[id].lies(opposite(setting.position)) &&
             plant.any(plant.computers,
                       [&](const ComputerParts& computer) { return computer.legs[route].state.committed; });
    });
  });
}

void wire_point(Plant& plant, ZoneId area, railway::PointId id) {
  runtime::Wiring& wiring = plant.wiring;
  DeviceIndications& shown = plant.logic.devices.at(id);
  const std::string words = words_for(plant.layout, id);
  const PointParts& parts = plant.points[id];
  const auto& machine = parts.machine;

  const Condition settled =
      wiring.timer(shown.object, words + " settling time", words + " has settled since it was last in control",
                   machine.out_of_control, plant.logic.timing.reaction_rounds());
  wiring.connect<geographic::PointChart>(
      machine, {.to_normal = throw_wanted(plant, area, {id, Position::normal}),
                .to_reverse = throw_wanted(plant, area, {id, Position::reverse}),
                .detected_normal = parts.detected[index_of(Position::normal)],
                .detected_reverse = parts.detected[index_of(Position::reverse)],
                .settled = settled,
                .timed_out = wiring.timer(shown.object, words + " throw time", words + " has been moving for too long",
                                          machine.moving, plant.rounds(plant.settings.point_timeout))});
  wiring.define(parts.operable, settled || !machine.out_of_control);

  plant.logic.field.push_back({id, Line::drive_normal, machine.moving_normal.variable()});
  plant.logic.field.push_back({id, Line::drive_reverse, machine.moving_reverse.variable()});
  shown.normal = machine.normal.term();
  shown.reverse = machine.reverse.term();
  shown.moving = machine.moving.term();
  shown.alarm =
      (machine.lost || machine.failed || (machine.starting && settled) || moved_while_locked(plant, id)).term();
}

void wire_crossing(Plant& plant, ZoneId area, railway::CrossingId id) {
  DeviceIndications& shown = plant.logic.devices.at(id);
  const std::string words = words_for(plant.layout, id);
  const Instance<BarrierChart>& barrier = plant.crossings[id].barrier;
  const CrossingInputs& reads = plant.crossings[id].reads;
  const railway::Settings& settings = plant.settings;
  const auto timer = [&](const char* name, const char* meaning, Condition running, runtime::Rounds delay) {
    return plant.wiring.timer(shown.object, words + name, words + meaning, running, delay);
  };

  // No train may start towards a road that has been closed for too long, so the closure must end and begin anew.
  const Condition late =
      timer(" lateness", " is known by every train to be overdue", !reads.in_time, plant.round_trip());
  const HoldingId lock = plant.network.zones[area].holding[Destination::a];
  const Condition wanted = plant.any(plant.computers.ids(), [&](CabId cab) {
    const ComputerParts& computer = plant.computers[cab];
    return !plant.grants[lock][cab].state.free && !(late && computer.halted && computer.off_road[id]);
  });
  const Condition warned =
      timer(" warning time", " has shown its lights for the warning time", barrier.barred && reads.lit,
            plant.rounds(settings.crossing_warning + plant.logic.timing.reaction_bound()));
  plant.wiring.connect<BarrierChart>(barrier, {.wanted = wanted,
                                               .proved = warned && reads.down,
                                               .clear = reads.up && !reads.lit,
                                               .rested = timer(" open time", " has been open for long enough",
                                                               barrier.open, plant.rounds(settings.road_open))});
  const Condition failed =
      timer(" failure", " has not obeyed in time", barrier.closing || barrier.opening || (barrier.open && !reads.up),
            plant.rounds(settings.crossing_warning + settings.barrier_timeout + plant.logic.timing.reaction_bound()));

  plant.logic.field.push_back({id, Line::open_road, barrier.released.variable()});
  shown.road_open = (barrier.open && !failed).term();
  shown.road_closing = (barrier.closing && !failed).term();
  shown.road_closed = barrier.closed.term();
  shown.road_opening = (barrier.opening && !failed).term();
  shown.overdue = (barrier.barred && !reads.in_time).term();
  shown.alarm = failed.term();
}

}  // namespace

Condition vacant(Plant& plant, ZoneId zone) {
  return plant.all(plant.network.zones[zone].sections, [&](railway::SectionId id) { return plant.clear[id]; });
}

Condition unbarred(Plant& plant, ZoneId id) {
  const Zone& zone = plant.network.zones[id];
  const auto in_use = [&](Device device) { return plant.in_use.at(device); };
  return plant.all(zone.sections, in_use) && plant.all(zone.points, in_use) && plant.all(zone.crossings, in_use);
}

void declare_equipment(Plant& plant) {
  for (const railway::SectionId id : plant.layout.sections.ids()) {
    DeviceIndications& shown = plant.logic.devices.at(id);
    const Condition clear = plant.sense(id, Line::clear);
    const Condition occupied = plant.sense(id, Line::occupied);
    const std::string words = words_for(plant.layout, id);
    plant.clear.add(plant.wiring.declare(shown.object, words + " clear", words + " is clear"));
    plant.wiring.define(plant.clear[id], clear && !occupied);
    shown.clear = plant.clear[id].term();
    shown.occupied = occupied.term();
  }
  for (const railway::PointId id : plant.layout.points.ids()) {
    const ObjectId object = plant.logic.devices.at(id).object;
    const std::string words = words_for(plant.layout, id);
    plant.points.add({{plant.wiring.declare<geographic::PointChart>(object, words, words),
                       plant.wiring.declare(object, words + " operable", words + " is in working order")},
                      {plant.sense(id, Line::detected_normal), plant.sense(id, Line::detected_reverse)}});
  }
  for (const railway::CrossingId id : plant.layout.crossings.ids()) {
    const ObjectId object = plant.logic.devices.at(id).object;
    const std::string words = words_for(plant.layout, id);
    const CrossingInputs reads = add_crossing_inputs(plant.wiring, plant.logic, plant.layout, object, id);
    plant.crossings.add(
        {plant.wiring.declare<BarrierChart>(object, words, words), reads,
         plant.wiring.wire(object, words + " timely", words + " is within its closure limit", reads.in_time)});
  }
}

void wire_equipment(Plant& plant) {
  for (const ZoneId area : plant.network.zones.ids()) {
    for (const railway::PointId point : plant.network.zones[area].points) wire_point(plant, area, point);
    for (const railway::CrossingId crossing : plant.network.zones[area].crossings) wire_crossing(plant, area, crossing);
  }
}

}  // namespace tappet::statecharts::switch_box
