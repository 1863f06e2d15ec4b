// Track circuits, and points. A point holds no lock: it moves only while it hears from its box that it may.

#include <fmt/core.h>

#include "railway/path.hpp"
#include "statecharts/signal_box/plant.hpp"

namespace tappet::statecharts::signal_box {
namespace {

using geographic::PointChart;
using geographic::TrackCircuitChart;
using railway::PointId;
using railway::Position;

/// The point, and those that move with it.
std::vector<PointId> group_of(const Plant& plant, PointId id) {
  std::vector<PointId> group = plant.layout.points[id].coupled;
  group.push_back(id);
  return group;
}

Condition free_to_move(Plant& plant, PointId id) {
  const Condition untrodden = plant.all(group_of(plant, id), [&](PointId each) {
    const auto section = section_of(plant.layout, each);
    return section ? plant.circuits[*section].vacant : plant.wiring.constant(false);
  });
  return untrodden && plant.in_use.at(id) && plant.all(plant.points[id].wanted_by, [&](const auto& want) {
    const Instance<PassChart>& pass = plant.links[want.first].pass;
    return pass.in || pass.setting;
  });
}

Condition wanted(Plant& plant, PointId id, Position position) {
  const PointParts& parts = plant.points[id];
  const Condition by_box = plant.any(parts.wanted_by, [&](const auto& want) {
    return want.second == position ? plant.links[want.first].pass.setting : plant.wiring.constant(false);
  });

  const std::vector<PointId> group = group_of(plant, id);
  const Condition at_rest = plant.all(
      parts.wanted_by, [&](const auto& want) { return plant.boxes[plant.network.links[want.first].box].at_rest; });
  const Condition free = at_rest && plant.all(group, [&](PointId each) {
    return plant.points[each].movable && plant.points[each].operable && !plant.points[each].machine.moving;
  });
  const Verb verb = position == Position::normal ? Verb::throw_normal : Verb::throw_reverse;
  const Condition by_operator =
      plant.any(group, [&](PointId each) { return plant.hear(plant.object_of(id), {verb, each}, free); });
  return (by_box || by_operator) && parts.movable;
}

void wire_point(Plant& plant, PointId id) {
  const ObjectId object = plant.object_of(id);
  const std::string words = plant.words(id);
  const PointParts& parts = plant.points[id];
  const Instance<PointChart>& machine = parts.machine;

  plant.wiring.define(parts.movable, free_to_move(plant, id));
  const Condition settled = plant.timer(object, "settling time", words + " has settled since it was last in control",
                                        machine.out_of_control, plant.logic.timing.reaction_bound());
  plant.wiring.connect<PointChart>(
      machine, {.to_normal = wanted(plant, id, Position::normal),
                .to_reverse = wanted(plant, id, Position::reverse),
                .detected_normal = plant.sense(id, Line::detected_normal),
                .detected_reverse = plant.sense(id, Line::detected_reverse),
                .settled = settled,
                .timed_out = plant.timer(object, "throw time", words + " has been moving for too long", machine.moving,
                                         plant.settings.point_timeout)});
  plant.wiring.define(parts.operable, settled || (!machine.failed && !machine.lost && !machine.starting));

  // Views never go back in time. So a point that has seen the pass granted will hear no older order to move.
  Condition disturbed = plant.wiring.constant(false);
  for (const auto& [route, position] : parts.wanted_by) {
    const Instance<PassChart>& pass = plant.links[route].pass;
    plant.wiring.define(parts.lined.at(route), pass.setting && parts.lies(position));
    plant.wiring.define(parts.locked.at(route), pass.granted && parts.lies(position));
    disturbed = disturbed || (pass.granted && !parts.lies(position));
  }

  plant.logic.field.push_back({id, Line::drive_normal, machine.moving_normal.variable()});
  plant.logic.field.push_back({id, Line::drive_reverse, machine.moving_reverse.variable()});
  DeviceIndications& shown = plant.logic.devices.at(id);
  shown.normal = machine.normal.term();
  shown.reverse = machine.reverse.term();
  shown.moving = machine.moving.term();
  shown.alarm =
      (machine.lost || machine.failed || (machine.starting && settled) || (disturbed && plant.wiring.alive(object)))
          .term();
}

}  // namespace

void wire_sections(Plant& plant) {
  for (const SectionId id : plant.layout.sections.ids()) {
    const ObjectId object = plant.object_of(id);
    const std::string words = plant.words(id);
    const Condition clear = plant.sense(id, Line::clear);
    const Condition occupied = plant.sense(id, Line::occupied);
    const auto circuit = plant.wiring.declare<TrackCircuitChart>(object, "track circuit", words);
    plant.wiring.connect<TrackCircuitChart>(
        circuit, {.clear = clear,
                  .occupied = occupied,
                  .delay_over = plant.timer(object, "release delay", words + " has been clear for the release delay",
                                            clear && !occupied, plant.settings.release_delay),
                  .stand_over = plant.wiring.constant(false)});
    plant.logic.devices.at(id).clear = circuit.clear.term();
    plant.logic.devices.at(id).occupied = circuit.occupied.term();
    plant.circuits.add(circuit);
  }
}

void declare_points(Plant& plant) {
  for (const PointId id : plant.layout.points.ids()) {
    const ObjectId object = plant.object_of(id);
    const std::string words = plant.words(id);
    plant.points.add({.machine = plant.wiring.declare<PointChart>(object, "point", words),
                      .movable = plant.wiring.declare(object, "movable", words + " is free to move"),
                      .operable = plant.wiring.declare(object, "operable", words + " is in working order")});
  }
  for (const RouteId route : plant.logic.routes.ids()) {
    const std::string& id = plant.logic.routes[route].id;
    for (const railway::PointSetting setting : listed_points(plant.logic.routes[route])) {
      PointParts& parts = plant.points[setting.point];
      if (!parts.wanted_by.emplace(route, setting.position).second) continue;
      const auto answer = [&](std::string_view word) {
        return plant.wiring.declare(plant.object_of(setting.point), fmt::format("{} for {}", word, id),
                                    fmt::format("{} is {} for route {}", plant.words(setting.point), word, id));
      };
      parts.lined[route] = answer("lined");
      parts.locked[route] = answer("locked");
    }
  }
}

void wire_points(Plant& plant) {
  for (const PointId id : plant.layout.points.ids()) wire_point(plant, id);
}

}  // namespace tappet::statecharts::signal_box
