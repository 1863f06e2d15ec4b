#include "runtime/diagram.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

namespace tappet::runtime {
namespace {

constexpr std::size_t top_level = SIZE_MAX;
using Children = std::map<std::size_t, std::set<std::size_t>>;

void add_states(const Chart& chart, const Children& children, std::size_t outer, const std::string& indent,
                std::string& text) {
  for (const std::size_t state : children.at(outer)) {
    if (!children.contains(state)) {
      text += fmt::format("{}{}\n", indent, chart.states[state]);
      continue;
    }
    text += fmt::format("{}state {} {{\n", indent, chart.states[state]);
    add_states(chart, children, state, indent + "  ", text);
    text += indent + "}\n";
  }
}

}  // namespace

std::string to_mermaid(const TransitionTable& table) {
  Children children;
  for (std::size_t configuration = 0; configuration < table.configurations.size(); ++configuration) {
    std::size_t outer = top_level;
    for (const std::size_t state : nesting_of(table, configuration)) {
      children[outer].insert(state);
      outer = state;
    }
  }

  std::string text = "stateDiagram-v2\n";
  add_states(*table.chart, children, top_level, "  ", text);
  text += fmt::format("  [*] --> {}\n", name_of(table, 0));
  for (std::size_t from = 0; from < table.configurations.size(); ++from) {
    std::size_t rank = 0;
    for (const Transition& transition : ranked_transitions(table, from)) {
      text += fmt::format("  {} --> {}: {}. {}\n", name_of(table, from), name_of(table, transition.to), ++rank,
                          describe(*table.chart, transition.guard));
    }
  }
  return text;
}

}  // namespace tappet::runtime
