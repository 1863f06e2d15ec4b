#pragma once

// The steps of the proof. Each starts from an unknown state, of which it assumes only that it is settled, that each
// chart is in one of its configurations, and that the invariant holds.

#include "verify/equivalence/formulas.hpp"
#include "verify/equivalence/invariant.hpp"

namespace tappet::verify::equivalence {

/// What is done to that state.
struct Step {
  enum class Kind : std::uint8_t {
    look,  ///< Nothing: the observables are compared.
    restart,
    move,  ///< The one move, or any of several in the same round.
  };
  Kind kind = Kind::look;
  std::string words;
  std::vector<const Move*> moves;
};

/// With no doubt and no escapes, the step is proved: the models settle again, within the invariant.
struct StepResult {
  std::string doubt;  ///< What no weaker invariant could mend.
  Samples escapes;    ///< Settled states outside the invariant, to which the step leads.
};

/// The samples are within the invariant.
[[nodiscard]] StepResult check_step(const Miter& miter, const Invariant& invariant, const Samples& samples,
                                    const Step& step, std::chrono::seconds limit);

}  // namespace tappet::verify::equivalence
