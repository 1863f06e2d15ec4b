#pragma once

// The arguments of every command that wires a station to a model.

#include <array>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "faultinject/scenario.hpp"
#include "nodes/installation.hpp"

namespace tappet::cli {

/// The station's options, and --model, --round, --hold and --nodes.
[[nodiscard]] std::vector<Option> installation_options();

[[nodiscard]] Option speed_option();

/// From the flags, and failing those from the scenario. Reads --speed where the command has it.
[[nodiscard]] nodes::InstallOptions install_options_from(const Arguments& arguments,
                                                         const faultinject::Scenario& scenario = {});

/// The two that --model names. One alone is set against the default model, and so is the functional one for want of
/// any.
[[nodiscard]] std::array<std::string, 2> models_to_compare(const Arguments& arguments);

/// Loads the station, and checks it for this timing. Empty if `check` refuses it: return Exit::finding.
[[nodiscard]] std::optional<railway::Station> load_checked_station(const Arguments& arguments,
                                                                   const nodes::InstallOptions& options);

/// The same, installed.
[[nodiscard]] std::optional<nodes::Installation> install_checked(const Arguments& arguments,
                                                                 const nodes::InstallOptions& options);

/// What `impact` says to revalidate in this logic since the station of --changed-from, if that was given.
[[nodiscard]] std::optional<std::set<runtime::ObjectId>> changed_objects(const Arguments& arguments,
                                                                         const statecharts::Logic& logic,
                                                                         const nodes::InstallOptions& options);

}  // namespace tappet::cli
