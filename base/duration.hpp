#pragma once

#include <chrono>
#include <string>
#include <string_view>

namespace tappet {

using Duration = std::chrono::nanoseconds;

/// Reads "50ms", "1.5s", "10m", "2h" or "1m30s". Throws InputError for a missing unit, a sign, or over a year.
[[nodiscard]] Duration parse_duration(std::string_view text);

/// The shortest text that parse_duration reads back exactly.
[[nodiscard]] std::string format_duration(Duration duration);

[[nodiscard]] constexpr double in_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

[[nodiscard]] constexpr Duration from_seconds(double seconds) {
  return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}

}  // namespace tappet
