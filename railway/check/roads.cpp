// Level crossings that no signal can protect, or that are not worked as their designer may expect.

#include <algorithm>
#include <set>

#include "railway/check/review.hpp"
#include "railway/crossings.hpp"
#include "railway/limits.hpp"
#include "railway/routes.hpp"
#include "railway/yard/ground.hpp"

namespace tappet::railway {
namespace {

/// The crossings whose section a train occupies while it stands at the end of the path.
std::set<CrossingId> roads_kept_closed(const Review& review, const Route& route, const Path& path) {
  std::set<SectionId> occupied;
  Metres behind;
  for (auto heading = path.tracks.rbegin(); heading != path.tracks.rend(); ++heading) {
    const Track& track = review.layout.tracks[heading->track];
    if (track.section && behind <= review.station.settings.train_length) occupied.insert(*track.section);
    behind += track.length;
  }
  std::set<CrossingId> crossings;
  for (const CrossingId crossing : route.crossings) {
    const auto is_occupied = [&](SectionId section) { return occupied.contains(section); };
    if (std::ranges::any_of(sections_of(review.layout, crossing), is_occupied)) crossings.insert(crossing);
  }
  return crossings;
}

std::vector<CrossingId> roads_within(const Layout& layout, const Path& path, Metres reach) {
  std::vector<CrossingId> crossings;
  Metres run;
  for (const Heading heading : path.tracks) {
    run += layout.tracks[heading.track].length;
    const std::optional<CrossingId> crossing = layout.places[place_ahead(layout, heading)].crossing;
    if (crossing && run < reach) crossings.push_back(*crossing);
  }
  return crossings;
}

/// A standing train may reverse up to the signal behind it, and no route covers that move. `backwards` is from its
/// rear.
void review_reversal(Review& review, const Ground& ground, Heading backwards, std::set<CrossingId>& blamed) {
  const std::optional<SignalId> signal = ground.signal_behind(reversed(backwards));
  if (!signal) return;
  for (const Link* link = &ground.link(backwards); !link->signal; link = &ground.link(link->next[0].value())) {
    if (!link->crossing || !blamed.insert(*link->crossing).second) continue;
    const LevelCrossing& crossing = review.layout.crossings[*link->crossing];
    review.report(Severity::error, crossing,
                  fmt::format("a train can stand beyond level crossing {} and then reverse over it towards signal {}, "
                              "with no signal to prove the road closed; give the crossing a short section of its own",
                              crossing.id, review.layout.signals[*signal].id));
  }
}

/// Finds each track on which the rear of a train may be while it stands at a signal or buffer stop.
void review_reversals(Review& review) {
  const Layout& layout = review.layout;
  const Ground ground(review.station);
  const Metres train = review.station.settings.train_length;
  std::set<CrossingId> blamed;
  for (const TrackId track : layout.tracks.ids()) {
    for (const End towards : {End::first, End::second}) {
      const Link& stop = ground.link({track, towards});
      if (!stop.signal && stop.kind != PlaceKind::buffer_stop) continue;
      std::vector<std::pair<Heading, Metres>> open{{{track, opposite(towards)}, stop.length}};
      for (std::size_t steps = 0; !open.empty() && steps < limits::search_steps; ++steps) {
        const auto [backwards, reach] = open.back();
        open.pop_back();
        if (reach > train) review_reversal(review, ground, backwards, blamed);
        if (reach > train + Ground::stopping_margin) continue;
        for (const Way& way : ways_on(layout, backwards)) {
          open.emplace_back(way.heading, reach + layout.tracks[way.heading.track].length);
        }
      }
    }
  }
}

}  // namespace

void review_roads(Review& review) {
  const Layout& layout = review.layout;
  if (layout.crossings.empty()) return;
  review_reversals(review);
  Indexed<CrossingId, std::set<std::string>> stands(layout.crossings.size());
  Indexed<CrossingId, std::set<std::string>> overlaps(layout.crossings.size());
  Indexed<CrossingId, bool> used(layout.crossings.size());
  for (const Route& route : working_routes(review.station)) {
    for (const CrossingId crossing : route.crossings) used[crossing] = true;
    const Followed followed = follow(layout, route);
    if (followed.broken) continue;
    if (std::holds_alternative<SignalId>(route.entry)) {
      for (const CrossingId crossing : roads_within(layout, followed.path, review.station.settings.overlap)) {
        overlaps[crossing].insert(element_of(layout, route.entry).id);
      }
    }
    const auto* end = std::get_if<PlaceId>(&route.exit);
    if (end != nullptr && layout.places[*end].kind == PlaceKind::line_end) continue;

    const std::string& exit = element_of(layout, route.exit).id;
    for (const CrossingId crossing : roads_kept_closed(review, route, followed.path)) stands[crossing].insert(exit);
  }

  const auto listed = [](const std::set<std::string>& ids) { return some_of({ids.begin(), ids.end()}); };
  for (const CrossingId id : layout.crossings.ids()) {
    const LevelCrossing& crossing = layout.crossings[id];
    if (!stands[id].empty()) {
      // Once it is overdue, a train that waits there for one on another of its tracks would wait for ever.
      const bool deadlocks = crossing.places.size() > 1;
      review.report(deadlocks ? Severity::error : Severity::warning, crossing,
                    fmt::format("a train that stands at {} keeps level crossing {} closed, however long it waits{}; "
                                "give the crossing a short section of its own, a train's length away",
                                listed(stands[id]), crossing.id,
                                deadlocks ? ", and then no train can pass on its other tracks" : ""));
    }
    if (!overlaps[id].empty()) {
      review.report(Severity::warning, crossing,
                    fmt::format("level crossing {} lies within the overlap of {}, and stays open for a train that is "
                                "to stop there; move the signal {:g} m from it",
                                crossing.id, listed(overlaps[id]), review.station.settings.overlap.value));
    }
    if (!used[id]) review.report(Severity::note, crossing, "no route runs over level crossing " + crossing.id);
  }
}

}  // namespace tappet::railway
