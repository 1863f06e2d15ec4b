#include "railway/schematic/grain.hpp"

#include <algorithm>
#include <deque>

namespace tappet::railway::schematic {
namespace {

/// Whether a leg is on the other side of its place than leg 0.
bool opposes_first_leg(const Place& place, std::size_t leg) { return place.point ? leg != toe_leg : leg % 2 == 1; }

/// Turns a place, given one heading that arrives at it, and everything connected to it.
void spread(const Layout& layout, Heading first, bool rightwards, Indexed<PlaceId, bool>& turned, Grain& grain) {
  std::deque<std::pair<Heading, bool>> waiting{{first, rightwards}};
  for (; !waiting.empty(); waiting.pop_front()) {
    const auto [arrival, leaves_right] = waiting.front();
    const PlaceId id = layout.tracks[arrival.track].ends[index_of(arrival.towards)];
    if (turned[id]) continue;
    turned[id] = true;
    const Place& place = layout.places[id];
    const bool known_side =
        opposes_first_leg(place, static_cast<std::size_t>(std::ranges::find(place.legs, arrival) - place.legs.begin()));
    for (std::size_t leg = 0; leg < place.legs.size(); ++leg) {
      if (!place.legs[leg]) continue;
      const bool right = (opposes_first_leg(place, leg) == known_side) == leaves_right;
      grain.leaves_rightwards[place.legs[leg]->track][index_of(place.legs[leg]->towards)] = right;
      waiting.emplace_back(reversed(*place.legs[leg]), !right);
    }
  }
}

/// Depth first. A track back to a place that is still open closes a circle.
void sort_from(const Layout& layout, PlaceId start, Indexed<PlaceId, std::uint8_t>& visits, Grain& grain) {
  constexpr std::uint8_t open = 1;
  constexpr std::uint8_t closed = 2;
  const auto goes_right = [&](const std::optional<Heading>& leg) {
    return leg && !grain.detour[leg->track] && grain.leaves_rightwards[leg->track][index_of(leg->towards)];
  };
  std::vector<std::pair<PlaceId, std::size_t>> path{{start, 0}};
  visits[start] = open;
  while (!path.empty()) {
    const auto [id, leg] = path.back();
    const auto& legs = layout.places[id].legs;
    if (leg == legs.size()) {
      for (const auto& each : legs) {
        if (goes_right(each)) grain.order.push_back(each->track);
      }
      visits[id] = closed;
      path.pop_back();
      continue;
    }
    ++path.back().second;
    if (!goes_right(legs[leg])) continue;
    const PlaceId next = layout.tracks[legs[leg]->track].ends[index_of(opposite(legs[leg]->towards))];
    if (visits[next] == open) grain.detour[legs[leg]->track] = true;
    if (visits[next] != 0) continue;
    visits[next] = open;
    path.emplace_back(next, 0);
  }
}

}  // namespace

Grain grain_of(const Layout& layout) {
  Grain grain{
      Indexed<TrackId, std::array<bool, 2>>(layout.tracks.size()), Indexed<TrackId, bool>(layout.tracks.size()), {}};
  Indexed<PlaceId, bool> turned(layout.places.size());
  for (const TrackId track : layout.tracks.ids()) {
    const auto& from = layout.places[layout.tracks[track].ends[0]].at;
    const auto& to = layout.places[layout.tracks[track].ends[1]].at;
    spread(layout, {track, End::first}, !from || !to || from->x <= to->x, turned, grain);
  }
  for (const TrackId track : layout.tracks.ids()) {
    grain.detour[track] = grain.leaves_rightwards[track][0] == grain.leaves_rightwards[track][1];
  }
  Indexed<PlaceId, std::uint8_t> visits(layout.places.size());
  for (const PlaceId place : layout.places.ids()) {
    if (visits[place] == 0) sort_from(layout, place, visits, grain);
  }
  std::ranges::reverse(grain.order);
  return grain;
}

}  // namespace tappet::railway::schematic
