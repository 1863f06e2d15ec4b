#pragma once

// A chart as the runtime sees it: named booleans in, the set of active states out, and nothing hidden.
//
// A chart is declared by a specification:
//
//   struct Latch {
//     template <class T> struct Inputs { T set, reset; };
//     template <class T> struct States { T off, on; };
//     static const Chart& chart();
//   };
//
// The same two templates give the event (T = bool), the wiring (T = Condition) and the names (T = string_view),
// so the three cannot drift apart. statechart.hpp builds the Chart from a Boost.Statechart machine.

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

namespace tappet::runtime {

using InputSet = std::uint32_t;  ///< Bit i is the chart's input i.
using StateSet = std::uint32_t;  ///< Bit i is the chart's state i: one simple state, and each state around it.

class Machine {
 public:
  Machine() = default;
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  virtual ~Machine() = default;

  /// Takes at most one transition. Throws BrokenInvariant if the machine has terminated.
  virtual void step(InputSet inputs) = 0;
  [[nodiscard]] virtual StateSet active() const = 0;
};

struct Chart {
  std::string_view name;
  std::vector<std::string_view> inputs;
  std::vector<std::string_view> states;
  std::unique_ptr<Machine> (*start)() = nullptr;
};

/// The members of a specification's Inputs<T> or States<T>, in order.
template <class T, class Members>
constexpr auto members_of(const Members& members) {
  return std::bit_cast<std::array<T, sizeof(Members) / sizeof(T)>>(members);
}

}  // namespace tappet::runtime
