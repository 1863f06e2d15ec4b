#pragma once

// The arguments that `sim` and `run` share.

#include <vector>

#include "cli/command.hpp"
#include "faultinject/scenario.hpp"

namespace tappet::cli {

/// The installation's options, and --for, --seed, --scenario, --fault and --json.
[[nodiscard]] std::vector<Option> trial_options();

/// The scenario file or else automatic traffic, with the flags applied. It has a length only if the user gave one.
[[nodiscard]] faultinject::Scenario scenario_from(const Arguments& arguments);

}  // namespace tappet::cli
