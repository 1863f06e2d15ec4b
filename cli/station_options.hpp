#pragma once

// The arguments of every command that takes a station.

#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"
#include "railway/timing.hpp"

namespace tappet::cli {

/// STATION, --table and --derive: enough for load_station.
[[nodiscard]] std::vector<Option> station_source_options();

/// Those and --as-written, for a command that works the station.
[[nodiscard]] std::vector<Option> station_options();

/// The station with the control table that the arguments choose, unchecked.
[[nodiscard]] railway::Station load_station(const Arguments& arguments);

/// Checks the station, and tells its errors on standard error. With errors it may be worked only under --as-written.
[[nodiscard]] bool may_be_worked(const railway::Station& station, const Arguments& arguments,
                                 Duration reaction_bound = railway::default_reaction_bound);

/// Both of the above. Empty if the station is refused: return Exit::finding.
[[nodiscard]] std::optional<railway::Station> load_checked_station(
    const Arguments& arguments, Duration reaction_bound = railway::default_reaction_bound);

/// "1 error", "2 errors".
[[nodiscard]] std::string counted(std::size_t count, const std::string& noun);

}  // namespace tappet::cli
