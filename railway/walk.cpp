#include "railway/walk.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tappet::railway {

PlaceId place_ahead(const Layout& layout, Heading heading) {
  return layout.tracks[heading.track].ends[index_of(heading.towards)];
}

Ways ways_on(const Layout& layout, Heading heading) {
  const Place& place = layout.places[place_ahead(layout, heading)];
  const auto arrival = static_cast<std::size_t>(std::ranges::find(place.legs, heading) - place.legs.begin());
  ensure(arrival < place.legs.size(), "a place lists each track that ends at it");

  Ways ways;
  const auto leave_by = [&](std::size_t leg, std::optional<PointSetting> needs) {
    if (place.legs[leg]) ways.add({reversed(*place.legs[leg]), needs});
  };
  if (!place.point) {
    leave_by(arrival ^ 1U, std::nullopt);
  } else if (arrival == toe_leg) {
    leave_by(normal_leg, PointSetting{*place.point, Position::normal});
    leave_by(reverse_leg, PointSetting{*place.point, Position::reverse});
  } else {
    leave_by(toe_leg, PointSetting{*place.point, arrival == normal_leg ? Position::normal : Position::reverse});
  }
  return ways;
}

std::optional<SectionId> section_of(const Layout& layout, PointId point) {
  return layout.tracks[layout.places[layout.points[point].place].legs[toe_leg].value().track].section;
}

std::optional<SectionId> section_at(const Layout& layout, PlaceId end) {
  return layout.tracks[layout.places[end].legs[0].value().track].section;
}

const Element& element_of(const Layout& layout, const Limit& limit) {
  if (const auto* signal = std::get_if<SignalId>(&limit)) return layout.signals[*signal];
  return layout.places[std::get<PlaceId>(limit)];
}

MainSignals::MainSignals(const Layout& layout) : signals_(layout.tracks.size()) {
  for (const SignalId id : layout.signals.ids()) {
    const Signal& signal = layout.signals[id];
    if (signal.kind == SignalKind::main) signals_[signal.heading.track][index_of(signal.heading.towards)] = id;
  }
}

}  // namespace tappet::railway
