#pragma once

#include <algorithm>
#include <cstdint>

#include "base/duration.hpp"
#include "runtime/model.hpp"

namespace tappet::statecharts {

struct Timing {
  Duration round = std::chrono::milliseconds(50);  ///< In railway time: longer than the bus's when the yard is sped up.
  std::uint32_t hold = 4;                          ///< The missed rounds through which a view is kept.

  /// A signal is at stop within this many rounds of losing anything that it depends on.
  [[nodiscard]] runtime::Rounds reaction_rounds() const { return runtime::Rounds{hold + 3}; }
  [[nodiscard]] Duration reaction_bound() const { return round * (hold + 3); }

  /// Rounded up, so that no wait is shorter than was asked.
  [[nodiscard]] runtime::Rounds rounds_in(Duration time) const {
    return static_cast<runtime::Rounds>(std::min<Duration::rep>((time + round - Duration(1)) / round, UINT32_MAX));
  }
};

}  // namespace tappet::statecharts
