#pragma once

#include <string>
#include <string_view>

#include "railway/station.hpp"

namespace tappet::railway {

/// Reads a station in any supported format and encoding, recognised by its content. A station whose file gives no
/// control table gets the derived one. Throws InputError.
[[nodiscard]] Station read_station(const std::string& path);

/// The same from bytes; `file` is for messages.
[[nodiscard]] Station parse_station(std::string_view bytes, const std::string& file);

}  // namespace tappet::railway
