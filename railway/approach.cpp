#include <algorithm>
#include <set>

#include "railway/routes.hpp"

namespace tappet::railway {
namespace {

struct Rear {
  std::vector<SectionId> sections;
  std::vector<std::pair<SignalId, Metres>> signals;  ///< That the search stopped at, and how far back they stand.
};

/// Searches backwards from a signal, by the shortest way to each track. With `stop_at`, it passes no signal that faces
/// the same way.
Rear look_back(const Layout& layout, SignalId from, Metres reach, const MainSignals* stop_at) {
  Rear rear;
  const Heading start = reversed(layout.signals[from].heading);
  std::set<std::pair<Metres, Heading>> open{{Metres{0}, start}};
  std::set<Heading> seen;
  std::set<SectionId> sections;
  while (!open.empty()) {
    const auto [distance, heading] = open.extract(open.begin()).value();
    if (!seen.insert(heading).second) continue;
    const auto signal = stop_at != nullptr && heading != start ? stop_at->at(reversed(heading)) : std::nullopt;
    if (signal) {
      rear.signals.emplace_back(*signal, distance);
      continue;
    }
    const Track& track = layout.tracks[heading.track];
    if (track.section && sections.insert(*track.section).second) rear.sections.push_back(*track.section);
    if (distance + track.length >= reach) continue;
    for (const Way& way : ways_on(layout, heading)) open.emplace(distance + track.length, way.heading);
  }
  return rear;
}

}  // namespace

Approach approach_of(const Layout& layout, const MainSignals& signals, SignalId signal, Metres reach) {
  Rear rear = look_back(layout, signal, reach, &signals);
  Approach approach{.near = std::move(rear.sections)};
  for (const auto& [previous, distance] : rear.signals) {
    approach.behind.push_back({previous, look_back(layout, previous, reach - distance, nullptr).sections});
  }
  return approach;
}

Approach approach_of(const Station& station, SignalId signal, Metres reach) {
  return approach_of(station.layout, MainSignals(station.layout), signal, reach);
}

}  // namespace tappet::railway
