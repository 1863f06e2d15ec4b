// Holds each row against the track that it runs over.
//
// A row with one wrong point runs off somewhere else, and where it ends up says little about the mistake. So when a row
// misses its exit, the review looks for the path that it was meant to describe: the one from its entry to its exit that
// disagrees with it least. The differences from that path are what the user must mend.

#include <algorithm>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "railway/check/review.hpp"
#include "railway/limits.hpp"
#include "railway/lists.hpp"

namespace tappet::railway {
namespace {

template <class T>
std::ptrdiff_t differences(const std::vector<T>& some, const std::vector<T>& others) {
  return std::ranges::count_if(some, [&](const T& item) { return !has(others, item); }) +
         std::ranges::count_if(others, [&](const T& item) { return !has(some, item); });
}

std::ptrdiff_t disagreements(const Path& path, const Route& route) {
  return differences(path.sections, route.sections) + differences(path.points, route.points);
}

/// One track of a path that the row may have meant.
struct Step {
  Way way;
  std::optional<std::size_t> after;  ///< The step before it.
  std::size_t cost = 0;              ///< Disagreements with the row so far.
  std::size_t sections_passed = 0;   ///< Of those that the row lists.
};

/// Charges for a point or section that the row lacks, and for each listed section that the step skips.
Step charged(const Layout& layout, const Route& route, Step step, std::optional<SectionId> section_before) {
  if (step.way.needs && !has(route.points, *step.way.needs)) ++step.cost;
  const auto section = layout.tracks[step.way.heading.track].section;
  if (!section || section == section_before) return step;
  const auto place = static_cast<std::size_t>(std::ranges::find(route.sections, section) - route.sections.begin());
  if (place == route.sections.size()) {
    ++step.cost;
  } else if (place >= step.sections_passed) {
    step.cost += place - std::exchange(step.sections_passed, place + 1);
  }
  return step;
}

std::optional<Path> intended_path(const Layout& layout, const Route& route) {
  std::vector<Step> steps;
  std::set<std::pair<std::size_t, std::size_t>> open;  // The cost, and the step.
  std::set<Heading> reached;
  const auto offer = [&](const Ways& ways, std::optional<std::size_t> after) {
    const Step before = after ? steps[*after] : Step();
    const auto section_before = after ? layout.tracks[before.way.heading.track].section : std::nullopt;
    for (const Way& way : ways) {
      steps.push_back(charged(layout, route, {way, after, before.cost, before.sections_passed}, section_before));
      open.emplace(steps.back().cost, steps.size() - 1);
    }
  };

  offer(ways_from(layout, route.entry), std::nullopt);
  while (!open.empty() && steps.size() < 4 * limits::route_elements) {
    const std::size_t last = open.extract(open.begin()).value().second;
    const Heading heading = steps[last].way.heading;
    if (!reached.insert(heading).second) continue;
    if (!arrives_at(layout, heading, route.exit)) {
      offer(ways_on(layout, heading), last);
      continue;
    }
    std::vector<Way> backwards;
    for (std::optional at = last; at; at = steps[*at].after) backwards.push_back(steps[*at].way);
    Path path{.exit = route.exit};
    std::for_each(backwards.rbegin(), backwards.rend(), [&](const Way& way) { path.extend(layout, way); });
    return path;
  }
  return std::nullopt;
}

class RowReview {
 public:
  RowReview(Review& review, const Route& route) : review_(review), layout_(review.layout), route_(route) {}

  std::optional<Path> run() {
    review_signals();
    review_consistency();
    std::optional<Path> path = find_path();
    if (!path) return path;
    review_points(*path);
    review_sections(*path);
    review_passage(*path);
    review_overlap(*path);
    return path;
  }

 private:
  template <class... Values>
  void error(fmt::format_string<Values...> fault, Values&&... values) {
    review_.blame(Severity::error, route_, fault, std::forward<Values>(values)...);
  }
  template <class... Values>
  void warning(fmt::format_string<Values...> fault, Values&&... values) {
    review_.blame(Severity::warning, route_, fault, std::forward<Values>(values)...);
  }

  [[nodiscard]] const std::string& id_of(SectionId section) const { return layout_.sections[section].id; }
  [[nodiscard]] const std::string& id_of(PointSetting setting) const { return layout_.points[setting.point].id; }
  [[nodiscard]] const std::string& id_of(const Limit& limit) const { return element_of(layout_, limit).id; }

  void review_signals() {
    const auto is_distant = [&](const Limit& limit) {
      const auto* signal = std::get_if<SignalId>(&limit);
      return signal != nullptr && layout_.signals[*signal].kind == SignalKind::distant;
    };
    if (is_distant(route_.entry)) error("begins at distant signal {}, which cannot stop a train", id_of(route_.entry));
    if (is_distant(route_.exit)) error("ends at distant signal {}, which cannot stop a train", id_of(route_.exit));
    for (const Limit held : route_.held_signals) {
      if (held == route_.entry) error("holds its own entry signal {} at stop, so it can never clear", id_of(held));
      if (is_distant(held)) error("holds distant signal {}, which cannot show stop; hold a main signal", id_of(held));
    }
  }

  void review_consistency() {
    const std::vector<PointSetting> listed = listed_points(route_);
    for (std::size_t index = 0; index < listed.size(); ++index) {
      for (const PointSetting earlier : std::span(listed).first(index)) {
        if (!contradicts(layout_, {&earlier, 1}, listed[index])) continue;
        error("needs both {} and {}{}, so it can never be set", review_.quote(earlier), review_.quote(listed[index]),
              earlier.point == listed[index].point ? "" : ", which are coupled");
      }
    }
  }

  std::optional<Path> find_path() {
    Followed followed = follow(layout_, route_);
    if (!followed.broken && disagreements(followed.path, route_) == 0) return std::move(followed.path);
    std::optional<Path> intended = intended_path(layout_, route_);
    // A wrong point can also lead to the right exit, by a way that the row's sections do not describe.
    if (intended && (followed.broken || disagreements(*intended, route_) < disagreements(followed.path, route_))) {
      const auto turns_back = [&](PointSetting setting) { return contradicts(layout_, intended->points, setting); };
      const auto is_unlisted = [&](PointSetting setting) { return !has(route_.points, setting); };
      if (std::ranges::none_of(intended->points, turns_back) && std::ranges::any_of(intended->points, is_unlisted)) {
        return intended;  // Reviewing its points names the mistake.
      }
    }
    if (!followed.broken) return std::move(followed.path);
    error("has a broken path: it {}, and no track that a train could take leads from {} to {}", *followed.broken,
          id_of(route_.entry), id_of(route_.exit));
    return std::nullopt;
  }

  void review_points(const Path& path) {
    for (const PointSetting needed : path.points) {
      const auto given = position_in(route_.points, needed.point);
      if (!given && has(listed_points(route_), needed)) {
        error("crosses point {}, but lists it for its overlap or flank; move {} to its points", id_of(needed),
              review_.quote(needed));
      } else if (!given) {
        error("crosses point {} but gives it no position; its path needs {}", id_of(needed), review_.quote(needed));
      } else if (given != needed.position) {
        error("sets point {} {}, which breaks its path to {}; it needs {}", id_of(needed), to_string(*given),
              id_of(route_.exit), review_.quote(needed));
      }
    }
    for (const PointSetting listed : route_.points) {
      if (position_in(path.points, listed.point)) continue;
      warning("lists point {}, which is not on its path; it belongs under flank or overlap points", id_of(listed));
    }
  }

  void review_sections(const Path& path) {
    std::vector<std::string> in_order;
    std::vector<SectionId> expected;
    for (const SectionId section : path.sections) {
      if (has(expected, section)) {
        error("runs over section {} twice, and would free it after the first time; divide the route with a signal",
              id_of(section));
        continue;
      }
      if (has(route_.sections, section)) {
        expected.push_back(section);
      } else {
        error("runs over section {} but does not list it; add it to its sections", id_of(section));
      }
      in_order.push_back(id_of(section));
    }
    std::vector<SectionId> given;
    for (const SectionId section : route_.sections) {
      if (has(path.sections, section)) {
        given.push_back(section);
      } else {
        warning("lists section {}, which is not on its path, so no train will release it in sequence", id_of(section));
      }
    }
    if (given != expected) error("lists its sections out of running order, which is {}", joined(in_order));
  }

  void review_passage(const Path& path) {
    const auto undetected =
        std::ranges::find_if(path.tracks, [&](Heading heading) { return !layout_.tracks[heading.track].section; });
    if (undetected != path.tracks.end()) {
      error("runs over the track from {} to {}, where no train is detected; put it in a section",
            id_of(place_ahead(layout_, reversed(*undetected))), id_of(place_ahead(layout_, *undetected)));
    }
    for (const Heading heading : std::span(path.tracks).first(path.tracks.size() - 1)) {
      if (const auto signal = review_.signals.at(heading)) {
        warning("passes signal {}, where a train will stop unless a route is set from it; end the route there",
                id_of(*signal));
      }
    }
  }

  void review_overlap(const Path& path) {
    const Path overlap = follow_overlap(layout_, route_, path);
    for (const SectionId section : route_.overlap_sections) {
      if (has(overlap.sections, section)) continue;
      error("has section {} in its overlap, but its points lead no train there from {}", id_of(section),
            id_of(route_.exit));
    }
    const std::vector<PointSetting> listed = listed_points(route_);
    for (const PointSetting needed : overlap.points) {
      if (has(listed, needed)) continue;
      if (position_in(listed, needed.point)) {
        error("sets point {} against its overlap, which needs {}", id_of(needed), review_.quote(needed));
      } else if (!contradicts(layout_, listed, needed)) {
        warning("leaves point {} in its overlap unlocked; add {} to its overlap points", id_of(needed),
                review_.quote(needed));
      }
    }
  }

  Review& review_;
  const Layout& layout_;
  const Route& route_;
};

}  // namespace

RoutePaths review_paths(Review& review) {
  RoutePaths paths;
  for (const Route& route : review.station.routes) paths.add(RowReview(review, route).run());
  return paths;
}

}  // namespace tappet::railway
