#pragma once

// Settled equivalence of two models, as `compare` defines it, by induction over settled states. docs/equivalence.md
// gives the argument and what it rests on.

#include <chrono>
#include <functional>

#include "verify/compare/cosimulation.hpp"
#include "verify/prove/prover.hpp"

namespace tappet::verify::equivalence {

struct Options {
  std::chrono::seconds limit{60};  ///< Processor time for each step.
  std::size_t jobs = 1;            ///< The result does not depend on it.
  /// Told how many steps have been proved to keep the present invariant, and how many there are.
  std::function<void(std::size_t kept, std::size_t steps)> on_progress;
};

struct Result {
  prove::Proof proof;                ///< Of one property. Its circuits are the steps of the induction.
  std::vector<std::string> stimuli;  ///< Those of a refutation, in words.
};

[[nodiscard]] Result prove_equivalence(const railway::Station& station, const std::array<compare::Contender, 2>& models,
                                       const Options& options);

}  // namespace tappet::verify::equivalence
