#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "railway/path.hpp"

namespace tappet::railway::foreign {

/// Each way is a track, and what the point before it must do.
using Course = std::vector<Way>;

/// Finds the course that a file means when it gives only the ends of a route and some of its points.
class PathFinder {
 public:
  struct Wishes {
    std::vector<PointSetting> stated;
    std::vector<PointSetting> hints;
    std::size_t most_signals_passed = 0;
  };

  PathFinder(const Layout& layout, std::string file) : layout_(layout), signals_(layout), file_(std::move(file)) {}

  /// The best course is the one that goes against the fewest stated points, then passes the fewest main signals, then
  /// goes against the fewest hints, then has the fewest points reverse. It may go against a stated point, so that a
  /// wrong point is later reported as such. `to` may be any place.
  [[nodiscard]] std::optional<Course> find(const Limit& from, const Limit& to, const Wishes& wishes);

  [[nodiscard]] const MainSignals& signals() const { return signals_; }

 private:
  const Layout& layout_;
  MainSignals signals_;
  std::string file_;
  std::size_t steps_ = 0;  ///< Of all searches together.
};

}  // namespace tappet::railway::foreign
