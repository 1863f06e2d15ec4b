#include "railway/simple_network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <vector>

#include "railway/walk.hpp"
#include "railway/yard/event.hpp"

namespace tappet::railway {
namespace {

Finding not_simple(const Layout& layout, PlaceId place, const std::string& why) {
  return {Severity::error, layout.places[place].id, "this is not a simple network: " + why, layout.places[place].line};
}

std::vector<PlaceId> ends_of(const Layout& layout) {
  std::vector<PlaceId> ends;
  for (const PlaceKind kind : {PlaceKind::line_end, PlaceKind::buffer_stop}) {
    for (const PlaceId place : layout.places.ids()) {
      if (layout.places[place].kind == kind) ends.push_back(place);
    }
  }
  return ends;
}

/// Spreads the direction of the track at A over every track that a train could reach from there, with reversals.
std::optional<Finding> spread_direction(const Layout& layout, PlaceId a, Orientation& orientation) {
  Indexed<TrackId, bool> reached(layout.tracks.size());
  for (std::vector<Heading> open{reversed(layout.places[a].legs[0].value())}; !open.empty();) {
    const Heading heading = open.back();
    open.pop_back();
    if (reached[heading.track]) {
      if (orientation.nearer_b[heading.track] == heading.towards) continue;
      const PlaceId place = place_ahead(layout, heading);
      return not_simple(layout, place,
                        fmt::format("a train can turn round on a loop or triangle, so both directions on the track at "
                                    "{} lead away from {}",
                                    limit_name(layout, place), limit_name(layout, a)));
    }
    reached[heading.track] = true;
    orientation.nearer_b[heading.track] = heading.towards;
    for (const Way& way : ways_on(layout, heading)) open.push_back(way.heading);
    for (const Way& way : ways_on(layout, reversed(heading))) open.push_back(reversed(way.heading));
  }
  for (const TrackId track : layout.tracks.ids()) {
    if (reached[track]) continue;
    const PlaceId place = layout.tracks[track].ends[0];
    return not_simple(layout, place,
                      fmt::format("no rails join {} to {}", limit_name(layout, place), limit_name(layout, a)));
  }
  return std::nullopt;
}

/// Takes away tracks that nothing leads into, until only circles and what lies beyond them are left.
std::optional<Finding> find_circle(const Layout& layout, const Orientation& orientation) {
  Indexed<TrackId, std::size_t> ways_in(layout.tracks.size());
  std::vector<TrackId> open;
  for (const TrackId track : layout.tracks.ids()) {
    ways_in[track] = ways_on(layout, orientation.towards(track, Destination::a)).size();
    if (ways_in[track] == 0) open.push_back(track);
  }
  while (!open.empty()) {
    const TrackId track = open.back();
    open.pop_back();
    for (const Way& way : ways_on(layout, orientation.towards(track, Destination::b))) {
      if (--ways_in[way.heading.track] == 0) open.push_back(way.heading.track);
    }
  }
  for (const TrackId track : layout.tracks.ids()) {
    if (ways_in[track] == 0) continue;
    const PlaceId place = layout.tracks[track].ends[0];
    return not_simple(
        layout, place,
        fmt::format("a train can run round a circle for ever, on or before {}", limit_name(layout, place)));
  }
  return std::nullopt;
}

}  // namespace

std::variant<Orientation, Finding> orient(const Layout& layout) {
  const std::vector<PlaceId> ends = ends_of(layout);
  if (ends.empty()) {
    return Finding{Severity::error, "",
                   "this is not a simple network: it has no line end or buffer stop to be a destination"};
  }
  Orientation orientation{Indexed<TrackId, End>(layout.tracks.size())};
  if (auto finding = spread_direction(layout, ends.front(), orientation)) return *finding;
  if (auto finding = find_circle(layout, orientation)) return *finding;

  for (const PlaceId end : ends) {
    const Place& place = layout.places[end];
    std::string& name = orientation.names[index_of(orientation.of(place.legs[0].value()))];
    if (name.empty()) {
      name = place.id;
    } else if (place.kind == PlaceKind::line_end) {
      return not_simple(layout, end,
                        fmt::format("line ends {} and {} lie on the same side, and it may join only two destinations, "
                                    "one each way",
                                    name, place.id));
    }
  }
  return orientation;
}

}  // namespace tappet::railway
