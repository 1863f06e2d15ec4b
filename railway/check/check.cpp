#include "railway/check/check.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/check/review.hpp"
#include "railway/conflicts.hpp"
#include "railway/routes.hpp"

namespace tappet::railway {
namespace {

constexpr std::size_t most_listed = 10;

void explain_empty_table(Review& review) {
  const auto& signals = review.layout.signals;
  const char* reason = "no main signal has a path beyond it that a train could take";
  if (std::ranges::none_of(signals, [](const Signal& signal) { return signal.kind == SignalKind::main; })) {
    reason = signals.empty() ? "it has no signals, and a route begins at a main signal"
                             : "all its signals are distant, and a route begins at a main signal";
  }
  review.report(Severity::warning, {}, fmt::format("the station has no routes, because {}", reason));
}

/// A table may leave a movement out on purpose, so this is only a note.
void note_unused_paths(Review& review) {
  std::set<std::pair<Limit, Limit>> in_table;
  for (const Route& route : review.station.routes) in_table.emplace(route.entry, route.exit);
  std::vector<std::string> unused;
  for (const SignalId signal : review.layout.signals.ids()) {
    const Signal& entry = review.layout.signals[signal];
    if (entry.kind != SignalKind::main || entry.automatic) continue;
    const FoundPaths found = paths_from(review.layout, review.signals, signal);
    if (found.complete && found.paths.empty() && !ways_on(review.layout, entry.heading).empty()) {
      review.report(Severity::warning, entry,
                    fmt::format("no route can begin at signal {}: every path from it comes back to a section that it "
                                "has left, or needs a point both ways; add a signal on the way",
                                entry.id));
    }
    for (const Path& path : found.paths) {
      if (!in_table.emplace(signal, path.exit).second) continue;
      unused.push_back(review.layout.signals[signal].id + " to " + element_of(review.layout, path.exit).id);
    }
  }
  if (unused.empty()) return;
  review.report(Severity::note, {}, "the layout allows movements that the table has no route for: " + some_of(unused));
}

void review_distant_signal(Review& review, SignalId id) {
  const Signal& distant = review.layout.signals[id];
  if (!distant.repeats) {
    review.report(Severity::warning, distant, fmt::format("distant signal {} repeats no main signal", distant.id));
    return;
  }
  const Signal& main = review.layout.signals[*distant.repeats];
  const FoundPaths found = paths_from(review.layout, review.signals, id);
  const auto leads_there = [&](const Path& path) { return path.exit == Limit(*distant.repeats); };
  if (main.heading == distant.heading || !found.complete || std::ranges::any_of(found.paths, leads_there)) return;
  review.report(Severity::warning, distant,
                fmt::format("distant signal {} repeats {}, which is not the next main signal that its trains meet; "
                            "check that, and the way that it faces",
                            distant.id, main.id));
}

void review_admissions(Review& review) {
  const Indexed<RouteId, Route> working = working_routes(review.station);
  std::set<Limit> blamed;
  for (const RouteId id : working.ids()) {
    if (index_of(id) < review.station.routes.size()) continue;
    const Route& route = working[id];
    const auto is_undetected = [&](Heading heading) { return !review.layout.tracks[heading.track].section; };
    if (std::ranges::none_of(trace(review.layout, route).value(), is_undetected)) continue;
    if (!blamed.insert(route.entry).second) continue;
    const Element& end = element_of(review.layout, route.entry);
    review.report(Severity::error, end,
                  fmt::format("a train entering at line end {} goes undetected on its way to signal {}; put all that "
                              "track in sections",
                              end.id, element_of(review.layout, route.exit).id));
  }
}

}  // namespace

std::string some_of(std::vector<std::string> ids) {
  if (ids.size() <= most_listed) return joined(ids);
  const std::size_t more = ids.size() - most_listed;
  ids.resize(most_listed);
  return fmt::format("{} and {} more", joined(ids), more);
}

void review_layout(Review& review) {
  for (const PointId id : review.layout.points.ids()) {
    const Point& point = review.layout.points[id];
    if (section_of(review.layout, id)) continue;
    review.report(
        Severity::error, point,
        fmt::format("point {} lies outside any section, so it could move under a train; put its tracks in one",
                    point.id));
  }
  for (const SignalId id : review.layout.signals.ids()) {
    if (review.layout.signals[id].kind == SignalKind::distant) review_distant_signal(review, id);
  }
  review_admissions(review);
}

void review_conflicts(Review& review) {
  const auto& routes = review.station.routes;
  const RouteLists clashing = clashing_routes(review.layout, routes);
  RouteLists listed(routes.size());
  for (const RouteId id : routes.ids()) merge_into(listed[id], routes[id].conflicts);
  RouteLists owed = clashing;
  for (const RouteId id : routes.ids()) {
    for (const RouteId other : listed[id]) {
      if (!std::ranges::binary_search(clashing[other], id)) owed[other].push_back(id);
    }
  }
  const auto lists = [&](RouteId id, RouteId other) { return std::ranges::binary_search(listed[id], other); };

  for (const RouteId id : routes.ids()) {
    const Route& route = routes[id];
    if (lists(id, id)) review.blame(Severity::warning, route, "lists itself as a conflict, which has no effect");
    std::vector<std::string> rest;
    std::size_t told = 0;
    for (const RouteId other : owed[id]) {
      // Where neither lists the other, the first of the two speaks for both.
      if (lists(id, other) || (!lists(other, id) && other < id)) continue;
      const Route& rival = routes[other];
      if (++told > most_listed) {
        rest.push_back(rival.id);
      } else if (lists(other, id)) {
        review.blame(Severity::error, route, "does not list its conflict with {0}, although {0} lists it; add {0}",
                     rival.id);
      } else {
        review.blame(Severity::error, route, "conflicts with {}, as {}, but neither lists the other; add it to both",
                     rival.id, clash(review.layout, route, rival).value());
      }
    }
    if (!rest.empty()) review.blame(Severity::error, route, "also lacks its conflicts with {}", some_of(rest));
  }
}

std::vector<Finding> check(const Station& station, Duration reaction_bound) {
  Review review(station);
  review.findings = station.remarks;
  for (Finding& finding : check_timing(station, reaction_bound)) review.findings.push_back(std::move(finding));
  review_layout(review);
  review_lines(review);
  review_roads(review);
  const RoutePaths paths = review_paths(review);
  review_conflicts(review);
  review_protection(review, paths);
  review_placement(review);
  if (station.routes.empty()) {
    explain_empty_table(review);
  } else if (station.routes_derived) {
    review.report(Severity::note, {}, "the control table is derived from the layout");
  } else {
    note_unused_paths(review);
  }
  std::ranges::stable_sort(review.findings, std::greater(), &Finding::severity);
  return std::move(review.findings);
}

std::size_t count(const std::vector<Finding>& findings, Severity severity) {
  return static_cast<std::size_t>(std::ranges::count(findings, severity, &Finding::severity));
}

std::string_view to_string(Severity severity) { return std::array{"note", "warning", "error"}.at(index_of(severity)); }

std::string to_string(const Station& station, const Finding& finding) {
  const Origin origin{finding.file.empty() ? station.file : finding.file, finding.line};
  return fmt::format("{}: {}: {}", to_string(origin), to_string(finding.severity), finding.message);
}

}  // namespace tappet::railway
