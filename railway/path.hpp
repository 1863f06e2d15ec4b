#pragma once

// Paths over the layout: those that exist from a signal, and the one that a row of the control table describes.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "railway/walk.hpp"

namespace tappet::railway {

/// A way from an entry to an exit. Every list is in running order.
struct Path {
  Limit exit;
  std::vector<Heading> tracks;
  std::vector<SectionId> sections;
  std::vector<PointSetting> points;  ///< Facing and trailing.

  /// Carries the path on by one track.
  void extend(const Layout& layout, const Way& way);
};

[[nodiscard]] std::string_view to_string(Position position);

/// Whether `settings` have the point, or one coupled to it, in the other position.
[[nodiscard]] bool contradicts(const Layout& layout, std::span<const PointSetting> settings, PointSetting wanted);

/// The points that the row lists: those of its path, then its overlap, then its flank.
[[nodiscard]] std::vector<PointSetting> listed_points(const Route& route);

[[nodiscard]] std::optional<Position> position_in(std::span<const PointSetting> settings, PointId point);

/// The first step of any route from this entry. There is none from a signal in front of a buffer stop or line end.
[[nodiscard]] Ways ways_from(const Layout& layout, const Limit& entry);

/// Whether a train at the end of this heading is at the exit.
[[nodiscard]] bool arrives_at(const Layout& layout, Heading heading, const Limit& exit);

struct Followed {
  Path path;                          ///< As far as it could be followed.
  std::optional<std::string> broken;  ///< Where and why it went no further, as in "ends at buffer stop B1".
};

/// Follows the row from its entry by its points, as `trace` does. Only its entry, exit and points are read.
[[nodiscard]] Followed follow(const Layout& layout, const Route& route);

/// Follows the row on from the end of its path, for as long as the track is in its overlap's sections. A facing point
/// with no position is taken to lie normal, a trailing one is passed however it is set, and the `exit` means nothing.
[[nodiscard]] Path follow_overlap(const Layout& layout, const Route& route, const Path& path);

struct FoundPaths {
  std::vector<Path> paths;  ///< Normal before reverse at each facing point.
  bool complete = true;     ///< False if the search met one of the stated limits.
};

/// Every path from the entry to the next main signal that faces the same way, or to a buffer stop or line end. A path
/// that needs a point in both positions, or comes back to a section that it has left, is none.
[[nodiscard]] FoundPaths paths_from(const Layout& layout, const MainSignals& signals, const Limit& entry);

/// The main signals that face against a train on a path and its overlap, those at the two ends included.
[[nodiscard]] std::vector<SignalId> opposing_signals(const Layout& layout, const MainSignals& signals, const Path& path,
                                                     const Path& overlap);

}  // namespace tappet::railway
