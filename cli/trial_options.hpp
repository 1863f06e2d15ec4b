#pragma once

// The arguments and the report that `sim` and `run` share, and that other commands use in part.

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <vector>

#include "cli/command.hpp"
#include "faultinject/trial.hpp"

namespace tappet::cli {

/// The station's options, and --model, --round, --hold and --nodes.
[[nodiscard]] std::vector<Option> installation_options();

/// Those, and --for, --seed, --scenario, --fault and --json.
[[nodiscard]] std::vector<Option> trial_options();

/// The scenario file or else automatic traffic, with the flags applied. It has a length only if the user gave one.
[[nodiscard]] faultinject::Scenario scenario_from(const Arguments& arguments);

/// From the flags, and failing those from the scenario. Reads --speed where the command has it.
[[nodiscard]] nodes::InstallOptions install_options_from(const Arguments& arguments,
                                                         const faultinject::Scenario& scenario = {});

/// Loads, checks and installs the station. Empty if `check` refuses it: return Exit::finding.
[[nodiscard]] std::optional<nodes::Installation> install_checked(const Arguments& arguments,
                                                                 const nodes::InstallOptions& options);

/// Writes each sentence to standard error, behind the railway's time.
[[nodiscard]] nodes::Voice voice_on_standard_error();

/// The keys that `sim` and `run` have in common.
[[nodiscard]] nlohmann::ordered_json to_json(const faultinject::Verdict& verdict);
[[nodiscard]] nlohmann::ordered_json to_json(const railway::Hazard& hazard);
void print_json(const nlohmann::ordered_json& report);
void print_verdict(const nodes::Installation& installation, const faultinject::Verdict& verdict);

}  // namespace tappet::cli
