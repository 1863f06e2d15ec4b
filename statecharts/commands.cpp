#include "statecharts/commands.hpp"

#include <fmt/core.h>

#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts {

using geographic::BarChart;
using geographic::CommandChart;

Condition hear(runtime::Wiring& wiring, Logic& logic, const railway::Layout& layout, ObjectId object,
               const Order& order, Condition permitted) {
  const std::string words = words_for(layout, logic.routes, order);

  std::vector<std::pair<CommandLine*, runtime::Instance<CommandChart>>> lines;
  Condition fired = wiring.constant(false);
  Condition answering = fired;
  for (Source* source : sources_of(logic)) {
    const auto found = source->commands.find(order);
    if (found == source->commands.end()) continue;
    const std::string& from = wiring.id_of(source->object);
    const Condition raised = wiring.condition(Term(found->second.raised));
    const auto machine = wiring.declare<CommandChart>(object, fmt::format("{}, from {}", words, from),
                                                      fmt::format("the order of {} to {}", from, words));
    wiring.connect<CommandChart>(machine, {.raised = raised, .lowered = wiring.alive(source->object) && !raised});
    lines.emplace_back(&found->second, machine);
    fired = fired || machine.fired;
    answering = answering || machine.acknowledged;
  }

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

std::map<Device, Condition> wire_bars(runtime::Wiring& wiring, Logic& logic, const railway::Layout& layout) {
  std::map<Device, Condition> in_use;
  for (auto& [device, shown] : logic.devices) {
    Condition lifted = wiring.constant(true);
    for (const Source& source : logic.operators) {
      const auto line = source.bars.find(device);
      if (line == source.bars.end()) continue;
      const std::string& from = wiring.id_of(source.object);
      const Condition stored = wiring.condition(Term(line->second));
      // The signals of a control point share an object.
      const std::string& id = device_element(layout, device).id;
      const std::string owner = wiring.id_of(shown.object) == id ? "" : id + " ";
      const auto bar = wiring.declare<BarChart>(shown.object, fmt::format("{}bar of {}", owner, from),
                                                fmt::format("the bar of {} on {}", from, words_for(layout, device)));
      wiring.connect<BarChart>(bar, {.imposed = stored, .lifted = wiring.alive(source.object) && !stored});
      lifted = lifted && bar.lifted;
    }
    in_use[device] = lifted;
    shown.barred = (wiring.alive(shown.object) && !lifted).term();
  }
  return in_use;
}

}  // namespace tappet::statecharts
