#pragma once

// What a route means on the ground: where it runs, what it cannot be set with, and what lies in rear of its signal.
// working_routes is in derive.cpp, trace in path.cpp, clash in conflicts.cpp, and approach_of in approach.cpp.

#include <optional>
#include <string>
#include <vector>

#include "railway/walk.hpp"

namespace tappet::railway {

/// The routes that the logic works. First come the table's, under the same ids, with the coupled partners of their
/// points added to flank_points. Then comes an admission route for each path inward from a line end that the table
/// lacks: its entry is the line end, and it has opposing signals and flank protection but no overlap. Trains are
/// admitted by setting those. `conflicts` holds what the table names, and every clash with an admission route.
/// `crossings` is filled in from the layout.
/// Last come the routes of block signals. Routes on to a line in opposite directions conflict.
[[nodiscard]] Indexed<RouteId, Route> working_routes(const Station& station);

/// The tracks that the route really runs over, from its entry, by its points, to its exit. Empty if it gives a facing
/// point no position, sets a trailing one wrongly, or misses its exit. A trailing point with no position is passed.
[[nodiscard]] std::optional<std::vector<Heading>> trace(const Layout& layout, const Route& route);

/// The conflict rule: why the two routes cannot be set together, as in "both run over section T1". It goes by the rows
/// as written, and ignores their `conflicts`.
[[nodiscard]] std::optional<std::string> clash(const Layout& layout, const Route& one, const Route& other);

/// The sections in rear of a signal from which a train may be approaching it.
struct Approach {
  struct Behind {
    SignalId signal{};
    std::vector<SectionId> beyond;  ///< All the sections within reach in rear of it.
  };
  std::vector<SectionId> near;  ///< Up to the previous main signals, nearest first; always the one just in rear.
  std::vector<Behind> behind;   ///< Each previous main signal within reach that faces the same way.
};

/// Over all paths, as far as `reach` in rear of the signal.
[[nodiscard]] Approach approach_of(const Station& station, SignalId signal, Metres reach);

/// The same without indexing the signals anew, for a caller that asks about every signal.
[[nodiscard]] Approach approach_of(const Layout& layout, const MainSignals& signals, SignalId signal, Metres reach);

}  // namespace tappet::railway
