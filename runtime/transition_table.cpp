#include "runtime/transition_table.hpp"

#include <algorithm>
#include <functional>

#include "base/error.hpp"

namespace tappet::runtime {
namespace {

using Row = std::vector<std::uint8_t>;
using InputTest = std::function<bool(InputSet)>;

bool contains(Cube cube, InputSet inputs) { return (inputs & cube.care) == cube.value; }

bool holds_throughout(Cube cube, InputSet everything, const InputTest& test) {
  const InputSet open = everything & ~cube.care;
  for (InputSet part = open;; part = (part - 1) & open) {
    if (!test(cube.value | part)) return false;
    if (part == 0) return true;
  }
}

/// Cubes that cover all of `needed` and stay within `allowed`, each widened as far as it will go.
std::vector<Cube> cover(const Row& row, const InputTest& needed, const InputTest& allowed) {
  const auto everything = static_cast<InputSet>(row.size() - 1);
  std::vector<Cube> cubes;
  for (InputSet inputs = 0; inputs <= everything; ++inputs) {
    if (!needed(inputs) || std::ranges::any_of(cubes, [&](Cube cube) { return contains(cube, inputs); })) continue;
    Cube cube{everything, inputs};
    for (InputSet bit = 1; bit <= everything; bit <<= 1U) {
      const Cube wider{cube.care & ~bit, cube.value & ~bit};
      if (holds_throughout(wider, everything, allowed)) cube = wider;
    }
    cubes.push_back(cube);
  }
  return cubes;
}

std::vector<std::size_t> targets_of(const TransitionTable& table, std::size_t from) {
  std::vector<std::size_t> targets;
  for (std::size_t to = 0; to < table.configurations.size(); ++to) {
    if (to != from && std::ranges::count(table.next[from], to) > 0) targets.push_back(to);
  }
  return targets;
}

int length_of(const std::vector<Cube>& guard) {
  int length = 0;
  for (const Cube cube : guard) length += std::popcount(cube.care);
  return length;
}

}  // namespace

TransitionTable extract_table(const Chart& chart) {
  TransitionTable table{.chart = &chart, .configurations = {chart.start()->active()}};
  std::vector<std::vector<InputSet>> ways_in{{}};
  for (std::size_t from = 0; from < table.configurations.size(); ++from) {
    Row row(std::size_t{1} << chart.inputs.size());
    std::unique_ptr<Machine> machine;
    for (InputSet inputs = 0; inputs < row.size(); ++inputs) {
      if (!machine || machine->active() != table.configurations[from]) {
        machine = chart.start();
        for (const InputSet earlier : ways_in[from]) machine->step(earlier);
        ensure(machine->active() == table.configurations[from], "the same inputs lead a chart to the same state");
      }
      machine->step(inputs);

      const auto to = std::ranges::find(table.configurations, machine->active()) - table.configurations.begin();
      if (to == std::ssize(table.configurations)) {
        table.configurations.push_back(machine->active());
        ways_in.push_back(ways_in[from]);
        ways_in.back().push_back(inputs);
      }
      row[inputs] = static_cast<std::uint8_t>(to);
    }
    table.next.push_back(std::move(row));
  }
  return table;
}

std::vector<Transition> ranked_transitions(const TransitionTable& table, std::size_t from) {
  const Row& row = table.next[from];
  std::vector<Transition> ranked;
  std::vector<bool> decided(table.configurations.size());
  for (std::vector<std::size_t> left = targets_of(table, from); !left.empty();) {
    std::vector<Transition> candidates;
    for (const std::size_t to : left) {
      const auto taken = [&](InputSet inputs) { return row[inputs] == to; };
      const auto harmless = [&](InputSet inputs) { return taken(inputs) || decided[row[inputs]]; };
      candidates.push_back({from, to, cover(row, taken, harmless)});
    }
    ranked.push_back(std::ranges::min(candidates, {}, [](const Transition& each) { return length_of(each.guard); }));
    decided[ranked.back().to] = true;
    std::erase(left, ranked.back().to);
  }
  return ranked;
}

std::vector<std::size_t> nesting_of(const TransitionTable& table, std::size_t configuration) {
  std::vector<std::size_t> states;
  for (std::size_t state = 0; state < table.chart->states.size(); ++state) {
    if (((table.configurations[configuration] >> state) & 1U) != 0) states.push_back(state);
  }
  // A state is active in every configuration in which one inside it is.
  std::ranges::stable_sort(states, std::greater{}, [&](std::size_t state) {
    return std::ranges::count_if(table.configurations, [&](StateSet set) { return ((set >> state) & 1U) != 0; });
  });
  return states;
}

std::string_view name_of(const TransitionTable& table, std::size_t configuration) {
  return table.chart->states[nesting_of(table, configuration).back()];
}

std::string describe(const Chart& chart, const std::vector<Cube>& guard) {
  std::string text;
  for (const Cube cube : guard) {
    if (cube.care == 0) return "always";
    std::string_view joint = text.empty() ? "" : " or ";
    for (std::size_t input = 0; input < chart.inputs.size(); ++input) {
      if (((cube.care >> input) & 1U) == 0) continue;
      text.append(joint).append(((cube.value >> input) & 1U) != 0 ? "" : "not ").append(chart.inputs[input]);
      joint = " and ";
    }
  }
  return text;
}

}  // namespace tappet::runtime
