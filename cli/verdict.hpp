#pragma once

// How the commands that run trains tell what happened.

#include <nlohmann/json_fwd.hpp>

#include "faultinject/trial.hpp"

namespace tappet::cli {

/// Writes each sentence to standard error, behind the railway's time.
[[nodiscard]] nodes::Voice voice_on_standard_error();

/// The keys that `sim` and `run` have in common.
[[nodiscard]] nlohmann::ordered_json to_json(const faultinject::Verdict& verdict);
[[nodiscard]] nlohmann::ordered_json to_json(const railway::Hazard& hazard);
void print_verdict(const nodes::Installation& installation, const faultinject::Verdict& verdict);

}  // namespace tappet::cli
