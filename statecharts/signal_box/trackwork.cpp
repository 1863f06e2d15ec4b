// Track circuits, and points. A point holds no lock: it moves only while it hears from its box that it may.

#include <fmt/core.h>

#include "railway/path.hpp"
#include "statecharts/signal_box/plant.hpp"

namespace tappet::statecharts::signal_box {
namespace {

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
  const PointParts& parts = plant.points[id];
  plant.wiring.define(parts.movable, free_to_move(plant, id));
  const Condition faulty =
      drive_point(plant, id, parts, [&](Position position) { return wanted(plant, id, position); });

  // Views never go back in time. So a point that has seen the pass granted will hear no older order to move.
  Condition disturbed = plant.wiring.constant(false);
  for (const auto& [route, position] : parts.wanted_by) {
    const Instance<PassChart>& pass = plant.links[route].pass;
    plant.wiring.define(parts.lined.at(route), pass.setting && parts.lies(position));
    plant.wiring.define(parts.locked.at(route), pass.granted && parts.lies(position));
    disturbed = disturbed || (pass.granted && !parts.lies(position));
  }
  plant.logic.devices.at(id).alarm = (faulty || (disturbed && plant.wiring.alive(plant.object_of(id)))).term();
}

}  // namespace

void wire_sections(Plant& plant) {
  for (const SectionId id : plant.layout.sections.ids())
    plant.circuits.add(wire_track_circuit(plant, id, std::nullopt));
}

void declare_points(Plant& plant) {
  for (const PointId id : plant.layout.points.ids()) {
    const ObjectId object = plant.object_of(id);
    const std::string words = plant.words(id);
    PointParts parts;
    parts.machine = plant.wiring.declare<geographic::PointChart>(object, "point", words);
    parts.movable = plant.wiring.declare(object, "movable", words + " is free to move");
    parts.operable = plant.wiring.declare(object, "operable", words + " is in working order");
    plant.points.add(std::move(parts));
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
