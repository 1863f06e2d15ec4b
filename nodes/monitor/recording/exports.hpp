#pragma once

// A recording for other tools. docs/recording.md describes both forms.

#include <string>

#include "nodes/monitor/recording/playback.hpp"

namespace tappet::nodes::monitor {

/// A line for the station, and then one for each round in which a variable changed or something was logged.
[[nodiscard]] std::string to_json_lines(const Playback& playback);

/// A value change dump (IEEE 1364) with a scope for each object and a wire for each variable.
[[nodiscard]] std::string to_vcd(const Playback& playback);

}  // namespace tappet::nodes::monitor
