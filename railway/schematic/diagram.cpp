// A file's coordinates may be a diagram or a map. In a diagram most track is exactly level.

#include <algorithm>
#include <cmath>
#include <set>

#include "railway/schematic/stages.hpp"

namespace tappet::railway::schematic {
namespace {

constexpr double least_level_share = 0.5;
constexpr double longest_swerve = 1.4;
constexpr double widest_drawing = 2'000'000;

/// The usual distance between the levels on which track runs; 0 if the drawing is no diagram.
double spacing_of(const Schematic& drawing) {
  double level_length = 0;
  double length = 0;
  std::set<double> levels;
  for (const std::vector<Coordinates>& track : drawing.tracks) {
    for (std::size_t end = 1; end < track.size(); ++end) {
      const double across = std::abs(track[end].x - track[end - 1].x);
      const double down = std::abs(track[end].y - track[end - 1].y);
      length += across + down;
      if (across <= down * 1e5) continue;
      level_length += across;
      levels.insert(track[end].y);
    }
  }
  if (levels.size() < 2 || level_length < least_level_share * length) return 0;

  std::vector<double> gaps;
  for (auto level = std::next(levels.begin()); level != levels.end(); ++level)
    gaps.push_back(*level - *std::prev(level));
  std::ranges::sort(gaps);
  const double spacing = gaps[(gaps.size() - 1) / 2];
  return length * track_spacing < widest_drawing * spacing ? spacing : 0;
}

/// Two tracks may exclude each other as a diamond without crossing on the drawing, as the slip roads of a double slip
/// do. A track is then left on its own course, instead of being pulled to the diamond's place.
void straighten(Heading one, Heading other, Schematic& drawing) {
  const auto corner = [&](Heading heading, std::size_t from_end) -> Coordinates& {
    std::vector<Coordinates>& line = drawing.tracks[heading.track];
    return line[heading.towards == End::first ? from_end : line.size() - 1 - from_end];
  };
  const auto distance = [](Coordinates from, Coordinates to) { return std::hypot(to.x - from.x, to.y - from.y); };
  const Coordinates before = corner(one, 1);
  const Coordinates after = corner(other, 1);
  if (distance(before, corner(one, 0)) + distance(corner(one, 0), after) <= longest_swerve * distance(before, after))
    return;
  corner(one, 0) = corner(other, 0) = {(before.x + after.x) / 2, (before.y + after.y) / 2};
}

}  // namespace

bool copy_diagram(const Layout& layout, Schematic& drawing) {
  if (!std::ranges::all_of(layout.places, [](const Place& place) { return place.at.has_value(); })) return false;
  Schematic copy;
  for (const Place& place : layout.places) copy.places.add(*place.at);
  for (const Track& track : layout.tracks) {
    std::vector<Coordinates> corners{copy.places[track.ends[0]]};
    corners.insert(corners.end(), track.bends.begin(), track.bends.end());
    corners.push_back(copy.places[track.ends[1]]);
    copy.tracks.add(std::move(corners));
  }
  for (const Place& place : layout.places) {
    if (place.kind != PlaceKind::diamond) continue;
    straighten(place.legs[0].value(), place.legs[1].value(), copy);
    straighten(place.legs[2].value(), place.legs[3].value(), copy);
  }
  const double spacing = spacing_of(copy);
  if (spacing <= 0) return false;

  const auto enlarge = [scale = track_spacing / spacing, origin = *copy.places.begin()](Coordinates& at) {
    at = {(at.x - origin.x) * scale, (at.y - origin.y) * scale};
  };
  std::ranges::for_each(copy.places, enlarge);
  for (std::vector<Coordinates>& track : copy.tracks) std::ranges::for_each(track, enlarge);
  drawing = std::move(copy);
  return true;
}

}  // namespace tappet::railway::schematic
