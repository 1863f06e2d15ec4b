// What a line assumes of its blocks, and of the table's routes that come near it.

#include <algorithm>
#include <set>

#include "railway/block_line.hpp"
#include "railway/check/review.hpp"
#include "railway/routes.hpp"

namespace tappet::railway {
namespace {

void review_block(Review& review, const Section& block) {
  const Settings& settings = review.station.settings;
  Metres length;
  for (const TrackId track : block.tracks) length += review.layout.tracks[track].length;
  const Metres braking = braking_distance(settings.line_speed, settings.braking);
  if (length <= settings.train_length) {
    review.report(Severity::error, block,
                  fmt::format("block {} is {:g} m long, and cannot hold a train of {:g} m; join it to the next",
                              block.id, length.value, settings.train_length.value));
  } else if (length < braking) {
    review.report(Severity::warning, block,
                  fmt::format("block {} is {:g} m long, so caution gives less warning than the {:.0f} m that a train "
                              "needs to stop; lengthen it, or lower line_speed",
                              block.id, length.value, braking.value));
  }
}

/// Block signals take no locks, so they would not respect a route's.
void review_route_near_line(Review& review, const Route& route) {
  const Layout& layout = review.layout;
  const auto is_block = [&](SectionId section) { return layout.sections[section].block_of.has_value(); };
  if (const auto block = std::ranges::find_if(route.overlap_sections, is_block);
      block != route.overlap_sections.end()) {
    review.blame(Severity::error, route,
                 "has block {} in its overlap, but only the line's direction keeps trains out "
                 "of a block; take it out",
                 layout.sections[*block].id);
  }
  if (std::ranges::count_if(route.sections, is_block) > 1) {
    review.blame(Severity::error, route, "runs over more than one block; end it at the first block signal");
  }
}

}  // namespace

void review_lines(Review& review) {
  const Layout& layout = review.layout;
  if (layout.lines.empty()) return;
  for (const Section& section : layout.sections) {
    if (section.block_of) review_block(review, section);
  }
  for (const Route& route : review.station.routes) review_route_near_line(review, route);
  for (const PlacedTrain& train : review.station.trains) {
    const SignalId signal = train.signal;
    if (!layout.signals[signal].automatic) continue;
    review.report(
        Severity::error, layout.signals[signal],
        fmt::format("the train at block signal {} would keep its line from ever being set; stand it in a station",
                    layout.signals[signal].id));
  }

  std::set<Direction> served;
  for (const Route& route : working_routes(review.station)) {
    if (route.direction && !is_automatic(layout, route)) served.insert(*route.direction);
  }
  for (const Direction direction : directions_of(layout)) {
    if (served.contains(direction)) continue;
    const BlockLine& line = layout.lines[direction.line];
    review.report(Severity::warning, line,
                  fmt::format("no route leads on to line {} at {}, so no train can be sent from there", line.id,
                              layout.signals[home_of(layout, direction)].id));
  }
}

}  // namespace tappet::railway
