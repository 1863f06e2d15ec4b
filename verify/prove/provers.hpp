#pragma once

// What each model brings to `prove`. This is the only place in the proofs that knows the models by name.

#include <string_view>
#include <vector>

#include "verify/prove/claims.hpp"

namespace tappet::verify::prove {

struct Outcome;
struct ProofOptions;

struct Prover {
  std::string_view model;
  /// The safety properties, with the lemmas and premises that they need. The logic must outlive them.
  Claims (*claims)(const railway::Station& station, const statecharts::Logic& logic, bool with_trains) = nullptr;
  bool has_trains = false;  ///< Its claims speak of trains, always or if they are asked to.
  /// Verdicts on what is no invariant, such as progress. Null if the model has none.
  std::vector<Outcome> (*decide)(const railway::Station& station, const statecharts::Logic& logic,
                                 const ProofOptions& options) = nullptr;
};

/// A model that brings nothing of its own is held to its control table.
[[nodiscard]] Prover prover_of(std::string_view model);

}  // namespace tappet::verify::prove
