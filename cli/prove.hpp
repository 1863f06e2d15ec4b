#pragma once

// What `prove` shares with the commands that replay its counterexamples.

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "verify/prove/counterexample_file.hpp"

namespace tappet::cli {

struct WiredStation {
  railway::Station station;
  statecharts::Logic logic;
};

/// The checked station, with the chosen model and any faults planted. Empty if `check` refuses it.
[[nodiscard]] std::optional<WiredStation> wire_for_proof(const Arguments& arguments);

/// The arguments that wire_for_proof and the choice of properties depend on.
[[nodiscard]] verify::prove::Provenance provenance_of(const Arguments& arguments);

void print_story(const std::vector<verify::prove::Happening>& story, std::string_view step_name);
[[nodiscard]] nlohmann::ordered_json to_json(const std::vector<verify::prove::Happening>& story);

[[nodiscard]] bool is_counterexample(const std::string& path);

/// Plays the file on the real charts. Any of `overrides` that it names replaces what the file was found in.
/// Exit::finding if the property is broken.
[[nodiscard]] Exit replay_counterexample(const std::string& path, const Arguments& overrides);

/// The same run as a monitor's recording, in which a broken property is a finding.
[[nodiscard]] std::string record_counterexample(const std::string& path, const Arguments& overrides);

}  // namespace tappet::cli
