#pragma once

#include <string>
#include <string_view>

#include "railway/station.hpp"

namespace tappet::railway {

/// Reads railML 2, railML 3, RobustRailS XML or TS2 JSON, whichever the text is. `routes` is empty if the file has
/// none. What was assumed, derived or left out is in `remarks`. Throws InputError if no layout can be made of it.
[[nodiscard]] Station import_station(std::string_view utf8, const std::string& file);

}  // namespace tappet::railway
