#pragma once

// The oracle judges from the yard's ground truth and the layout alone. It knows neither the logic's variables nor the
// control table, so a mistake in either cannot hide itself.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "railway/yard/yard.hpp"

namespace tappet::railway {

enum class HazardKind : std::uint8_t { collision, derailment, point_moved_under_train, proceed_into_danger };

/// "collision", "derailment", "point-moved-under-train" or "proceed-into-danger".
[[nodiscard]] std::string_view name_of(HazardKind kind);

struct Hazard {
  HazardKind kind = HazardKind::collision;
  Duration time{};
  std::vector<std::string> elements;  ///< Ids, the chief one first.
  std::string sentence;
  bool operator==(const Hazard&) const = default;
};

/// A copy goes with a copy of the yard.
class Oracle {
 public:
  /// The reaction bound, in yard time, is how long a proceed aspect may lead into danger.
  Oracle(const Yard& yard, Duration reaction_bound);

  /// Call after every `advance`. Returns the new hazards: each is reported once, however long it lasts.
  std::span<const Hazard> observe(const Yard& yard);
  [[nodiscard]] const std::vector<Hazard>& hazards() const;
};

}  // namespace tappet::railway
