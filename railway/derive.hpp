#pragma once

// The control table that a layout implies. docs/check.md gives the rules.

#include "railway/conflicts.hpp"
#include "railway/path.hpp"

namespace tappet::railway {

/// Every route from every main signal, with its overlap, held signals, flank protection and conflicts.
/// Throws InputError, naming `file`, beyond the stated limits.
[[nodiscard]] Indexed<RouteId, Route> derive_routes(const Layout& layout, const Settings& settings,
                                                    const std::string& file = {});

/// Replaces the station's control table by the derived one.
void derive_table(Station& station);

/// Completes rows from a format that cannot state opposing signals and flank protection, keeping whatever they have.
/// A row whose path is broken stays as it is. Call add_conflicts afterwards.
void add_protection(const Layout& layout, Indexed<RouteId, Route>& routes);

/// The track beyond the exit of a path, in whole sections until it is `least` long. It is shorter where it meets an
/// end, a derailer, the next signal, undetected track, a block of a line, or the path itself. Its `exit` means
/// nothing.
[[nodiscard]] Path overlap_beyond(const Layout& layout, const MainSignals& signals, const Path& path, Metres least);

}  // namespace tappet::railway
