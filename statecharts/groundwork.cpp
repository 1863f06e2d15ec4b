#include "statecharts/groundwork.hpp"

#include <fmt/core.h>

#include "railway/crossings.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts {

using geographic::BarChart;
using geographic::CommandChart;

void Groundwork::add_object_for(Device device) {
  logic.devices[device].object = wiring.add_object(device_element(layout, device).id);
}

Duration Groundwork::longest_setting(const railway::Route& route) const {
  return (2 * settings.point_timeout) + (4 * logic.timing.reaction_bound()) + crossing_wait(settings, route);
}

Condition Groundwork::hear(ObjectId object, const Order& order, Condition permitted) {
  const std::string wording = words_for(layout, logic.routes, order);

  std::vector<std::pair<CommandLine*, runtime::Instance<CommandChart>>> lines;
  Condition fired = wiring.constant(false);
  Condition answering = fired;
  for (Source* source : sources_of(logic)) {
    const auto found = source->commands.find(order);
    if (found == source->commands.end()) continue;
    const std::string& from = wiring.id_of(source->object);
    const Condition raised = wiring.condition(Term(found->second.raised));
    const auto machine = wiring.declare<CommandChart>(object, fmt::format("{}, from {}", wording, from),
                                                      fmt::format("the order of {} to {}", from, wording));
    wiring.connect<CommandChart>(machine, {.raised = raised, .lowered = wiring.alive(source->object) && !raised});
    lines.emplace_back(&found->second, machine);
    fired = fired || machine.fired;
    answering = answering || machine.acknowledged;
  }

  const Condition accepted = wiring.declare(object, wording + ", accepted", "the order to " + wording + " is accepted");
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

void Groundwork::wire_bars() {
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
                                                fmt::format("the bar of {} on {}", from, words(device)));
      wiring.connect<BarChart>(bar, {.imposed = stored, .lifted = wiring.alive(source.object) && !stored});
      lifted = lifted && bar.lifted;
    }
    in_use[device] = lifted;
    shown.barred = (wiring.alive(shown.object) && !lifted).term();
  }
}

}  // namespace tappet::statecharts
