#include "railway/derive.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/block_line.hpp"
#include "railway/crossings.hpp"
#include "railway/flank.hpp"
#include "railway/limits.hpp"
#include "railway/lists.hpp"
#include "railway/routes.hpp"

namespace tappet::railway {
namespace {

/// The points where the path takes the reverse leg and could have taken the normal one. They identify it.
std::vector<PointId> turnouts(const Layout& layout, const Path& path) {
  std::vector<PointId> points;
  for (std::size_t next = 1; next < path.tracks.size(); ++next) {
    const Ways ways = ways_on(layout, path.tracks[next - 1]);
    if (ways.size() > 1 && ways.begin()->heading != path.tracks[next]) points.push_back(ways.begin()->needs->point);
  }
  return points;
}

/// "ENTRY-EXIT" for each path, and after it "/POINT" for each turnout that not all its alternatives take.
std::vector<std::string> route_ids(const Layout& layout, const Limit& entry, const std::vector<Path>& paths) {
  std::map<Limit, std::size_t> alternatives;
  std::map<std::pair<Limit, PointId>, std::size_t> taking;
  for (const Path& path : paths) {
    ++alternatives[path.exit];
    for (const PointId point : turnouts(layout, path)) ++taking[{path.exit, point}];
  }
  std::vector<std::string> ids;
  for (const Path& path : paths) {
    std::string id = element_of(layout, entry).id + "-" + element_of(layout, path.exit).id;
    for (const PointId point : turnouts(layout, path)) {
      if (taking[{path.exit, point}] < alternatives[path.exit]) id += "/" + layout.points[point].id;
    }
    ids.push_back(std::move(id));
  }
  return ids;
}

/// Adds derived routes to a table, which may have others already.
class TableDraft {
 public:
  TableDraft(const Layout& layout, Indexed<RouteId, Route> routes)
      : layout_(layout), signals_(layout), routes_(std::move(routes)) {
    for (const Route& route : routes_) ids_.insert(route.id);
  }

  [[nodiscard]] const MainSignals& signals() const { return signals_; }
  [[nodiscard]] std::size_t size() const { return routes_.size(); }

  void add(const Limit& entry, std::vector<Path> paths, Metres least_overlap) {
    const std::vector<std::string> ids = route_ids(layout_, entry, paths);
    for (std::size_t index = 0; index < paths.size(); ++index) {
      Path& path = paths[index];
      const Path overlap = overlap_beyond(layout_, signals_, path, least_overlap);
      Route route{{free_id(ids[index])}, entry,         path.exit, path.sections, path.points,
                  overlap.sections,      overlap.points};
      route.held_signals = opposing_signals(layout_, signals_, path, overlap);
      routes_.add(std::move(route));
      paths_.push_back(std::move(path));
    }
  }

  [[nodiscard]] Indexed<RouteId, Route> finish() {
    protect_flanks(layout_, signals_, paths_, routes_);
    return std::move(routes_);
  }

 private:
  std::string free_id(std::string wanted) {
    constexpr std::size_t room_for_suffix = 10;
    constexpr std::size_t longest = limits::id_bytes - room_for_suffix;
    if (wanted.size() > longest) wanted = std::string(first_characters(wanted, longest)) + "~";
    std::string id = wanted;
    for (std::size_t count = 2; !ids_.insert(id).second; ++count) id = fmt::format("{}~{}", wanted, count);
    return id;
  }

  const Layout& layout_;
  MainSignals signals_;
  Indexed<RouteId, Route> routes_;
  std::vector<Path> paths_;  ///< Of the routes added here.
  std::unordered_set<std::string> ids_;
};

/// The table and, after it, the admission routes that it lacks and the routes of block signals.
Indexed<RouteId, Route> with_admissions(const Station& station) {
  const Layout& layout = station.layout;
  std::set<std::vector<Heading>> in_table;
  for (const Route& route : station.routes) {
    if (!std::holds_alternative<PlaceId>(route.entry)) continue;
    if (auto tracks = trace(layout, route)) in_table.insert(std::move(*tracks));
  }
  TableDraft draft(layout, station.routes);
  for (const PlaceId place : layout.places.ids()) {
    // Past a limit there are merely fewer ways to admit a train, which is safe.
    if (layout.places[place].kind != PlaceKind::line_end || draft.size() > 2 * limits::routes) continue;
    std::vector<Path> paths = paths_from(layout, draft.signals(), place).paths;
    std::erase_if(paths, [&](const Path& path) {
      return !std::holds_alternative<SignalId>(path.exit) || in_table.contains(path.tracks);
    });
    draft.add(place, std::move(paths), Metres{0});
  }
  for (const SignalId signal : layout.signals.ids()) {
    if (layout.signals[signal].automatic) draft.add(signal, paths_from(layout, draft.signals(), signal).paths, {});
  }
  return draft.finish();
}

}  // namespace

Path overlap_beyond(const Layout& layout, const MainSignals& signals, const Path& path, Metres least) {
  Path overlap;
  std::vector<PointSetting> set = path.points;
  Metres length;
  for (Heading at = path.tracks.back(); overlap.tracks.empty() || !signals.at(at); at = overlap.tracks.back()) {
    const Ways ways = ways_on(layout, at);
    const Way* const way = std::ranges::find_if(
        ways, [&](const Way& each) { return !each.needs || !contradicts(layout, set, *each.needs); });
    if (way == ways.end() || std::max(set.size(), overlap.sections.size()) >= limits::route_elements) break;

    const Track& track = layout.tracks[way->heading.track];
    if (track.section && layout.sections[*track.section].block_of) break;
    if (overlap.sections.empty() || overlap.sections.back() != track.section) {
      const auto is_taken = [&](const Path& by) { return std::ranges::count(by.sections, track.section) > 0; };
      if (length >= least || !track.section || is_taken(path) || is_taken(overlap)) break;
    }
    if (way->needs && layout.points[way->needs->point].derailer) {
      const PointSetting trapping{way->needs->point, Position::normal};
      if (!contradicts(layout, set, trapping)) {
        overlap.points.push_back(trapping);
        break;
      }
    }
    if (way->needs) set.push_back(*way->needs);
    overlap.extend(layout, *way);
    length += track.length;
  }
  return overlap;
}

Indexed<RouteId, Route> derive_routes(const Layout& layout, const Settings& settings, const std::string& file) {
  TableDraft draft(layout, {});
  for (const SignalId id : layout.signals.ids()) {
    const Signal& signal = layout.signals[id];
    if (signal.kind != SignalKind::main || signal.automatic) continue;
    FoundPaths found = paths_from(layout, draft.signals(), id);
    if (!found.complete) {
      throw InputError(
          {file, signal.line},
          fmt::format("the track beyond signal {} passes the limit of {} routes from one signal, {} "
                      "sections or points in a route, or {} steps of search; add signals there, or give "
                      "a control table",
                      signal.id, limits::routes_from_signal, limits::route_elements, limits::search_steps));
    }
    draft.add(id, std::move(found.paths), settings.overlap);
    if (draft.size() > limits::routes) {
      throw InputError({file}, fmt::format("the layout has more than the limit of {} routes; divide the station, or "
                                           "give a control table",
                                           limits::routes));
    }
  }
  Indexed<RouteId, Route> routes = draft.finish();
  add_conflicts(layout, routes);
  return routes;
}

void derive_table(Station& station) {
  station.routes = derive_routes(station.layout, station.settings, station.file);
  station.routes_derived = true;
  station.table_file.clear();
}

void add_protection(const Layout& layout, Indexed<RouteId, Route>& routes) {
  const MainSignals signals(layout);
  std::vector<Path> paths;
  for (Route& route : routes) {
    Followed followed = follow(layout, route);
    const Path& path = paths.emplace_back(followed.broken ? Path() : std::move(followed.path));
    if (followed.broken) continue;
    for (const SignalId signal : opposing_signals(layout, signals, path, follow_overlap(layout, route, path))) {
      add_once(route.held_signals, signal);
    }
  }
  protect_flanks(layout, signals, paths, routes);
}

Indexed<RouteId, Route> working_routes(const Station& station) {
  Indexed<RouteId, Route> routes = with_admissions(station);
  for (Route& route : routes) fit_to_line(station.layout, route);
  const RouteLists clashing = clashing_routes(station.layout, routes);
  const auto is_admission = [&](RouteId id) { return index_of(id) >= station.routes.size(); };
  for (const RouteId id : routes.ids()) {
    Route& route = routes[id];
    std::erase(route.conflicts, id);
    route.crossings = crossings_on(station.layout, route);
    const std::vector<PointSetting> listed = listed_points(route);
    for (const PointSetting setting : needed_points(station.layout, route)) {
      if (!has(listed, setting)) route.flank_points.push_back(setting);
    }
    for (const RouteId other : clashing[id]) {
      if (is_admission(id) || is_admission(other)) route.conflicts.push_back(other);
    }
  }
  add_opposing_conflicts(routes);
  return routes;
}

}  // namespace tappet::railway
