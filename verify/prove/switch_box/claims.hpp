#pragma once

// What is proved of the switch-box model. docs/switch-box.md gives the argument.

#include "verify/prove/claims.hpp"

namespace tappet::verify::prove::switch_box {

/// Trains are always in these claims, as their cabs report them.
[[nodiscard]] Claims claims_of(const railway::Station& station, const statecharts::Logic& logic, bool with_trains);

}  // namespace tappet::verify::prove::switch_box
