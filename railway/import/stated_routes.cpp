#include "railway/import/stated_routes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <tuple>

#include "railway/derive.hpp"
#include "railway/import/ids.hpp"
#include "railway/import/path_finder.hpp"
#include "railway/layout_builder.hpp"
#include "railway/limits.hpp"
#include "railway/lists.hpp"

namespace tappet::railway::foreign {
namespace {

constexpr std::size_t most_signals_passed = 8;

std::vector<PointSetting> settings_of(const Assembly& assembly, const std::vector<StatedSetting>& stated) {
  std::vector<PointSetting> settings;
  for (const StatedSetting& each : stated) {
    add_once(settings, {assembly.layout.places[assembly.places[each.point].value()].point.value(), each.position});
  }
  return settings;
}

std::optional<Limit> limit_of(const Plan& plan, const Assembly& assembly, FeatureId id) {
  if (plan.features[id].kind == FeatureKind::main_signal) return assembly.signals[id].value();
  if (is_end(plan.features[id].kind)) return assembly.places[id].value();
  return std::nullopt;
}

std::optional<Course> course_of(const Plan& plan, const Assembly& assembly, PathFinder& finder,
                                const StatedRoute& route) {
  const std::size_t longest_list =
      std::max({route.points.size(), route.hints.size(), route.sections.size(), route.held_signals.size(),
                route.overlap.points.size(), route.overlap.sections.size()});
  if (longest_list > limits::route_elements) {
    plan.fail(route,
              fmt::format("this route lists more than the limit of {} elements of one kind", limits::route_elements));
  }
  const auto entry = limit_of(plan, assembly, route.entry);
  const auto exit = limit_of(plan, assembly, route.exit);
  if (!entry || !exit) return std::nullopt;
  std::optional<Course> course = finder.find(*entry, *exit,
                                             {settings_of(assembly, route.points), settings_of(assembly, route.hints),
                                              plan.complete ? 0 : most_signals_passed});
  if (course && course->size() > limits::route_elements) {
    plan.fail(route,
              fmt::format("this route runs over more than the limit of {} tracks; divide it", limits::route_elements));
  }
  return course;
}

class TableMaker {
 public:
  TableMaker(Plan& plan, const Assembly& assembly)
      : plan_(plan),
        assembly_(assembly),
        layout_(assembly.layout),
        finder_(layout_, plan.file),
        made_(plan.routes.size()) {}

  Indexed<RouteId, Route> make() {
    for (const StatedRoute& route : plan_.routes) ids_.reserve(route.id);
    std::vector<std::pair<StatedRouteId, std::vector<Route>>> divided;
    for (const StatedRouteId id : plan_.routes.ids()) {
      std::vector<Route> rows = rows_of(plan_.routes[id]);
      if (rows.size() == 1) made_[id].push_back(add(std::move(rows.front())));
      if (rows.size() > 1) divided.emplace_back(id, std::move(rows));
    }
    for (auto& [id, rows] : divided) add_parts(id, std::move(rows));
    add_stated_conflicts();
    if (!plan_.complete && !table_.empty()) {
      add_protection(layout_, table_);
      add_conflicts(layout_, table_);
      plan_.table_remarks.say(
          Severity::note,
          "the file gives only part of a control table, so each route is completed from the layout with "
          "its sections, remaining points, opposing signals, flank protection and conflicts; it has an "
          "overlap only if the file gives one");
    }
    return std::move(table_);
  }

 private:
  std::vector<Route> rows_of(const StatedRoute& stated) {
    const std::optional<Course> course = course_of(plan_, assembly_, finder_, stated);
    if (plan_.complete) return {as_written(stated, course.value_or(Course{}))};
    if (course) return completed(stated, *course);
    const Feature& entry = plan_.features[stated.entry];
    const Feature& exit = plan_.features[stated.exit];
    if (!limit_of(plan_, assembly_, stated.entry) || !limit_of(plan_, assembly_, stated.exit)) {
      plan_.leave_out_route(stated, limit_of(plan_, assembly_, stated.entry) ? exit.id : entry.id);
    } else {
      plan_.table_remarks.blame(
          Severity::error, stated,
          fmt::format("route {} is left out, because no path leads from {} to {}; check both, and the "
                      "way that they face",
                      stated.id, entry.id, exit.id));
    }
    return {};
  }

  [[nodiscard]] std::vector<SectionId> sections_along(std::span<const Way> course) const {
    std::vector<SectionId> sections;
    for (const Way& way : course) add_once(sections, layout_.tracks[way.heading.track].section.value());
    return sections;
  }

  /// The position that the file states stands even where the course needs the other, for `check` to report.
  static std::vector<PointSetting> points_along(std::span<const Way> course, const std::vector<PointSetting>& stated) {
    std::vector<PointSetting> points;
    for (const Way& way : course) {
      if (!way.needs) continue;
      if (!position_in(stated, way.needs->point)) add_once(points, *way.needs);
      for (const PointSetting& setting : stated) {
        if (setting.point == way.needs->point) add_once(points, setting);
      }
    }
    return points;
  }

  std::vector<SignalId> held_signals_of(const StatedRoute& stated) {
    std::vector<SignalId> held;
    for (const FeatureId id : stated.held_signals) {
      if (plan_.features[id].kind == FeatureKind::main_signal) {
        add_once(held, assembly_.signals[id].value());
      } else {
        plan_.table_remarks.list(Severity::warning,
                                 "routes that hold something other than a main signal at stop, which is left out",
                                 stated);
      }
    }
    return held;
  }

  /// Nothing is added or dropped. The course only gives the running order, and tells flank points from the others.
  Route as_written(const StatedRoute& stated, const Course& course) {
    Route route{static_cast<const Element&>(stated), limit_of(plan_, assembly_, stated.entry).value(),
                limit_of(plan_, assembly_, stated.exit).value()};
    for (const StatedSectionId id : stated.sections) {
      for (const SectionId section : assembly_.sections[id]) add_once(route.sections, section);
    }
    const std::vector<SectionId> order = sections_along(course);
    std::ranges::stable_sort(route.sections, {},
                             [&](SectionId id) { return std::ranges::find(order, id) - order.begin(); });

    const std::vector<PointSetting> points = settings_of(assembly_, stated.points);
    route.points = points_along(course, points);
    std::erase_if(route.points, [&](const PointSetting& setting) { return !has(points, setting); });
    for (const PointSetting& setting : points) {
      const bool on_path =
          course.empty() ? has(route.sections, section_of(layout_, setting.point).value()) : has(route.points, setting);
      add_once(on_path ? route.points : route.flank_points, setting);
    }
    route.held_signals = held_signals_of(stated);
    return route;
  }

  /// One row for each part of the course between main signals.
  std::vector<Route> completed(const StatedRoute& stated, const Course& course) {
    const std::vector<PointSetting> points = settings_of(assembly_, stated.points);
    std::vector<Route> rows;
    Limit entry = limit_of(plan_, assembly_, stated.entry).value();
    for (auto first = course.begin(), way = first; way != course.end(); ++way) {
      const std::optional<SignalId> signal = finder_.signals().at(way->heading);
      if (!signal && way + 1 != course.end()) continue;
      const std::span<const Way> part(first, way + 1);
      const Limit exit = signal ? Limit(*signal) : limit_of(plan_, assembly_, stated.exit).value();
      rows.push_back(
          {static_cast<const Element&>(stated), entry, exit, sections_along(part), points_along(part, points)});
      entry = exit;
      first = way + 1;
    }
    add_overlap(stated, rows.back());
    add_stated_sections(stated, sections_along(course), rows.back());

    const std::vector<PointSetting> on_path = points_along(course, points);
    for (Route& row : rows) {
      row.held_signals = held_signals_of(stated);
      for (const PointSetting& setting : points) {
        if (!has(on_path, setting) && !has(row.overlap_points, setting)) add_once(row.flank_points, setting);
      }
    }
    return rows;
  }

  void add_stated_sections(const StatedRoute& stated, const std::vector<SectionId>& on_path, Route& last) {
    std::vector<SectionId> listed;
    for (const StatedSectionId id : stated.sections) {
      const std::vector<SectionId>& parts = assembly_.sections[id];
      for (const SectionId part : parts) add_once(listed, part);
      const auto in_use = [&](SectionId part) { return has(on_path, part) || has(last.overlap_sections, part); };
      if (std::ranges::any_of(parts, in_use)) continue;
      for (const SectionId part : parts) add_once(last.sections, part);
    }
    if (listed.empty()) return;
    for (const SectionId section : on_path) {
      if (has(listed, section)) continue;
      plan_.table_remarks.blame(Severity::warning, stated,
                                fmt::format("route {} runs over section {} but does not list it; it is added",
                                            stated.id, layout_.sections[section].id));
    }
  }

  void add_overlap(const StatedRoute& stated, Route& route) {
    if (!std::holds_alternative<SignalId>(route.exit)) return;
    const StatedOverlap& overlap = stated.overlap;
    const std::vector<PointSetting> points = settings_of(assembly_, overlap.points);
    std::vector<SectionId> listed;
    for (const StatedSectionId id : overlap.sections) {
      for (const SectionId section : assembly_.sections[id]) add_once(listed, section);
    }

    std::optional<Course> course;
    if (overlap.end && assembly_.places[*overlap.end]) {
      if (assembly_.places[*overlap.end] ==
          place_ahead(layout_, layout_.signals[std::get<SignalId>(route.exit)].heading))
        return;
      course = finder_.find(route.exit, *assembly_.places[*overlap.end],
                            {points, settings_of(assembly_, stated.hints), most_signals_passed});
    }
    if (!course) {
      const bool lost =
          listed.empty() && overlap.length <= Metres{} && (overlap.end || !overlap.sections.empty() || !points.empty());
      if (lost) {
        plan_.table_remarks.list(Severity::warning,
                                 "routes whose overlap does not fit the layout, and is given the usual length", stated);
      }
      course = walk_overlap(route.exit, points, listed, lost ? plan_.settings.overlap : overlap.length);
    }
    route.overlap_sections = sections_along(*course);
    for (const SectionId section : listed) {
      if (!has(route.sections, section)) add_once(route.overlap_sections, section);
    }
    route.overlap_points = points_along(*course, points);
    for (const PointSetting& setting : points) {
      if (!has(route.overlap_points, setting)) add_once(route.flank_points, setting);
    }
  }

  /// Through the listed sections, and on to the end of the section in which the length is reached.
  [[nodiscard]] Course walk_overlap(const Limit& from, const std::vector<PointSetting>& points,
                                    const std::vector<SectionId>& listed, Metres length) const {
    Course course;
    Metres covered;
    std::optional<SectionId> current;
    for (Ways ways = ways_from(layout_, from); !ways.empty() && course.size() < limits::route_elements;) {
      const Way& last = *std::prev(ways.end());
      const Way way = last.needs && has(points, *last.needs) ? last : *ways.begin();
      const Track& track = layout_.tracks[way.heading.track];
      if (track.section != current && covered >= length && !has(listed, track.section.value())) break;
      course.push_back(way);
      covered += track.length;
      current = track.section;
      ways = ways_on(layout_, way.heading);
    }
    return course;
  }

  RouteId add(Route route) {
    if (table_.size() >= limits::routes) {
      plan_.fail(route,
                 fmt::format("the file has more than the limit of {} routes; divide the station", limits::routes));
    }
    const std::string stated_id = route.id;
    route.id = ids_.take(
        stated_id.empty() ? element_of(layout_, route.entry).id + "-" + element_of(layout_, route.exit).id : stated_id);
    if (route.id != stated_id)
      plan_.table_remarks.list(Severity::note, "ids made for routes that have none of their own", route);
    require_usable_id(route, "route", plan_.file);
    for (const auto* settings : {&route.points, &route.overlap_points, &route.flank_points}) {
      for (const PointSetting& setting : *settings) {
        if (!has(*settings, {setting.point, opposite(setting.position)})) continue;
        plan_.fail(route, fmt::format("this route needs point {} in both positions; give it one",
                                      layout_.points[setting.point].id));
      }
    }
    by_path_.emplace(std::tuple(route.entry, route.exit, route.points), static_cast<RouteId>(table_.size()));
    return table_.add(std::move(route));
  }

  /// A part that demands nothing special is served by a route that already runs the same way.
  void add_parts(StatedRouteId id, std::vector<Route> rows) {
    plan_.table_remarks.list(Severity::warning,
                             "routes that pass a main signal, divided there into routes that are set in turn",
                             plan_.routes[id]);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      Route& row = rows[i];
      const auto same = by_path_.find({row.entry, row.exit, row.points});
      const bool plain = row.flank_points.empty() && row.held_signals.empty() && row.overlap_sections.empty();
      static_cast<Element&>(row) = part_of(plan_.routes[id], fmt::format(".{}", i + 1));
      made_[id].push_back(plain && same != by_path_.end() ? same->second : add(std::move(row)));
    }
  }

  /// A partial table names a conflict once for both routes; a complete one must name it in each.
  void add_stated_conflicts() {
    std::set<std::pair<RouteId, RouteId>> named;
    const auto name = [&](RouteId route, RouteId other) {
      if (named.emplace(route, other).second) table_[route].conflicts.push_back(other);
    };
    for (const StatedRouteId id : plan_.routes.ids()) {
      for (const StatedRouteId conflicting : plan_.routes[id].conflicts) {
        for (const auto& [route, other] : pairs(id, conflicting)) {
          name(route, other);
          if (!plan_.complete) name(other, route);
        }
      }
    }
  }

  [[nodiscard]] std::vector<std::pair<RouteId, RouteId>> pairs(StatedRouteId one, StatedRouteId other) const {
    std::vector<std::pair<RouteId, RouteId>> all;
    for (const RouteId first : made_[one]) {
      for (const RouteId second : made_[other]) {
        if (first != second) all.emplace_back(first, second);
      }
    }
    return all;
  }

  Plan& plan_;
  const Assembly& assembly_;
  const Layout& layout_;
  PathFinder finder_;
  Ids ids_;
  Indexed<RouteId, Route> table_;
  Indexed<StatedRouteId, std::vector<RouteId>> made_;
  std::map<std::tuple<Limit, Limit, std::vector<PointSetting>>, RouteId> by_path_;
};

}  // namespace

std::vector<FeatureId> signals_only_passed(const Plan& plan, const Assembly& assembly) {
  if (plan.complete) return {};
  PathFinder finder(assembly.layout, plan.file);
  std::set<SignalId> passed;
  std::set<FeatureId> limits;
  for (const StatedRoute& route : plan.routes) {
    limits.insert({route.entry, route.exit});
    const Course course = course_of(plan, assembly, finder, route).value_or(Course{});
    for (std::size_t i = 0; i + 1 < course.size(); ++i) {
      if (const auto signal = finder.signals().at(course[i].heading)) passed.insert(*signal);
    }
  }
  std::vector<FeatureId> idle;
  for (const FeatureId id : plan.features.ids()) {
    if (assembly.signals[id] && passed.contains(*assembly.signals[id]) && !limits.contains(id)) idle.push_back(id);
  }
  return idle;
}

Indexed<RouteId, Route> control_table(Plan& plan, const Assembly& assembly) {
  return TableMaker(plan, assembly).make();
}

}  // namespace tappet::railway::foreign
