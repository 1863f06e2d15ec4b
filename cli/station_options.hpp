#pragma once

// The arguments of every command that takes a station.

#include <vector>

#include "cli/command.hpp"
#include "railway/station.hpp"

namespace tappet::cli {

/// STATION, --table and --derive: enough for load_station.
[[nodiscard]] std::vector<Option> station_source_options();

/// Those and --as-written, for a command that works the station.
[[nodiscard]] std::vector<Option> station_options();

/// The station with the control table that the arguments choose, unchecked.
[[nodiscard]] railway::Station load_station(const Arguments& arguments);

/// Checks the station, and tells its errors on standard error. With errors it may be worked only under --as-written.
[[nodiscard]] bool may_be_worked(const railway::Station& station, const Arguments& arguments, Duration reaction_bound);

}  // namespace tappet::cli
