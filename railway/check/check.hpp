#pragma once

// The design review of a station. docs/check.md lists every finding.

#include <string>
#include <string_view>
#include <vector>

#include "railway/timing.hpp"

namespace tappet::railway {

/// Reviews the layout, the control table against it, and the timing assumptions. The reader's remarks are among the
/// findings, and the gravest come first. An error is something that makes the station unsafe or unworkable; a warning
/// is a difference of practice.
[[nodiscard]] std::vector<Finding> check(const Station& station, Duration reaction_bound = default_reaction_bound);

[[nodiscard]] std::size_t count(const std::vector<Finding>& findings, Severity severity);

[[nodiscard]] inline bool has_errors(const std::vector<Finding>& findings) {
  return count(findings, Severity::error) > 0;
}

[[nodiscard]] std::string_view to_string(Severity severity);

/// "loop.yaml:23: error: ..."
[[nodiscard]] std::string to_string(const Station& station, const Finding& finding);

}  // namespace tappet::railway
