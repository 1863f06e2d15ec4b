#pragma once

// Flank protection keeps other movements out of a route's side.
//
// Wherever other track joins or crosses the path there is an opening. From each, a search runs outward, and each of its
// branches ends at the first thing that can turn a movement away: a point met from one of its legs, a derailer, or a
// main signal that faces the route.
//
// Taking the first thing blindly would lock routes against each other that never meet. A point between two main lines
// can protect only one of them at a time, for example. So a protection is taken only if every route that it would stop
// is in conflict with this one anyway; otherwise the search goes on past it. Flank protection thus adds no conflict.

#include <vector>

#include "railway/conflicts.hpp"
#include "railway/path.hpp"

namespace tappet::railway {

/// Further than this from the route, nothing is sought: a footprint stays local.
constexpr Metres flank_reach{500};

struct Opening {
  PlaceId place{};
  Heading outward;
};

/// Diamonds come first: at a scissors crossover, that leaves the other diagonal normal.
[[nodiscard]] std::vector<Opening> flank_openings(const Layout& layout, const Path& path);

/// What a route lacks at one opening.
struct Protection {
  std::vector<PointSetting> points;
  std::vector<SignalId> signals;
  std::vector<Limit> open_to;  ///< Where a branch ended at an end of track, or at a signal that cannot be held.
};

class FlankSearch {
 public:
  /// The layout and signals must outlive the search.
  FlankSearch(const Layout& layout, const MainSignals& signals, const Indexed<RouteId, Route>& routes);

  /// The nearest protection that the row, which is that of route `id`, does not have yet.
  [[nodiscard]] Protection lacking(RouteId id, const Route& route, Opening opening) const;

  /// Whether the row closes every branch, by the nearest protection or by a further one.
  [[nodiscard]] bool closes(const Route& route, Opening opening) const;

  /// Keeps routes that can run beside this one from taking the point in the other position.
  void reserve(RouteId id, PointSetting setting);

 private:
  [[nodiscard]] bool conflicts_with_all(RouteId id, const std::vector<RouteId>& others) const;

  const Layout& layout_;
  const MainSignals& signals_;
  RouteLists conflicts_;
  Indexed<PointId, std::array<std::vector<RouteId>, 2>> setting_;
  Indexed<SignalId, std::vector<RouteId>> starting_;
};

/// Gives flank protection to the last routes of the table, whose paths these are.
void protect_flanks(const Layout& layout, const MainSignals& signals, const std::vector<Path>& paths,
                    Indexed<RouteId, Route>& routes);

}  // namespace tappet::railway
