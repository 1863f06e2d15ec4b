// No walk here needs a record of where it has been. Track can lead back onto itself only through a trailing point that
// the walk has already passed in the other position, or through the walk's own start; both end it.

#include "railway/path.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "railway/limits.hpp"
#include "railway/routes.hpp"

namespace tappet::railway {
namespace {

bool is_too_long(const Path& path) {
  return std::max(path.sections.size(), path.points.size()) > limits::route_elements;
}

bool returns_to_section(const Layout& layout, const Path& path, Heading next) {
  const auto section = layout.tracks[next.track].section;
  if (!section || path.sections.empty() || path.sections.back() == *section) return false;
  return std::ranges::find(path.sections, *section) != path.sections.end();
}

/// Extends the path by the way that the positions select, or says why they select none.
std::optional<std::string> advance(const Layout& layout, std::span<const PointSetting> positions, Path& path) {
  const Ways ways = ways_on(layout, path.tracks.back());
  const Place& place = layout.places[place_ahead(layout, path.tracks.back())];
  if (ways.empty()) {
    return fmt::format("ends at {} {}", place.kind == PlaceKind::line_end ? "line end" : "buffer stop", place.id);
  }
  const Way* way = ways.begin();
  if (place.point) {
    const auto position = position_in(positions, *place.point);
    if (!position && ways.size() > 1) return fmt::format("meets facing point {} and gives it no position", place.id);
    if (position) {
      way = std::ranges::find(ways, position, [](const Way& each) { return each.needs->position; });
      if (way == ways.end()) return fmt::format("meets point {} set {}, against it", place.id, to_string(*position));
    }
    if (position_in(path.points, *place.point)) return fmt::format("comes round to point {} again", place.id);
  }
  if (way->heading == path.tracks.front()) return "comes round to its entry again";
  if (is_too_long(path)) return fmt::format("passes the limit of {} sections or points", limits::route_elements);
  path.extend(layout, *way);
  return std::nullopt;
}

}  // namespace

void Path::extend(const Layout& layout, const Way& way) {
  tracks.push_back(way.heading);
  if (way.needs) points.push_back(*way.needs);
  const auto section = layout.tracks[way.heading.track].section;
  if (section && (sections.empty() || sections.back() != *section)) sections.push_back(*section);
}

std::string_view to_string(Position position) { return position == Position::normal ? "normal" : "reverse"; }

bool contradicts(const Layout& layout, std::span<const PointSetting> settings, PointSetting wanted) {
  const std::vector<PointId>& partners = layout.points[wanted.point].coupled;
  return std::ranges::any_of(settings, [&](PointSetting other) {
    return other.position != wanted.position &&
           (other.point == wanted.point || std::ranges::find(partners, other.point) != partners.end());
  });
}

std::vector<PointSetting> listed_points(const Route& route) {
  std::vector<PointSetting> all = route.points;
  all.insert(all.end(), route.overlap_points.begin(), route.overlap_points.end());
  all.insert(all.end(), route.flank_points.begin(), route.flank_points.end());
  return all;
}

std::optional<Position> position_in(std::span<const PointSetting> settings, PointId point) {
  const auto found = std::ranges::find(settings, point, &PointSetting::point);
  return found == settings.end() ? std::nullopt : std::optional(found->position);
}

Ways ways_from(const Layout& layout, const Limit& entry) {
  if (const auto* signal = std::get_if<SignalId>(&entry)) return ways_on(layout, layout.signals[*signal].heading);
  Ways ways;
  ways.add({reversed(layout.places[std::get<PlaceId>(entry)].legs[0].value()), std::nullopt});
  return ways;
}

bool arrives_at(const Layout& layout, Heading heading, const Limit& exit) {
  if (const auto* signal = std::get_if<SignalId>(&exit)) return layout.signals[*signal].heading == heading;
  return place_ahead(layout, heading) == std::get<PlaceId>(exit);
}

Followed follow(const Layout& layout, const Route& route) {
  Followed followed{.path = {.exit = route.exit}};
  const Ways first = ways_from(layout, route.entry);
  if (first.empty()) {
    followed.broken = "has no track beyond its entry";
    return followed;
  }
  const std::vector<PointSetting> positions = listed_points(route);
  followed.path.extend(layout, *first.begin());
  while (!followed.broken && !arrives_at(layout, followed.path.tracks.back(), route.exit)) {
    followed.broken = advance(layout, positions, followed.path);
  }
  return followed;
}

std::optional<std::vector<Heading>> trace(const Layout& layout, const Route& route) {
  Followed followed = follow(layout, route);
  if (followed.broken) return std::nullopt;
  return std::move(followed.path.tracks);
}

Path follow_overlap(const Layout& layout, const Route& route, const Path& path) {
  const std::vector<PointSetting> positions = listed_points(route);
  Path overlap;
  for (Heading at = path.tracks.back(); !is_too_long(overlap); at = overlap.tracks.back()) {
    const Ways ways = ways_on(layout, at);
    if (ways.empty()) break;
    const Way* way = ways.begin();
    if (way->needs) {
      const PointId point = way->needs->point;
      const auto position = position_in(positions, point);
      if (position_in(overlap.points, point) || (layout.points[point].derailer && position == Position::normal)) break;
      if (ways.size() > 1 && position == Position::reverse) ++way;
    }
    const auto section = layout.tracks[way->heading.track].section;
    if (way->heading == path.tracks.front() || std::ranges::count(route.overlap_sections, section) == 0) break;
    overlap.extend(layout, *way);
  }
  return overlap;
}

FoundPaths paths_from(const Layout& layout, const MainSignals& signals, const Limit& entry) {
  struct Branch {
    Way way;
    std::size_t tracks, sections, points;  ///< How much of the path lies before it.
  };
  FoundPaths found;
  Path path;
  std::vector<Branch> open;
  const auto branch = [&](const Ways& ways) {
    for (const Way* way = ways.end(); way != ways.begin();) {
      open.push_back({*--way, path.tracks.size(), path.sections.size(), path.points.size()});
    }
  };

  branch(ways_from(layout, entry));
  for (std::size_t steps = 1; !open.empty() && found.complete; ++steps) {
    const auto [way, tracks, sections, points] = open.back();
    open.pop_back();
    path.tracks.resize(tracks);
    path.sections.resize(sections);
    path.points.resize(points);
    if (way.needs && contradicts(layout, path.points, *way.needs)) continue;
    if (returns_to_section(layout, path, way.heading)) continue;
    path.extend(layout, way);

    const auto signal = signals.at(way.heading);
    const Ways ways = ways_on(layout, way.heading);
    if (signal || ways.empty()) {
      path.exit = signal ? Limit(*signal) : Limit(place_ahead(layout, way.heading));
      found.paths.push_back(path);
    } else {
      branch(ways);
    }
    found.complete =
        steps <= limits::search_steps && found.paths.size() <= limits::routes_from_signal && !is_too_long(path);
  }
  return found;
}

std::vector<SignalId> opposing_signals(const Layout& layout, const MainSignals& signals, const Path& path,
                                       const Path& overlap) {
  std::vector<SignalId> opposing;
  const auto look_back_along = [&](Heading heading) {
    // A block signal is held by the direction of its line.
    const auto signal = signals.at(reversed(heading));
    if (signal && !layout.signals[*signal].automatic) opposing.push_back(*signal);
  };
  std::ranges::for_each(path.tracks, look_back_along);
  std::ranges::for_each(overlap.tracks, look_back_along);
  for (const Way& beyond : ways_on(layout, (overlap.tracks.empty() ? path : overlap).tracks.back())) {
    if (beyond.heading != path.tracks.front()) look_back_along(beyond.heading);
  }
  return opposing;
}

}  // namespace tappet::railway
