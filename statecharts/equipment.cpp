#include "statecharts/equipment.hpp"

namespace tappet::statecharts {
namespace {

/// A buffer stop has no lamp, though a supplied table may start a route at one.
bool has_lamp(const railway::Layout& layout, Device device) {
  const auto* place = std::get_if<railway::PlaceId>(&device);
  return place == nullptr || layout.places[*place].kind == railway::PlaceKind::line_end;
}

/// What the lamps are asked to show: any proceed aspect, and clear rather than caution.
std::pair<Condition, Condition> aspect_wanted(Groundwork& plant, Device device, const Lamps& lamps,
                                              const std::function<Condition(RouteId)>& cleared,
                                              const std::function<Condition(railway::SignalId)>& at_proceed) {
  const auto* signal = std::get_if<railway::SignalId>(&device);
  if (signal != nullptr && plant.layout.signals[*signal].repeats) {
    const Condition main = at_proceed(*plant.layout.signals[*signal].repeats);
    return {main && plant.in_use.at(device), main};
  }
  return {plant.any(lamps.routes, cleared), plant.any(lamps.routes, [&](RouteId route) {
            const auto* exit = std::get_if<railway::SignalId>(&plant.logic.routes[route].exit);
            return exit != nullptr ? cleared(route) && at_proceed(*exit) : plant.wiring.constant(false);
          })};
}

}  // namespace

runtime::Instance<geographic::TrackCircuitChart> wire_track_circuit(Groundwork& plant, railway::SectionId id,
                                                                    std::optional<Duration> time_to_stand) {
  const ObjectId object = plant.object_of(id);
  const std::string words = plant.words(id);
  const Condition clear = plant.sense(id, Line::clear);
  const Condition occupied = plant.sense(id, Line::occupied);
  const auto circuit = plant.wiring.declare<geographic::TrackCircuitChart>(object, "track circuit", words);
  const Condition delay_over = plant.timer(object, "release delay", words + " has been clear for the release delay",
                                           clear && !occupied, plant.settings.release_delay);
  const Condition stand_over =
      time_to_stand ? plant.timer(object, "standing time", words + " has been occupied for the overlap release time",
                                  occupied, *time_to_stand)
                    : plant.wiring.constant(false);
  plant.wiring.connect<geographic::TrackCircuitChart>(
      circuit, {.clear = clear, .occupied = occupied, .delay_over = delay_over, .stand_over = stand_over});

  DeviceIndications& shown = plant.logic.devices.at(id);
  shown.clear = circuit.clear.term();
  shown.occupied = circuit.occupied.term();
  return circuit;
}

Condition drive_point(Groundwork& plant, railway::PointId id, const PointMachine& point,
                      const std::function<Condition(railway::Position)>& wanted) {
  const ObjectId object = plant.object_of(id);
  const std::string words = plant.words(id);
  const auto& machine = point.machine;

  const Condition settled = plant.timer(object, "settling time", words + " has settled since it was last in control",
                                        machine.out_of_control, plant.logic.timing.reaction_bound());
  plant.wiring.connect<geographic::PointChart>(
      machine, {.to_normal = wanted(railway::Position::normal),
                .to_reverse = wanted(railway::Position::reverse),
                .detected_normal = plant.sense(id, Line::detected_normal),
                .detected_reverse = plant.sense(id, Line::detected_reverse),
                .settled = settled,
                .timed_out = plant.timer(object, "throw time", words + " has been moving for too long", machine.moving,
                                         plant.settings.point_timeout)});
  plant.wiring.define(point.operable, settled || (!machine.failed && !machine.lost && !machine.starting));

  plant.logic.field.push_back({id, Line::drive_normal, machine.moving_normal.variable()});
  plant.logic.field.push_back({id, Line::drive_reverse, machine.moving_reverse.variable()});
  DeviceIndications& shown = plant.logic.devices.at(id);
  shown.normal = machine.normal.term();
  shown.reverse = machine.reverse.term();
  shown.moving = machine.moving.term();
  return machine.lost || machine.failed || (machine.starting && settled);
}

void declare_lamps(Groundwork& plant, Device device, const std::string& prefix, Lamps& lamps) {
  const ObjectId object = plant.object_of(device);
  const std::string words = plant.words(device);
  const bool real = has_lamp(plant.layout, device);

  lamps.prefix = prefix;
  lamps.lamp = plant.wiring.declare<geographic::LampChart>(object, prefix + "lamp", "the lamp of " + words);
  lamps.proceed_lit = real ? plant.sense(device, Line::proceed_lit) : lamps.lamp.permissive;
  const Condition red_lit = real ? plant.sense(device, Line::red_lit) : plant.wiring.constant(true);
  lamps.at_stop = plant.wiring.wire(object, prefix + "at stop", words + " is proved at stop",
                                    red_lit && !lamps.proceed_lit && !lamps.lamp.permissive);
  lamps.at_proceed = lamps.lamp.permissive && lamps.proceed_lit;
}

void drive_lamps(Groundwork& plant, Device device, const Lamps& lamps, const std::function<Condition(RouteId)>& cleared,
                 const std::function<Condition(railway::SignalId)>& at_proceed) {
  const ObjectId object = plant.object_of(device);
  const std::string words = plant.words(device);
  const Duration patience = 2 * plant.logic.timing.reaction_bound();

  const auto [wanted, next_at_proceed] = aspect_wanted(plant, device, lamps, cleared, at_proceed);
  const Condition overdue = plant.timer(object, lamps.prefix + "lighting time", words + " has failed to light",
                                        lamps.lamp.lighting, patience);
  plant.wiring.connect<geographic::LampChart>(
      lamps.lamp, {.wanted = wanted, .next_at_proceed = next_at_proceed, .lit = lamps.proceed_lit, .overdue = overdue});
  if (has_lamp(plant.layout, device)) {
    std::vector<Reliance> reliances;
    reliances.reserve(lamps.routes.size());
    for (const RouteId route : lamps.routes) {
      reliances.push_back({cleared(route).variable(), plant.logic.route_indications[route].needs});
    }
    plant.logic.field.push_back({device, Line::show_proceed, lamps.lamp.permissive.variable(), reliances});
    plant.logic.field.push_back({device, Line::show_clear, lamps.lamp.clear.variable()});
  }

  const Condition unproved = plant.timer(object, lamps.prefix + "lamp alarm", words + " has failed to show stop",
                                         !lamps.lamp.permissive && !lamps.at_stop, patience);
  DeviceIndications& shown = plant.logic.devices.at(device);
  shown.at_stop = lamps.at_stop.term();
  shown.proceed = lamps.proceed_lit.term();
  shown.clear_aspect = (lamps.proceed_lit && lamps.lamp.clear).term();
  shown.alarm = (unproved || lamps.lamp.failed).term();
}

railway::Approach braking_approach(const Groundwork& plant, railway::SignalId signal) {
  const railway::Settings& settings = plant.settings;
  const railway::Metres reach = braking_distance(settings.line_speed, settings.braking) +
                                (settings.line_speed * (2 * plant.logic.timing.reaction_bound()));
  return approach_of(plant.layout, plant.main_signals, signal, reach);
}

}  // namespace tappet::statecharts
