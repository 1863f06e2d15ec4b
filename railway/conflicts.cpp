#include "railway/conflicts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "railway/limits.hpp"
#include "railway/lists.hpp"
#include "railway/path.hpp"
#include "railway/routes.hpp"

namespace tappet::railway {
namespace {

/// Whether `next` carries on from the route's exit, and so may take over its overlap.
bool leads_to(const Route& route, const Route& next) { return route.exit == next.entry; }

std::optional<SectionId> shared(const std::vector<SectionId>& some, const std::vector<SectionId>& others) {
  const auto found = std::ranges::find_first_of(some, others);
  return found == some.end() ? std::nullopt : std::optional(*found);
}

/// The parts of the rule that are not symmetric.
std::optional<std::string> hinders(const Layout& layout, const Route& one, const Route& other) {
  const auto* entry = std::get_if<SignalId>(&other.entry);
  if (entry != nullptr && std::ranges::find(one.held_signals, *entry) != one.held_signals.end()) {
    return fmt::format("{} starts at signal {}, which {} holds at stop", other.id, layout.signals[*entry].id, one.id);
  }
  if (const auto section = shared(one.overlap_sections, other.sections); section && !leads_to(one, other)) {
    return fmt::format("{} runs over section {} in the overlap of {}", other.id, layout.sections[*section].id, one.id);
  }
  return std::nullopt;
}

/// The routes that make each kind of claim on each element.
class Claims {
 public:
  Claims(const Layout& layout, const Indexed<RouteId, Route>& routes)
      : layout_(layout),
        routes_(routes),
        running_(layout.sections.size()),
        overlapping_(layout.sections.size()),
        setting_(layout.points.size()),
        starting_(layout.signals.size()),
        holding_(layout.signals.size()) {
    for (const RouteId id : routes.ids()) {
      const Route& route = routes[id];
      for (const SectionId section : route.sections) running_[section].push_back(id);
      for (const SectionId section : route.overlap_sections) overlapping_[section].push_back(id);
      for (const auto [point, position] : needed_points(layout, route))
        setting_[point][index_of(position)].push_back(id);
      for (const SignalId signal : route.held_signals) holding_[signal].push_back(id);
      if (const auto* entry = std::get_if<SignalId>(&route.entry)) starting_[*entry].push_back(id);
    }
  }

  /// Visits each route with a claim against this one, once for each such claim.
  template <class Visit>
  void for_each_rival(const Route& route, const Visit& visit) const {
    const auto visit_unless = [&](const std::vector<RouteId>& others, const auto& excused) {
      for (const RouteId other : others) {
        if (!excused(routes_[other])) visit(other);
      }
    };
    const auto in_rear = [&](const Route& other) { return leads_to(other, route); };
    const auto onward = [&](const Route& other) { return leads_to(route, other); };
    for (const SectionId section : route.sections) {
      std::ranges::for_each(running_[section], visit);
      visit_unless(overlapping_[section], in_rear);
    }
    for (const SectionId section : route.overlap_sections) {
      visit_unless(running_[section], onward);
      visit_unless(overlapping_[section], [&](const Route& other) { return in_rear(other) || onward(other); });
    }
    for (const auto [point, position] : needed_points(layout_, route)) {
      std::ranges::for_each(setting_[point][index_of(opposite(position))], visit);
    }
    for (const SignalId signal : route.held_signals) std::ranges::for_each(starting_[signal], visit);
    if (const auto* entry = std::get_if<SignalId>(&route.entry)) std::ranges::for_each(holding_[*entry], visit);
  }

 private:
  const Layout& layout_;
  const Indexed<RouteId, Route>& routes_;
  Indexed<SectionId, std::vector<RouteId>> running_;
  Indexed<SectionId, std::vector<RouteId>> overlapping_;
  Indexed<PointId, std::array<std::vector<RouteId>, 2>> setting_;
  Indexed<SignalId, std::vector<RouteId>> starting_;
  Indexed<SignalId, std::vector<RouteId>> holding_;
};

}  // namespace

std::vector<PointSetting> needed_points(const Layout& layout, const Route& route) {
  std::vector<PointSetting> needed = listed_points(route);
  for (std::size_t index = 0, listed = needed.size(); index < listed; ++index) {
    for (const PointId partner : layout.points[needed[index].point].coupled) {
      add_once(needed, {partner, needed[index].position});
    }
  }
  return needed;
}

std::optional<std::string> clash(const Layout& layout, const Route& one, const Route& other) {
  if (const auto section = shared(one.sections, other.sections)) {
    return fmt::format("both run over section {}", layout.sections[*section].id);
  }
  const std::vector<PointSetting> others = listed_points(other);
  for (const PointSetting setting : listed_points(one)) {
    if (!contradicts(layout, others, setting)) continue;
    const Point& point = layout.points[setting.point];
    return fmt::format("they need point {}{} in opposite positions", point.id,
                       position_in(others, setting.point) ? "" : ", through its coupling,");
  }
  if (auto reason = hinders(layout, one, other)) return reason;
  if (auto reason = hinders(layout, other, one)) return reason;
  const auto section = shared(one.overlap_sections, other.overlap_sections);
  if (section && !leads_to(one, other) && !leads_to(other, one)) {
    return fmt::format("their overlaps share section {}", layout.sections[*section].id);
  }
  return std::nullopt;
}

RouteLists clashing_routes(const Layout& layout, const Indexed<RouteId, Route>& routes) {
  const Claims claims(layout, routes);
  RouteLists clashing(routes.size());
  Indexed<RouteId, std::optional<RouteId>> last_met_by(routes.size());
  std::size_t mentions = 0;
  for (const RouteId id : routes.ids()) {
    last_met_by[id] = id;
    claims.for_each_rival(routes[id], [&](RouteId other) {
      if (std::exchange(last_met_by[other], id) != id) clashing[id].push_back(other);
    });
    std::ranges::sort(clashing[id]);
    mentions += clashing[id].size();
    if (mentions > 2 * limits::conflicts) {
      throw InputError(
          fmt::format("at route {}, the station passes the limit of {} conflicting pairs of routes; give "
                      "a control table with fewer alternative routes",
                      routes[id].id, limits::conflicts));
    }
  }
  return clashing;
}

void merge_into(std::vector<RouteId>& routes, const std::vector<RouteId>& more) {
  routes.insert(routes.end(), more.begin(), more.end());
  sort_unique(routes);
}

void add_conflicts(const Layout& layout, Indexed<RouteId, Route>& routes) {
  const RouteLists clashing = clashing_routes(layout, routes);
  for (const RouteId id : routes.ids()) merge_into(routes[id].conflicts, clashing[id]);
}

}  // namespace tappet::railway
