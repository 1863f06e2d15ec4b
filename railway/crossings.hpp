#pragma once

// What a level crossing means for the track around it. All of it follows from the layout, so no control table can
// leave a crossing out.

#include <vector>

#include "railway/station.hpp"

namespace tappet::railway {

/// The sections in which a train may be on the road, each once.
[[nodiscard]] std::vector<SectionId> sections_of(const Layout& layout, CrossingId crossing);

/// In running order, each once. For a row that cannot be followed to its exit, also all those in its sections.
[[nodiscard]] std::vector<CrossingId> crossings_on(const Layout& layout, const Route& route);

/// The route needs the crossing until its train has left this one of its sections. The row's last, if it lists none
/// of the crossing's; 0 if it lists none at all.
[[nodiscard]] std::size_t last_section_over(const Layout& layout, const Route& route, CrossingId crossing);

/// The longest that a train can take to reach the road once the signal before it has returned to stop.
[[nodiscard]] Duration run_in_time(const Layout& layout, const Settings& settings, CrossingId crossing);

/// For how long after the road lights come on a train may still be let through: `closure_limit` less the run-in time.
[[nodiscard]] Duration closure_allowance(const Layout& layout, const Settings& settings, CrossingId crossing);

/// The longest that a route waits for its crossings: they may have to open, let the road have its turn, and close.
/// Zero for a working route that has none.
[[nodiscard]] Duration crossing_wait(const Settings& settings, const Route& route);

}  // namespace tappet::railway
