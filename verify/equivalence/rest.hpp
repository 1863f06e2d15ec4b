#pragma once

// Where the induction starts.

#include "verify/equivalence/settling.hpp"

namespace tappet::verify::equivalence {

/// Switches the miter on with a clear yard, and brings it to rest as `compare` does. The state is the same in every
/// lane. Empty if the models differ on the way, or their timers fall out of step.
[[nodiscard]] std::optional<State> state_at_rest(const railway::Station& station, const Miter& miter);

/// The first variable that has another value in the real charts than in the state's first lane.
[[nodiscard]] std::optional<Slot> first_unlike(const Miter& miter, const State& state,
                                               const compare::Cosimulation& real);

}  // namespace tappet::verify::equivalence
