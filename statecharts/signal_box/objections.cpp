// What a station must be for signal boxes to work it.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "railway/path.hpp"
#include "railway/routes.hpp"
#include "railway/yard/ground.hpp"
#include "statecharts/boundary.hpp"
#include "statecharts/signal_box/network.hpp"
#include "statecharts/signal_box/signal_box.hpp"

namespace tappet::statecharts::signal_box {
namespace {

class Objector {
 public:
  explicit Objector(const railway::Station& station)
      : station_(station), layout_(station.layout), signals_(layout_), routes_(working_routes(station)) {}

  std::vector<railway::Finding> run() && {
    // Two-way working comes first, since mending the rest would not help.
    for (const RouteId route : routes_.ids()) judge_direction(route);
    for (const railway::LevelCrossing& crossing : layout_.crossings) {
      findings_.push_back({railway::Severity::error, crossing.id,
                           fmt::format("no box works a level crossing, such as {}", crossing.id), crossing.line});
    }
    for (const railway::Route& route : routes_) {
      if (judge_path(route)) judge_resource(route);
      if (route.overlap_sections.empty() && route.overlap_points.empty()) continue;
      object(route,
             "has an overlap, and a box controls no track beyond the next signal; set \"overlap: 0 m\", or take "
             "the overlap out of the table");
    }
    return std::move(findings_);
  }

 private:
  void object(const railway::Route& route, const std::string& reason) {
    findings_.push_back({railway::Severity::error, route.id, fmt::format("route {} {}", route.id, reason), route.line,
                         station_.table_file});
  }

  [[nodiscard]] bool is_place(const railway::Limit& limit, railway::PlaceKind kind) const {
    const auto* place = std::get_if<railway::PlaceId>(&limit);
    return place != nullptr && layout_.places[*place].kind == kind;
  }

  void judge_direction(RouteId id) {
    std::optional<RouteId> opposed;
    for (const railway::Heading heading : follow(layout_, routes_[id]).path.tracks) {
      travelled_.try_emplace(heading, id);
      if (const auto other = travelled_.find(reversed(heading)); other != travelled_.end()) opposed = other->second;
    }
    if (!opposed) return;
    object(routes_[id], fmt::format("runs against route {}, and signal boxes work each track in one direction only",
                                    routes_[*opposed].id));
  }

  /// Says whether the row is a way from one node to the next.
  bool judge_path(const railway::Route& route) {
    const std::size_t before = findings_.size();
    const railway::Followed followed = follow(layout_, route);
    const auto passed = std::ranges::find_if(followed.path.tracks, [&](railway::Heading heading) {
      const auto signal = signals_.at(heading);
      return signal && railway::Limit(*signal) != route.exit;
    });
    if (is_place(route.entry, railway::PlaceKind::buffer_stop)) {
      object(route, "begins at a buffer stop, which has no lamp to hold a train; put a signal there");
    } else if (followed.broken || followed.path.sections != route.sections) {
      object(route, "does not lead over its own sections to its exit, so its resource is unknown");
    } else if (passed != followed.path.tracks.end()) {
      object(route, fmt::format("passes {}, where another box takes over; end it there",
                                words_for(layout_, signals_.at(*passed).value())));
    }
    return findings_.size() == before;
  }

  void judge_resource(const railway::Route& route) {
    if (!measured_.insert(route.exit).second) return;
    const std::vector<SectionId> sections = resource_sections(layout_, route);
    const std::string exit = words_for(layout_, device_of(route.exit));
    if (sections.empty()) {
      object(route, fmt::format("has no section without a point or diamond before {}, so there is no resource for "
                                "its train; add one",
                                exit));
      return;
    }
    railway::Metres length;
    for (const SectionId section : sections) {
      for (const railway::TrackId track : layout_.sections[section].tracks) length += layout_.tracks[track].length;
    }
    const railway::Metres needed = station_.settings.train_length + railway::Ground::stopping_margin;
    if (length > needed || is_place(route.exit, railway::PlaceKind::line_end)) return;
    object(route, fmt::format("ends in {:g} m of plain track before {}, and a resource must hold a whole train; it "
                              "needs more than {:g} m",
                              length.value, exit, needed.value));
  }

  const railway::Station& station_;
  const railway::Layout& layout_;
  railway::MainSignals signals_;
  Indexed<RouteId, railway::Route> routes_;
  std::map<railway::Heading, RouteId> travelled_;
  std::set<railway::Limit> measured_;
  std::vector<railway::Finding> findings_;
};

}  // namespace

std::vector<railway::Finding> objections(const railway::Station& station) { return Objector(station).run(); }

}  // namespace tappet::statecharts::signal_box
