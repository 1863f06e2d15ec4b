#pragma once

// Only a run of the real charts refutes equivalence. Such a run is kept as a file of stimuli, in the words in which
// `compare` tells them.

#include <string>
#include <vector>

#include "verify/compare/compare.hpp"
#include "verify/equivalence/miter.hpp"
#include "verify/prove/counterexample.hpp"

namespace tappet::verify::equivalence {

/// A bounded search for a run in which the real charts disagree or fail to settle. The run is shrunk.
[[nodiscard]] std::optional<compare::Divergence> find_difference(const Miter& miter, compare::Cosimulation& real);

[[nodiscard]] std::vector<prove::Happening> story_of(const compare::Divergence& divergence);

[[nodiscard]] std::string stimuli_as_yaml(const std::vector<std::string>& stimuli);

struct Replay {
  bool differ = false;
  std::vector<prove::Happening> story;
};

/// Plays such a file from rest. Throws InputError.
[[nodiscard]] Replay replay(const railway::Station& station, const std::array<compare::Contender, 2>& models,
                            const std::string& path);

}  // namespace tappet::verify::equivalence
