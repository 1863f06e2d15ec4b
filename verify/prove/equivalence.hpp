#pragma once

// Settled equivalence of two models, as `compare` defines it, decided for one family of stimuli at a time: every
// sequence of them, of any length. Sequences that mix families are not covered, and an outcome says so.

#include <array>

#include "verify/compare/cosimulation.hpp"
#include "verify/prove/prover.hpp"

namespace tappet::verify::prove {

struct EquivalenceOptions {
  std::size_t most_states = 1'000'000;     ///< For each family; beyond this it is undecided.
  std::optional<std::set<ObjectId>> only;  ///< Just the routes whose signal is one of these, in the first model.
};

[[nodiscard]] Proof prove_equivalence(const railway::Station& station, const std::array<compare::Contender, 2>& models,
                                      const EquivalenceOptions& options);

}  // namespace tappet::verify::prove
