#pragma once

// Writes the scenario of one run: the story up to the phase, the faults, a hostile signaller, the checks and the
// repair. Automatic traffic never asks for what it should not have, so without that signaller little could go wrong.

#include <span>

#include "base/random.hpp"
#include "faultinject/campaign/story.hpp"

namespace tappet::faultinject {

[[nodiscard]] bool needs_bus(std::span<const Fault> faults);

/// Of each fault, only the kind and the target are used.
[[nodiscard]] Scenario systematic_script(const nodes::Installation& installation, const Phase& phase,
                                         std::span<const Fault> faults, Random random);

/// The faults come at random times around the phase, or without one in automatic traffic.
[[nodiscard]] Scenario random_script(const nodes::Installation& installation, const Phase* phase,
                                     std::span<const Fault> faults, Random random);

}  // namespace tappet::faultinject
