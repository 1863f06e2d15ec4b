#include "railway/yard/ground.hpp"

#include "railway/walk.hpp"

namespace tappet::railway {

Ground::Ground(const Station& station)
    : layout_(station.layout), settings_(station.settings), links_(station.layout.tracks.size()) {
  const MainSignals signals(layout_);
  for (const TrackId track : layout_.tracks.ids()) {
    for (const End towards : {End::first, End::second}) {
      const Heading heading{track, towards};
      const PlaceId place = place_ahead(layout_, heading);
      Link& link = links_[track][index_of(towards)];
      link = {.length = layout_.tracks[track].length,
              .section = layout_.tracks[track].section,
              .signal = signals.at(heading),
              .place = place,
              .kind = layout_.places[place].kind,
              .point = layout_.places[place].point,
              .crossing = layout_.places[place].crossing};
      for (const Way& way : ways_on(layout_, heading)) {
        if (way.needs) {
          link.next[index_of(way.needs->position)] = way.heading;
        } else {
          link.next = {way.heading, way.heading};
        }
      }
    }
  }
}

std::optional<SignalId> Ground::signal_behind(Heading rear) const {
  Heading heading = reversed(rear);
  for (std::size_t steps = 0; steps < longest_walk(); ++steps) {
    const Link& here = link(heading);
    // No train turns back on a line: that would be running against its direction.
    if (here.section && layout_.sections[*here.section].block_of) break;
    if (here.signal) return here.signal;
    if (here.kind != PlaceKind::joint || !here.next[0] || link(*here.next[0]).section != here.section) break;
    heading = *here.next[0];
  }
  return std::nullopt;
}

}  // namespace tappet::railway
