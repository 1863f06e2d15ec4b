#pragma once

// Tappet's own station file. docs/station-file.md describes it.

#include <string>
#include <string_view>

#include "railway/station.hpp"

namespace tappet::railway::yaml {

constexpr int station_version = 1;

/// Leaves the routes empty if the file gives none. Throws InputError.
[[nodiscard]] Station parse_station_file(std::string_view utf8, const std::string& file);

/// Text that reads back as the same station. A derived table is left out, so that it follows later edits.
[[nodiscard]] std::string write_station_file(const Station& station);

}  // namespace tappet::railway::yaml
