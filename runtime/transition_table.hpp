#pragma once

// A Boost.Statechart machine cannot be copied or inspected, but it can be driven. Trying every input in every
// reachable configuration gives its exact behaviour, and the proofs and diagrams are made from that.

#include <cstddef>
#include <string>
#include <vector>

#include "runtime/chart.hpp"

namespace tappet::runtime {

struct TransitionTable {
  const Chart* chart = nullptr;
  std::vector<StateSet> configurations;         ///< The reachable ones; the first is the initial one.
  std::vector<std::vector<std::uint8_t>> next;  ///< [configuration][inputs] is the next configuration.
};

[[nodiscard]] TransitionTable extract_table(const Chart& chart);

/// The inputs for which (inputs & care) == value.
struct Cube {
  InputSet care = 0;
  InputSet value = 0;
};

struct Transition {
  std::size_t from = 0;  ///< Indexes TransitionTable::configurations.
  std::size_t to = 0;
  std::vector<Cube> guard;  ///< Holds when the inputs are in one of these.
};

/// The transitions out of one configuration, to be read as an if-else chain: each guard leaves out whatever the
/// earlier ones have already decided. If none holds, the chart stays as it is.
[[nodiscard]] std::vector<Transition> ranked_transitions(const TransitionTable& table, std::size_t from);

/// The states of a configuration, from the outermost to the simple one, as indexes of Chart::states.
[[nodiscard]] std::vector<std::size_t> nesting_of(const TransitionTable& table, std::size_t configuration);

/// The name of a configuration's simple state.
[[nodiscard]] std::string_view name_of(const TransitionTable& table, std::size_t configuration);

/// "asked and not barred or forced"; "always" for a guard that nothing can fail.
[[nodiscard]] std::string describe(const Chart& chart, const std::vector<Cube>& guard);

}  // namespace tappet::runtime
