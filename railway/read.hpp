#pragma once

#include <string>
#include <string_view>

#include "railway/station.hpp"

namespace tappet::railway {

/// Reads a station in any supported format and encoding, recognised by its content. A station whose file gives no
/// control table gets the derived one. Throws InputError.
[[nodiscard]] Station read_station(const std::string& path);

/// The same, with the control table of a CSV file, or the derived one, in place of the station's own.
[[nodiscard]] Station read_station_with_table(const std::string& path, const std::string& table_path);
[[nodiscard]] Station read_station_deriving_table(const std::string& path);

/// As read_station, from bytes; `file` is for messages.
[[nodiscard]] Station parse_station(std::string_view bytes, const std::string& file);

}  // namespace tappet::railway
