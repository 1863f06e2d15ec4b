// The lamps of signals and line ends, and the evidence that no train can pass them.

#include "railway/block_line.hpp"
#include "railway/routes.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

using railway::SignalId;

void declare_entrance(Plant& plant, Device device) {
  EntranceParts& parts = plant.entrances[device];
  declare_lamps(plant, device, plant.name(device, ""), parts);
  parts.secure = plant.wiring.declare(plant.object_of(device), plant.name(device, "secure"),
                                      plant.words(device) + " is sure to stop every train");
}

/// No train is within braking distance, or only behind a signal that is itself sure to stop it.
Condition approach_clear(Plant& plant, Device device, std::vector<ObjectId>& read) {
  const auto* signal = std::get_if<SignalId>(&device);
  // A train that waits outside a line end has no momentum.
  if (signal == nullptr) return plant.wiring.constant(true);

  const railway::Approach approach = braking_approach(plant, *signal);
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
  const auto cleared = [&](RouteId route) { return plant.routes[route].proceed; };
  const auto at_proceed = [&](SignalId signal) { return plant.entrances.at(signal).at_proceed; };
  for (const auto& [device, parts] : plant.entrances) {
    if (!plant.block_signals.contains(device)) drive_lamps(plant, device, parts, cleared, at_proceed);
  }
}

}  // namespace tappet::statecharts::geographic
