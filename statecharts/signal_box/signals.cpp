// The lamps of signals and line ends, and the evidence that no train can pass them.

#include "railway/routes.hpp"
#include "statecharts/signal_box/plant.hpp"

namespace tappet::statecharts::signal_box {
namespace {

using railway::SignalId;

/// Every section from which a train could be too near to stop. One that waits outside a line end has no momentum.
std::vector<SectionId> approach_sections(const Plant& plant, Device device) {
  const auto* signal = std::get_if<SignalId>(&device);
  if (signal == nullptr) return {};
  railway::Approach approach = braking_approach(plant, *signal);
  for (const railway::Approach::Behind& behind : approach.behind) {
    approach.near.insert(approach.near.end(), behind.beyond.begin(), behind.beyond.end());
  }
  return std::move(approach.near);
}

Condition any_node(Plant& plant, const SignalParts& parts, Condition Instance<NodeChart>::* state) {
  return plant.any(parts.routes, [&](RouteId route) { return plant.links[route].node.*state; });
}

}  // namespace

void declare_signals(Plant& plant) {
  for (const auto& [device, shown] : plant.logic.devices) {
    if (!std::holds_alternative<SignalId>(device) && !std::holds_alternative<railway::PlaceId>(device)) continue;
    declare_lamps(plant, device, "", plant.signals[device]);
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
  const auto cleared = [&](RouteId route) { return plant.links[route].node.proceed; };
  const auto at_proceed = [&](SignalId signal) { return plant.signals.at(signal).at_proceed; };
  for (const auto& [device, parts] : plant.signals) drive_lamps(plant, device, parts, cleared, at_proceed);
}

}  // namespace tappet::statecharts::signal_box
