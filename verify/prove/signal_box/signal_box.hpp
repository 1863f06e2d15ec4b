#pragma once

// What the signal-box model brings to `prove`. docs/signal-box.md gives the argument.

#include "verify/prove/prover.hpp"

namespace tappet::verify::prove::signal_box {

/// Exclusive occupancy speaks of trains, so those are always in the model.
[[nodiscard]] Claims claims_of(const railway::Station& station, const statecharts::Logic& logic, bool with_trains);

/// Deadlock and progress, from each placement that the options ask for, or else from the station's own.
[[nodiscard]] std::vector<Outcome> decide_placements(const railway::Station& station, const statecharts::Logic& logic,
                                                     const ProofOptions& options);

}  // namespace tappet::verify::prove::signal_box
