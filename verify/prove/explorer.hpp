#pragma once

// Visits every settled state of a circuit that is stirred only now and then.
//
// Settling takes dozens of rounds, through states that nobody asks about. A model checker that works round by round has
// to describe them all. Running through them, for 64 states at once, and keeping only where they end, is far cheaper.

#include <cstddef>
#include <vector>

#include "verify/prove/circuit.hpp"

namespace tappet::verify::prove {

struct Exploration {
  /// An input that is true for one round, in a settled state in which it is `possible`. All others are always false.
  struct Stir {
    Bit pulse;
    Bit possible;
  };
  std::vector<Stir> stirs;
  Bit wrong;                 ///< Judged in settled states only.
  std::vector<Bit> scratch;  ///< Latches that tell of the last settling alone, and are cleared after it is judged.
  std::size_t most_states = 0;
};

struct Explored {
  enum class End : std::uint8_t { exhausted, wrong, restless, too_many_states };
  End end = End::exhausted;
  std::size_t states = 0;
  std::vector<std::size_t> stirs;  ///< A shortest way to the state that is wrong, or never settles.
};

[[nodiscard]] Explored explore(const Circuit& circuit, const Exploration& exploration);

}  // namespace tappet::verify::prove
