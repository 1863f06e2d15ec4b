// What a table lacks of overlaps, opposing signals and flank protection. Railways differ on all three, and none is
// needed while every driver obeys the signals, so these are warnings.

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "railway/check/review.hpp"
#include "railway/derive.hpp"
#include "railway/flank.hpp"

namespace tappet::railway {
namespace {

class ProtectionReview {
 public:
  explicit ProtectionReview(Review& review)
      : review_(review), layout_(review.layout), flanks_(review.layout, review.signals, review.station.routes) {}

  void review_route(RouteId id, const Path& path) {
    Route mended = review_.station.routes[id];  // So that nothing is asked for twice.
    const Path overlap = follow_overlap(layout_, mended, path);
    review_opposing(mended, path, overlap);
    for (const Opening opening : flank_openings(layout_, path)) review_flank(id, mended, opening);
    review_room_before_line(mended, path);
    if (review_.station.routes_derived) return;
    review_overlap_length(mended, path, overlap);
    if (overlap.tracks.empty()) review_head(id, mended, path);
  }

  /// What many routes have in common is said once.
  void sum_up() {
    if (!without_overlap_.empty()) {
      review_.report(Severity::warning, {},
                     fmt::format("these routes have no overlap, although the overlap setting is {:g} m: {}",
                                 review_.station.settings.overlap.value, some_of(without_overlap_)));
    }
    for (const auto& [place, sources] : open_flanks_) report_open_flank(layout_.places[place], sources);
  }

 private:
  void review_opposing(Route& route, const Path& path, const Path& overlap) {
    for (const SignalId signal : opposing_signals(layout_, review_.signals, path, overlap)) {
      if (std::ranges::count(route.held_signals, signal) > 0) continue;
      review_.blame(Severity::warning, route, "does not hold opposing signal {} at stop; add it to its held signals",
                    layout_.signals[signal].id);
      route.held_signals.push_back(signal);
    }
  }

  /// Adds the protection to the row, and says in words what it added.
  std::string mend(Route& route, const Protection& lacks) const {
    std::vector<std::string> remedies;
    for (const PointSetting setting : lacks.points) {
      remedies.push_back(review_.quote(setting) + " to its flank points");
      route.flank_points.push_back(setting);
    }
    for (const SignalId signal : lacks.signals) {
      remedies.push_back(layout_.signals[signal].id + " to its held signals");
      route.held_signals.push_back(signal);
    }
    return joined(remedies, " and ");
  }

  void review_flank(RouteId id, Route& route, Opening opening) {
    if (flanks_.closes(route, opening)) return;
    const Protection lacks = flanks_.lacking(id, route, opening);
    for (const Limit& source : lacks.open_to) open_flanks_[opening.place].insert(source);
    if (const std::string remedy = mend(route, lacks); !remedy.empty()) {
      review_.blame(Severity::warning, route, "has an unprotected flank at {}; add {}",
                    layout_.places[opening.place].id, remedy);
    }
  }

  /// With neither an overlap nor an opposing signal at its exit, a route is open from the front.
  void review_head(RouteId id, Route& route, const Path& path) {
    for (const Way& beyond : ways_on(layout_, path.tracks.back())) {
      const Opening opening{place_ahead(layout_, path.tracks.back()), beyond.heading};
      if (review_.signals.at(reversed(beyond.heading)) || flanks_.closes(route, opening)) continue;
      if (const std::string remedy = mend(route, flanks_.lacking(id, route, opening)); !remedy.empty()) {
        review_.blame(Severity::warning, route, "is unprotected against movements from beyond its exit {}; add {}",
                      element_of(layout_, route.exit).id, remedy);
      }
    }
  }

  [[nodiscard]] Metres length_of(const Path& path) const {
    Metres length;
    for (const Heading heading : path.tracks) length += layout_.tracks[heading.track].length;
    return length;
  }

  /// No overlap may use a block, so a line cuts short that of a station's signal near it.
  void review_room_before_line(const Route& route, const Path& path) {
    const auto* exit = std::get_if<SignalId>(&route.exit);
    if (layout_.lines.empty() || exit == nullptr || layout_.signals[*exit].automatic) return;
    const Metres least = review_.station.settings.overlap;
    const Path longest = overlap_beyond(layout_, review_.signals, path, least);
    const auto is_block = [&](const Way& way) {
      const auto section = layout_.tracks[way.heading.track].section;
      return section && layout_.sections[*section].block_of;
    };
    const Heading last = (longest.tracks.empty() ? path : longest).tracks.back();
    if (length_of(longest) >= least || std::ranges::none_of(ways_on(layout_, last), is_block)) return;
    review_.blame(Severity::warning, route, "has room for only {:.0f} m of an overlap of {:g} m before the line begins",
                  length_of(longest).value, least.value);
  }

  void review_overlap_length(const Route& route, const Path& path, const Path& given) {
    if (!std::holds_alternative<SignalId>(route.entry)) return;
    const Metres least = review_.station.settings.overlap;
    const Metres possible = length_of(overlap_beyond(layout_, review_.signals, path, least));
    if (length_of(given) >= std::min(least, possible)) return;
    if (route.overlap_sections.empty()) {
      without_overlap_.push_back(route.id);
    } else {
      review_.blame(Severity::warning, route, "has an overlap of {:.0f} m, short of the overlap setting of {:g} m",
                    length_of(given).value, least.value);
    }
  }

  void report_open_flank(const Place& place, const std::set<Limit>& sources) {
    std::vector<std::string> ends;
    std::vector<std::string> signals;
    for (const Limit& source : sources) {
      (std::holds_alternative<PlaceId>(source) ? ends : signals).push_back(element_of(layout_, source).id);
    }
    if (!ends.empty()) {
      review_.report(Severity::warning, place,
                     fmt::format("routes over {} have an unprotected flank: no point, derailer or signal can keep out "
                                 "a vehicle from the track to {}",
                                 place.id, some_of(ends)));
    }
    if (!signals.empty()) {
      review_.report(Severity::note, place,
                     fmt::format("some routes over {} rely on their conflicts for flank protection against {}, because "
                                 "more would stop a parallel route",
                                 place.id, some_of(signals)));
    }
  }

  Review& review_;
  const Layout& layout_;
  FlankSearch flanks_;
  std::vector<std::string> without_overlap_;
  std::map<PlaceId, std::set<Limit>> open_flanks_;
};

}  // namespace

void review_protection(Review& review, const RoutePaths& paths) {
  ProtectionReview protection(review);
  for (const RouteId id : paths.ids()) {
    if (paths[id]) protection.review_route(id, *paths[id]);
  }
  protection.sum_up();
}

}  // namespace tappet::railway
