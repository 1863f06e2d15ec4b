#pragma once

// The kinds of hazard. Each is a named check in the report of a campaign on any station that it applies to.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "railway/station.hpp"

namespace tappet::railway {

enum class HazardKind : std::uint8_t {
  collision,
  derailment,
  point_moved_under_train,
  proceed_into_danger,
  unprotected_crossing,
  // Of a line.
  block_undetected_train,
  block_shared,
  block_unprotected,
  next_block_unprotected,
  departure_against_direction,
  signal_against_direction,
  train_against_direction,
  train_without_direction,
  direction_changed_under_train,
};

struct HazardCheck {
  HazardKind kind{};
  std::string_view name;     ///< "point-moved-under-train"
  std::string_view meaning;  ///< What must never happen.
  bool (*applies)(const Layout& layout) = nullptr;
};

[[nodiscard]] std::vector<HazardCheck> hazard_checks(const Layout& layout);
[[nodiscard]] std::string_view name_of(HazardKind kind);

struct Hazard {
  HazardKind kind = HazardKind::collision;
  Duration time{};
  std::vector<std::string> elements;  ///< Ids, the chief one first.
  std::string sentence;
  bool operator==(const Hazard&) const = default;
};

}  // namespace tappet::railway
