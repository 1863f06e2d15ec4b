// The lamps of signals and line ends, and the evidence that no train can pass them.

#include "railway/routes.hpp"
#include "statecharts/signal_box/plant.hpp"

namespace tappet::statecharts::signal_box {
namespace {

using geographic::LampChart;
using railway::SignalId;

/// Every section from which a train could be too near to stop. One that waits outside a line end has no momentum.
std::vector<SectionId> approach_sections(const Plant& plant, Device device) {
  const auto* signal = std::get_if<SignalId>(&device);
  if (signal == nullptr) return {};
  const railway::Settings& settings = plant.settings;
  const railway::Metres reach = braking_distance(settings.line_speed, settings.braking) +
                                (settings.line_speed * (2 * plant.logic.timing.reaction_bound()));
  railway::Approach approach = approach_of(plant.station, *signal, reach);
  for (const railway::Approach::Behind& behind : approach.behind) {
    approach.near.insert(approach.near.end(), behind.beyond.begin(), behind.beyond.end());
  }
  return std::move(approach.near);
}

Condition any_node(Plant& plant, const SignalParts& parts, Condition Instance<NodeChart>::* state) {
  return plant.any(parts.routes, [&](RouteId route) { return plant.links[route].node.*state; });
}

/// What the lamps are asked to show: any proceed aspect, and clear rather than caution.
std::pair<Condition, Condition> aspect_wanted(Plant& plant, Device device, const SignalParts& parts) {
  const auto at_proceed = [&](SignalId signal) {
    return plant.signals.at(signal).lamp.permissive && plant.signals.at(signal).proceed_lit;
  };
  const auto* signal = std::get_if<SignalId>(&device);
  if (const auto main = signal != nullptr ? plant.layout.signals[*signal].repeats : std::nullopt) {
    return {at_proceed(*main) && plant.in_use.at(device), at_proceed(*main)};
  }
  return {any_node(plant, parts, &Instance<NodeChart>::proceed), plant.any(parts.routes, [&](RouteId route) {
            const auto* exit = std::get_if<SignalId>(&plant.logic.routes[route].exit);
            return exit != nullptr ? plant.links[route].node.proceed && at_proceed(*exit)
                                   : plant.wiring.constant(false);
          })};
}

}  // namespace

void declare_signals(Plant& plant) {
  for (const auto& [device, shown] : plant.logic.devices) {
    if (!std::holds_alternative<SignalId>(device) && !std::holds_alternative<railway::PlaceId>(device)) continue;
    const std::string words = plant.words(device);
    SignalParts& parts = plant.signals[device];
    parts.lamp = plant.wiring.declare<LampChart>(shown.object, "lamp", "the lamp of " + words);
    parts.proceed_lit = plant.sense(device, Line::proceed_lit);
    parts.at_stop =
        plant.wiring.wire(shown.object, "at stop", words + " is proved at stop",
                          plant.sense(device, Line::red_lit) && !parts.proceed_lit && !parts.lamp.permissive);
  }
  for (const RouteId route : plant.logic.routes.ids()) {
    plant.signals.at(entrance_of(plant.logic.routes[route])).routes.push_back(route);
  }
}

void wire_approaches(Plant& plant) {
  for (auto& [device, parts] : plant.signals) {
    if (parts.routes.empty()) continue;
    const ObjectId object = plant.object_of(device);
    const std::string words = plant.words(device);
    parts.approach = approach_sections(plant, device);
    const Condition waited = plant.timer(object, "release time", words + " has been at stop for the release time",
                                         parts.at_stop, plant.settings.approach_release);
    // Views of the sections differ in age, so one instant of "all clear" could miss a train between two of them.
    const Condition clear = plant.all(parts.approach, [&](SectionId section) { return plant.circuits[section].clear; });
    const Condition unapproached =
        plant.timer(object, "approach clear", words + " has been at stop with no train approaching",
                    parts.at_stop && clear, plant.logic.timing.reaction_bound());
    const Condition restarted = any_node(plant, parts, &Instance<NodeChart>::restarted);
    const Condition told =
        plant.wiring.wire(object, "trains stand", words + " is being told that all trains stand",
                          plant.hear(object, {Verb::confirm_standing, device}, parts.at_stop && restarted));

    // Once it holds, every later driver sees the stop aspect in time.
    parts.secure = plant.wiring.declare(object, "secure", words + " is sure to stop every train");
    plant.wiring.define(parts.secure, parts.at_stop && !any_node(plant, parts, &Instance<NodeChart>::proceed) &&
                                          (waited || unapproached || told || parts.secure));
  }
}

void wire_lamps(Plant& plant) {
  const Duration patience = 2 * plant.logic.timing.reaction_bound();
  for (const auto& [device, parts] : plant.signals) {
    const ObjectId object = plant.object_of(device);
    const std::string words = plant.words(device);
    const auto [wanted, next_at_proceed] = aspect_wanted(plant, device, parts);
    plant.wiring.connect<LampChart>(parts.lamp,
                                    {.wanted = wanted,
                                     .next_at_proceed = next_at_proceed,
                                     .lit = parts.proceed_lit,
                                     .overdue = plant.timer(object, "lighting time", words + " has failed to light",
                                                            parts.lamp.lighting, patience)});

    std::vector<Reliance> reliances;
    reliances.reserve(parts.routes.size());
    for (const RouteId route : parts.routes) {
      reliances.push_back({plant.links[route].node.proceed.variable(), plant.logic.route_indications[route].needs});
    }
    plant.logic.field.push_back({device, Line::show_proceed, parts.lamp.permissive.variable(), reliances});
    plant.logic.field.push_back({device, Line::show_clear, parts.lamp.clear.variable()});

    const Condition unproved = plant.timer(object, "lamp alarm", words + " has failed to show stop",
                                           !parts.lamp.permissive && !parts.at_stop, patience);
    DeviceIndications& shown = plant.logic.devices.at(device);
    shown.at_stop = parts.at_stop.term();
    shown.proceed = parts.proceed_lit.term();
    shown.clear_aspect = (parts.proceed_lit && parts.lamp.clear).term();
    shown.alarm = (unproved || parts.lamp.failed).term();
  }
}

}  // namespace tappet::statecharts::signal_box
