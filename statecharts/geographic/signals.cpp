// The lamps of signals and line ends, and the evidence that no train can pass them.

#include "railway/block_line.hpp"
#include "railway/routes.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

using railway::SignalId;

/// A buffer stop has no lamp, though a supplied table may start a route at one.
bool has_lamp(const Plant& plant, Device device) {
  const auto* place = std::get_if<railway::PlaceId>(&device);
  return place == nullptr || plant.layout.places[*place].kind == railway::PlaceKind::line_end;
}

void declare_entrance(Plant& plant, Device device) {
  runtime::Wiring& wiring = plant.wiring;
  const ObjectId object = plant.object_of(device);
  const std::string words = plant.words(device);
  EntranceParts& parts = plant.entrances[device];

  parts.lamp = wiring.declare<LampChart>(object, plant.name(device, "lamp"), "the lamp of " + words);
  parts.proceed_lit = has_lamp(plant, device) ? plant.sense(device, Line::proceed_lit) : parts.lamp.permissive;
  const Condition red_lit = has_lamp(plant, device) ? plant.sense(device, Line::red_lit) : wiring.constant(true);
  parts.at_stop = wiring.wire(object, plant.name(device, "at stop"), words + " is proved at stop",
                              red_lit && !parts.proceed_lit && !parts.lamp.permissive);
  parts.at_proceed = parts.lamp.permissive && parts.proceed_lit;
  parts.secure = wiring.declare(object, plant.name(device, "secure"), words + " is sure to stop every train");
}

/// No train is within braking distance, or only behind a signal that is itself sure to stop it.
Condition approach_clear(Plant& plant, Device device, std::vector<ObjectId>& read) {
  const auto* signal = std::get_if<SignalId>(&device);
  // A train that waits outside a line end has no momentum.
  if (signal == nullptr) return plant.wiring.constant(true);

  const railway::Settings& settings = plant.settings;
  const railway::Metres reach = braking_distance(settings.line_speed, settings.braking) +
                                (settings.line_speed * (2 * plant.logic.timing.reaction_bound()));
  const railway::Approach approach = approach_of(plant.station, *signal, reach);
  const auto clear = [&](railway::SectionId section) {
    read.push_back(plant.object_of(section));
    return plant.sections[section].circuit.clear;
  };
  return plant.all(approach.near, clear) && plant.all(approach.behind, [&](const railway::Approach::Behind& behind) {
    read.push_back(plant.object_of(behind.signal));
    return plant.entrances.at(behind.signal).secure || plant.all(behind.beyond, clear);
  });
}

Condition confirmed_standing(Plant& plant, Device device, const EntranceParts& parts) {
  const ObjectId object = plant.object_of(device);
  const Condition restarted = plant.any(parts.routes, [&](RouteId route) { return plant.routes[route].restarted; });
  const Condition sweeping = plant.any(parts.routes, [&](RouteId route) { return plant.routes[route].sweeping; });
  const Condition waiting = parts.at_stop && (restarted || sweeping);
  const Condition told = plant.hear(object, {Verb::confirm_standing, device}, waiting);
  const Condition confirmed = plant.wiring.declare(object, plant.name(device, "trains stand"),
                                                   plant.words(device) + " has been told that all trains stand");
  // It speaks of the trains of that moment, and lapses once the signal has recovered or cleared.
  plant.wiring.define(confirmed, waiting && (told || confirmed));
  return confirmed;
}

/// What the lamps are asked to show: any proceed aspect, and clear rather than caution.
std::pair<Condition, Condition> aspect_wanted(Plant& plant, Device device, const EntranceParts& parts) {
  const auto* signal = std::get_if<SignalId>(&device);
  if (signal != nullptr && plant.layout.signals[*signal].repeats) {
    const Condition main = plant.entrances.at(*plant.layout.signals[*signal].repeats).at_proceed;
    return {main && plant.in_use.at(device), main};
  }
  return {plant.any(parts.routes, [&](RouteId route) { return plant.routes[route].proceed; }),
          plant.any(parts.routes, [&](RouteId route) {
            const auto* exit = std::get_if<SignalId>(&plant.logic.routes[route].exit);
            if (exit == nullptr) return plant.wiring.constant(false);
            return plant.routes[route].proceed && plant.entrances.at(*exit).at_proceed;
          })};
}

}  // namespace

void declare_entrances(Plant& plant) {
  for (const auto& [device, shown] : plant.logic.devices) {
    const auto* signal = std::get_if<SignalId>(&device);
    if (signal != nullptr ? !plant.layout.signals[*signal].automatic
                          : std::holds_alternative<railway::PlaceId>(device)) {
      declare_entrance(plant, device);
    }
  }
  for (const RouteId route : plant.logic.routes.ids()) {
    if (is_automatic(plant.layout, plant.logic.routes[route])) continue;
    plant.entrances.at(entrance_of(plant.logic.routes[route])).routes.push_back(route);
  }
}

void wire_approaches(Plant& plant) {
  runtime::Wiring& wiring = plant.wiring;
  for (auto& [device, parts] : plant.entrances) {
    if (plant.block_signals.contains(device)) continue;
    if (parts.routes.empty()) {
      wiring.define(parts.secure, parts.at_stop);
      continue;
    }
    const ObjectId object = plant.object_of(device);
    const std::string words = plant.words(device);
    parts.waited =
        wiring.timer(object, plant.name(device, "release time"), words + " has been at stop for the release time",
                     parts.at_stop, plant.rounds(plant.settings.approach_release));
    // Views of the sections differ in age, so one instant of "all clear" could miss a train between two of them.
    const Condition unapproached = wiring.timer(
        object, plant.name(device, "approach clear"), words + " has been at stop with no train approaching",
        parts.at_stop && approach_clear(plant, device, parts.approach), plant.logic.timing.reaction_rounds());
    // approach-locking. Once it holds, every later driver sees the stop aspect in time.
    wiring.define(parts.secure, parts.at_stop && (parts.waited || unapproached || parts.secure));
    parts.confirmed = confirmed_standing(plant, device, parts);
  }
}

void wire_lamps(Plant& plant) {
  runtime::Wiring& wiring = plant.wiring;
  const runtime::Rounds patience = plant.rounds(2 * plant.logic.timing.reaction_bound());
  for (const auto& [device, parts] : plant.entrances) {
    if (plant.block_signals.contains(device)) continue;
    const ObjectId object = plant.object_of(device);
    const std::string words = plant.words(device);
    const auto [wanted, next_at_proceed] = aspect_wanted(plant, device, parts);
    wiring.connect<LampChart>(parts.lamp,
                              {.wanted = wanted,
                               .next_at_proceed = next_at_proceed,
                               .lit = parts.proceed_lit,
                               .overdue = wiring.timer(object, plant.name(device, "lighting time"),
                                                       words + " has failed to light", parts.lamp.lighting, patience)});
    if (has_lamp(plant, device)) {
      std::vector<Reliance> reliances;
      reliances.reserve(parts.routes.size());
      for (const RouteId route : parts.routes) {
        reliances.push_back({plant.routes[route].proceed.variable(), plant.logic.route_indications[route].needs});
      }
      plant.logic.field.push_back({device, Line::show_proceed, parts.lamp.permissive.variable(), reliances});
      plant.logic.field.push_back({device, Line::show_clear, parts.lamp.clear.variable()});
    }

    const Condition unproved =
        wiring.timer(object, plant.name(device, "lamp alarm"), words + " has failed to show stop",
                     !parts.lamp.permissive && !parts.at_stop, patience);
    DeviceIndications& shown = plant.logic.devices.at(device);
    shown.at_stop = parts.at_stop.term();
    shown.proceed = parts.proceed_lit.term();
    shown.clear_aspect = (parts.proceed_lit && parts.lamp.clear).term();
    shown.alarm = (unproved || parts.lamp.failed).term();
  }
}

}  // namespace tappet::statecharts::geographic
