// The command layer: how an object hears orders and bars.

#include <fmt/core.h>

#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {

Condition hear(Plant& plant, ObjectId object, const Order& order, Condition permitted) {
  runtime::Wiring& wiring = plant.wiring;
  const std::string words = words_for(plant.layout, plant.logic.routes, order);

  std::vector<std::pair<CommandLine*, Instance<CommandChart>>> lines;
  for (Source* source : sources_of(plant.logic)) {
    const auto found = source->commands.find(order);
    if (found == source->commands.end()) continue;
    const std::string& from = wiring.id_of(source->object);
    const Condition raised = wiring.condition(Term(found->second.raised));
    const auto machine = wiring.declare<CommandChart>(object, fmt::format("{}, from {}", words, from),
                                                      fmt::format("the order of {} to {}", from, words));
    wiring.connect<CommandChart>(machine, {.raised = raised, .lowered = wiring.alive(source->object) && !raised});
    lines.emplace_back(&found->second, machine);
  }

  const Condition fired = plant.any(lines, [](const auto& line) { return line.second.fired; });
  const Condition answering = plant.any(lines, [](const auto& line) { return line.second.acknowledged; });
  const Condition accepted = wiring.declare(object, words + ", accepted", "the order to " + words + " is accepted");
  wiring.define(accepted, (fired && permitted) || (answering && accepted && !fired));

  for (const auto& [line, machine] : lines) {
    // Coupled points all hear one order, and it counts as heard when they all have.
    const bool first = line->armed == Term::never();
    const auto join = [&](Term& term, Condition ours) {
      term = (first ? ours : ours && wiring.condition(term)).term();
    };
    join(line->armed, machine.armed);
    join(line->acknowledged, machine.acknowledged);
    join(line->accepted, accepted);
    join(line->permitted, permitted);
  }
  return fired && accepted;
}

void wire_bars(Plant& plant) {
  runtime::Wiring& wiring = plant.wiring;
  for (auto& entry : plant.logic.devices) {
    const Device device = entry.first;
    const ObjectId object = entry.second.object;
    const Condition lifted = plant.all(plant.logic.operators, [&](const Source& source) {
      const auto line = source.bars.find(device);
      if (line == source.bars.end()) return wiring.constant(true);
      const std::string& from = wiring.id_of(source.object);
      const Condition stored = wiring.condition(Term(line->second));
      const auto bar = wiring.declare<BarChart>(object, "bar of " + from,
                                                fmt::format("the bar of {} on {}", from, plant.words(device)));
      wiring.connect<BarChart>(bar, {.imposed = stored, .lifted = wiring.alive(source.object) && !stored});
      return bar.lifted;
    });
    plant.in_use[device] = lifted;
    entry.second.barred = (wiring.alive(object) && !lifted).term();
  }
}

}  // namespace tappet::statecharts::geographic
