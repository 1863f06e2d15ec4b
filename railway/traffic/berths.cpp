#include "railway/traffic/berths.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "railway/conflicts.hpp"
#include "railway/lists.hpp"
#include "railway/routes.hpp"
#include "railway/walk.hpp"
#include "railway/yard/ground.hpp"

namespace tappet::railway {
namespace {

/// A train that fits its berth by less than this is taken not to fit.
constexpr Metres slack{0.001};

/// Long trains over short routes could have very many pasts. Moves into berths beyond this many are left out.
constexpr std::size_t berths_for_each_route = 32;

/// A route that a train keeps, and how much further it must run to free it.
struct Kept {
  RouteId route{};
  Metres to_run;
};

struct Past {
  std::optional<RouteId> last;
  std::vector<Kept> kept;
};

/// A route that needs a point in a section to lie one way, and cannot throw it while a train is in that section.
struct PointUser {
  RouteId route{};
  PointSetting setting;
};

class BerthSearch {
 public:
  explicit BerthSearch(const Station& station)
      : ground_(station),
        layout_(station.layout),
        standing_length_(station.settings.train_length + Ground::stopping_margin + slack),
        whole_route_(station.settings.release == Release::whole_route),
        graph_{.routes = working_routes(station)},
        paths_(graph_.routes.size()),
        leaving_(layout_.signals.size()),
        section_users_(layout_.sections.size()),
        point_users_(layout_.sections.size()),
        undetected_users_(layout_.tracks.size()),
        blocked_by_keeping_(graph_.routes.size()) {}

  BerthGraph run() && {
    for (const RouteId route : graph_.routes.ids()) index_route(route);
    find_rivals();
    for (const TrackId track : layout_.tracks.ids()) {
      add_berth_without_past({track, End::first});
      add_berth_without_past({track, End::second});
    }
    most_berths_ = graph_.berths.size() + (berths_for_each_route * graph_.routes.size());
    for (const RouteId route : admissions_) {
      if (const std::optional<Move> move = follow(route, {}, {})) graph_.admissions.push_back(*move);
    }
    for (std::size_t next = 0; next < graph_.berths.size(); ++next) find_moves(static_cast<BerthId>(next));
    return std::move(graph_);
  }

 private:
  /// The path of a route whose driver would run from its entry to its exit, and meet no other signal.
  [[nodiscard]] std::optional<std::vector<Heading>> drivable_path(const Route& route) const {
    const auto* end = std::get_if<PlaceId>(&route.entry);
    if (end != nullptr && layout_.places[*end].kind != PlaceKind::line_end) return std::nullopt;
    std::optional<std::vector<Heading>> path = trace(layout_, route);
    if (!path) return std::nullopt;
    const bool meets_another = std::ranges::any_of(*path, [&](Heading heading) {
      const std::optional<SignalId> signal = ground_.link(heading).signal;
      return signal && Limit(*signal) != route.exit;
    });
    if (meets_another) return std::nullopt;
    return path;
  }

  void index_route(RouteId id) {
    const Route& route = graph_.routes[id];
    for (const auto* sections : {&route.sections, &route.overlap_sections}) {
      for (const SectionId section : *sections) section_users_[section].push_back(id);
    }
    for (const auto* settings : {&route.points, &route.overlap_points, &route.flank_points}) {
      for (const PointSetting setting : *settings) {
        if (const auto section = section_of(layout_, setting.point)) point_users_[*section].push_back({id, setting});
      }
    }
    std::optional<std::vector<Heading>> path = drivable_path(route);
    if (!path) return;
    paths_[id] = std::move(*path);
    for (const Heading heading : paths_[id]) {
      if (!ground_.link(heading).section) undetected_users_[heading.track].push_back(id);
    }
    const auto* signal = std::get_if<SignalId>(&route.entry);
    (signal != nullptr ? leaving_[*signal] : admissions_).push_back(id);
  }

  void find_rivals() {
    add_conflicts(layout_, graph_.routes);
    graph_.rivals = Indexed<RouteId, std::vector<RouteId>>(graph_.routes.size());
    for (const RouteId route : graph_.routes.ids()) {
      for (const RouteId other : graph_.routes[route].conflicts) {
        graph_.rivals[route].push_back(other);
        graph_.rivals[other].push_back(route);
      }
    }
    // Where no interlocking can keep trains apart, the signaller must.
    for (const std::vector<RouteId>& users : undetected_users_) {
      for (const RouteId route : users) std::ranges::copy(users, std::back_inserter(graph_.rivals[route]));
    }
    for (std::vector<RouteId>& rivals : graph_.rivals) sort_unique(rivals);
  }

  void add_berth_without_past(Heading heading) {
    const Link& link = ground_.link(heading);
    if (!link.signal && link.kind != PlaceKind::buffer_stop) return;
    Berth berth{.at = link.signal ? Limit(*link.signal) : Limit(link.place), .placeable = link.signal.has_value()};
    Metres length;
    for (std::optional<Heading> back = reversed(heading); back && berth.body.size() < ground_.longest_walk();) {
      const Link& behind = ground_.link(*back);
      berth.body.push_back(reversed(*back));
      length += behind.length;
      if (length >= standing_length_) break;
      if (behind.kind != PlaceKind::joint) berth.placeable = false;
      back = behind.next[0] ? behind.next[0] : behind.next[1];
    }
    std::ranges::reverse(berth.body);
    if (length >= standing_length_) berth.behind = signal_behind(berth);
    add(std::move(berth), {});
  }

  /// A train that has reversed may be held at the signal behind, and be sent on as if it had not moved. So it reverses
  /// only where it could turn again, unless there is no way on in any case.
  [[nodiscard]] std::optional<SignalId> signal_behind(const Berth& berth) const {
    const std::optional<SignalId> behind = ground_.signal_behind(berth.body.front());
    const auto* ahead = std::get_if<SignalId>(&berth.at);
    if (!behind || ahead == nullptr || leaving_[*ahead].empty()) return behind;
    return ground_.signal_behind(layout_.signals[*behind].heading) == *ahead ? behind : std::nullopt;
  }

  BerthId add(Berth berth, Past past) {
    berth.blocks = blocked_by(berth, past);
    pasts_.add(std::move(past));
    return graph_.berths.add(std::move(berth));
  }

  void find_moves(BerthId id) {
    // Copies, because following a route adds berths.
    const Berth berth = graph_.berths[id];
    const std::vector<Kept> kept = pasts_[id].kept;
    const auto leave_by = [&](SignalId signal, const std::vector<Heading>& tail, bool reverses) {
      for (const RouteId route : leaving_[signal]) {
        if (std::ranges::binary_search(berth.blocks, route)) continue;
        const std::optional<Move> move = follow(route, tail, kept);
        if (move) graph_.berths[id].moves.push_back({route, move->to, reverses});
      }
    };
    if (const auto* signal = std::get_if<SignalId>(&berth.at)) leave_by(*signal, berth.body, false);
    if (berth.behind) leave_by(*berth.behind, turned(berth.body), true);
  }

  /// The tracks from the old front of a train that has reversed, up to the signal that now governs it.
  [[nodiscard]] std::vector<Heading> turned(const std::vector<Heading>& body) const {
    std::vector<Heading> tail(body.size());
    std::ranges::transform(body, tail.rbegin(), reversed);
    while (!ground_.link(tail.back()).signal) tail.push_back(ground_.link(tail.back()).next[0].value());
    return tail;
  }

  /// Where the route takes a train. `tracks` lead up to its entry.
  std::optional<Move> follow(RouteId route, std::vector<Heading> tracks, std::vector<Kept> kept) {
    const std::vector<Heading>& path = paths_[route];
    const Limit exit = graph_.routes[route].exit;
    const auto* place = std::get_if<PlaceId>(&exit);
    if (place != nullptr && layout_.places[*place].kind == PlaceKind::line_end) return Move{route};

    tracks.insert(tracks.end(), path.begin(), path.end());
    auto rear = tracks.end();
    Metres length;
    while (rear != tracks.begin() && length < standing_length_) length += ground_.link(*--rear).length;
    Berth berth{.at = exit, .body = {rear, tracks.end()}};

    for (const Heading heading : path) {
      for (Kept& earlier : kept) earlier.to_run -= ground_.link(heading).length;
    }
    kept.push_back({route, standing_length_ - length_after_release(route)});
    std::erase_if(kept, [](const Kept& one) { return one.to_run <= Metres{0}; });
    for (const Kept& one : kept) berth.kept.push_back(one.route);
    if (kept.empty() && length >= standing_length_) berth.behind = signal_behind(berth);

    auto key = std::tuple(route, berth.body, berth.kept);
    if (const auto known = known_.find(key); known != known_.end()) return Move{route, known->second};
    if (graph_.berths.size() >= most_berths_) return std::nullopt;
    const BerthId id = add(std::move(berth), {route, std::move(kept)});
    known_.emplace(std::move(key), id);
    return Move{route, id};
  }

  /// How far the exit lies beyond the place that a train's rear must pass to free the route.
  [[nodiscard]] Metres length_after_release(RouteId route) const {
    const std::vector<SectionId>& sections = graph_.routes[route].sections;
    Metres length;
    bool inside = sections.empty();
    for (const Heading heading : paths_[route]) {
      inside = inside || ground_.link(heading).section == sections.back();
      if (inside && !whole_route_) length += ground_.link(heading).length;
    }
    return length;
  }

  std::vector<RouteId> blocked_by(const Berth& berth, const Past& past) {
    std::vector<RouteId> blocks;
    const auto block = [&](const std::vector<RouteId>& routes) {
      std::ranges::copy(routes, std::back_inserter(blocks));
    };
    for (const Heading heading : berth.body) {
      block(undetected_users_[heading.track]);
      const std::optional<SectionId> section = ground_.link(heading).section;
      if (!section) continue;
      block(section_users_[*section]);
      for (const PointUser& user : point_users_[*section]) {
        if (!left_lying(past, user.setting)) blocks.push_back(user.route);
      }
    }
    for (const RouteId route : berth.kept) block(blocked_by_keeping(route));
    sort_unique(blocks);
    return blocks;
  }

  /// Whether the train itself came over the point in this position.
  [[nodiscard]] bool left_lying(const Past& past, PointSetting setting) const {
    const auto sets = [&](RouteId route) { return std::ranges::count(graph_.routes[route].points, setting) > 0; };
    return (past.last && sets(*past.last)) || std::ranges::any_of(past.kept, sets, &Kept::route);
  }

  const std::vector<RouteId>& blocked_by_keeping(RouteId id) {
    std::vector<RouteId>& blocked = blocked_by_keeping_[id];
    if (!blocked.empty()) return blocked;
    const Route& route = graph_.routes[id];
    Route lasting = route;
    if (!whole_route_) {
      lasting.overlap_sections.clear();
      lasting.overlap_points.clear();
    }
    blocked.push_back(id);
    for (const RouteId rival : graph_.rivals[id]) {
      const Route& other = graph_.routes[rival];
      const bool only_by_overlap = !clash(layout_, lasting, other) && clash(layout_, route, other);
      if (!only_by_overlap) blocked.push_back(rival);
    }
    return blocked;
  }

  Ground ground_;
  const Layout& layout_;
  Metres standing_length_;  ///< From the signal to the rear of a train that stands at it.
  bool whole_route_;
  BerthGraph graph_;
  Indexed<RouteId, std::vector<Heading>> paths_;
  Indexed<SignalId, std::vector<RouteId>> leaving_;
  std::vector<RouteId> admissions_;
  Indexed<SectionId, std::vector<RouteId>> section_users_;
  Indexed<SectionId, std::vector<PointUser>> point_users_;
  Indexed<TrackId, std::vector<RouteId>> undetected_users_;
  Indexed<RouteId, std::vector<RouteId>> blocked_by_keeping_;  ///< Filled when first needed.
  Indexed<BerthId, Past> pasts_;
  std::map<std::tuple<RouteId, std::vector<Heading>, std::vector<RouteId>>, BerthId> known_;
  std::size_t most_berths_ = 0;
};

}  // namespace

BerthGraph find_berths(const Station& station) { return BerthSearch(station).run(); }

}  // namespace tappet::railway
