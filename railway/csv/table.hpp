#pragma once

// The control table as a spreadsheet. docs/station-file.md describes the columns.

#include <string>
#include <string_view>

#include "railway/station.hpp"

namespace tappet::railway::csv {

/// Replaces the station's control table by the one in the bytes of a file. Throws InputError.
void read_table(Station& station, std::string_view bytes, const std::string& file);

/// UTF-8. It has a byte order mark only if it is not ASCII, since without one Excel would garble it.
[[nodiscard]] std::string write_table(const Station& station);

}  // namespace tappet::railway::csv
