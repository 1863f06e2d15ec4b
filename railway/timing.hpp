#pragma once

#include <vector>

#include "railway/station.hpp"

namespace tappet::railway {

/// Hold + 3 rounds, at the default hold of 4 and round of 50 ms.
constexpr Duration default_reaction_bound = std::chrono::milliseconds(350);

/// An error for each timing assumption that the station's settings break. The bound is in railway time.
[[nodiscard]] std::vector<Finding> check_timing(const Station& station,
                                                Duration reaction_bound = default_reaction_bound);

}  // namespace tappet::railway
