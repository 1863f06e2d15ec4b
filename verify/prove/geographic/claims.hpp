#pragma once

// What the geographic model brings to `prove`. docs/proof.md gives the argument.

#include "verify/prove/claims.hpp"

namespace tappet::verify::prove::geographic {

/// The properties of the control table and of the lines, and those of trains if they are asked for.
[[nodiscard]] Claims claims_of(const railway::Station& station, const statecharts::Logic& logic, bool with_trains);

}  // namespace tappet::verify::prove::geographic
