#pragma once

// A mutant is a model with one check left out. Tests, campaigns and proofs must be able to tell it from the original.

#include <string>
#include <vector>

#include "runtime/model.hpp"

namespace tappet::runtime {

/// Takes a variable's term to hold, wherever it stands in one input of one cell.
struct Mutation {
  CellId cell{};
  std::size_t input = 0;
  Term term;  ///< A variable, or a negated one, as it reads once negations are pushed down to the variables.
};

/// One for each term that the cell's inputs require. An alternative is not a check, and is left alone unless
/// it is itself a conjunction.
[[nodiscard]] std::vector<Mutation> mutations_of(const Model& model, CellId cell);

void apply(const Mutation& mutation, Model& model);

/// "T1: lock A-1, input confirmed, without: section T1 is clear"
[[nodiscard]] std::string describe(const Model& model, const Mutation& mutation);

}  // namespace tappet::runtime
