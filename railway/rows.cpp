#include "railway/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "railway/conflicts.hpp"
#include "railway/layout_builder.hpp"
#include "railway/limits.hpp"
#include "railway/walk.hpp"

namespace tappet::railway {
namespace {

/// The elements of one kind, by id.
template <class Id>
class Directory {
 public:
  Directory(std::string_view kind, const std::string& file) : kind_(kind), file_(file) {}

  template <class Elements>
  Directory(std::string_view kind, const std::string& file, const Elements& elements) : Directory(kind, file) {
    for (const auto id : elements.ids()) add(elements[id].id, id);
  }

  /// The name must outlive the directory. Returns false if it is taken.
  bool add(const std::string& name, Id id) {
    if (!exact_.emplace(name, id).second) return false;
    if (const auto [entry, alone] = folded_.emplace(lower_case(name), id); !alone) entry->second.reset();
    names_.push_back(name);
    return true;
  }

  [[nodiscard]] Id find(const Row& row, const std::string& name) const {
    if (const auto exact = exact_.find(name); exact != exact_.end()) return exact->second;
    if (const auto folded = folded_.find(lower_case(name)); folded != folded_.end() && folded->second) {
      return *folded->second;
    }
    refuse(row,
           fmt::format("names {}, which is no {} of this station{}", in_quotes(name), kind_, suggestion(name, names_)));
  }

  [[nodiscard]] std::vector<Id> find_all(const Row& row, const std::vector<std::string>& names,
                                         std::size_t most = limits::route_elements) const {
    if (names.size() > most) refuse(row, fmt::format("lists more than the limit of {} {}s", most, kind_));
    std::vector<Id> ids;
    ids.reserve(names.size());
    for (const std::string& name : names) ids.push_back(find(row, name));
    std::vector<Id> sorted = ids;
    std::ranges::sort(sorted);
    if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
      refuse(row, fmt::format("lists {} {} twice; remove one", kind_, names_[index_of(*twice)]));
    }
    return ids;
  }

 private:
  [[noreturn]] void refuse(const Row& row, const std::string& fault) const {
    throw InputError({file_, row.line}, fmt::format("route {} {}", row.id, fault));
  }

  std::string_view kind_;
  const std::string& file_;
  std::unordered_map<std::string_view, Id> exact_;
  std::unordered_map<std::string, std::optional<Id>> folded_;  ///< Empty where several fit.
  std::vector<std::string_view> names_;
};

std::vector<PointSetting> find_settings(const Directory<PointId>& points, const Row& row,
                                        const std::vector<NamedSetting>& named) {
  std::vector<std::string> names;
  names.reserve(named.size());
  for (const NamedSetting& setting : named) names.push_back(setting.point);
  std::vector<PointSetting> settings;
  for (const PointId point : points.find_all(row, names)) settings.push_back({point, named[settings.size()].position});
  return settings;
}

Directory<RouteId> route_directory(const std::vector<Row>& rows, const std::string& file) {
  if (rows.size() > limits::routes) {
    throw InputError({file}, fmt::format("the table has more than the limit of {} routes", limits::routes));
  }
  Directory<RouteId> routes("route", file);
  for (const RouteId id : IdRange<RouteId>(rows.size())) {
    const Row& row = rows[index_of(id)];
    require_usable_id(row, "route", file);
    if (!routes.add(row.id, id)) {
      throw InputError({file, row.line},
                       fmt::format("route {} is given twice, here and on line {}; remove or rename one", row.id,
                                   rows[index_of(routes.find(row, row.id))].line));
    }
  }
  return routes;
}

void refuse_block_signals(const Layout& layout, const Route& route, const std::string& file) {
  const auto refuse = [&](SignalId signal, std::string_view use, std::string_view remedy) {
    if (!layout.signals[signal].automatic) return;
    throw InputError({file, route.line}, fmt::format("route {} {} block signal {}, which its line works; {}", route.id,
                                                     use, layout.signals[signal].id, remedy));
  };
  if (const auto* entry = std::get_if<SignalId>(&route.entry)) refuse(*entry, "begins at", "remove the route");
  for (const SignalId held : route.held_signals) refuse(held, "holds", "take it out of the held signals");
}

template <class Id, class T>
std::vector<std::string> names_of(const Indexed<Id, T>& elements, const std::vector<Id>& ids) {
  std::vector<std::string> names;
  names.reserve(ids.size());
  for (const Id id : ids) names.push_back(elements[id].id);
  return names;
}

std::vector<NamedSetting> names_of(const Layout& layout, const std::vector<PointSetting>& settings) {
  std::vector<NamedSetting> named;
  named.reserve(settings.size());
  for (const auto [point, position] : settings) named.push_back({layout.points[point].id, position});
  return named;
}

}  // namespace

Row row_of(const Station& station, const Route& route) {
  const Layout& layout = station.layout;
  return {{route.id, route.name, route.line},
          element_of(layout, route.entry).id,
          element_of(layout, route.exit).id,
          names_of(layout.sections, route.sections),
          names_of(layout, route.points),
          names_of(layout.sections, route.overlap_sections),
          names_of(layout, route.overlap_points),
          names_of(layout, route.flank_points),
          names_of(layout.signals, route.held_signals),
          names_of(station.routes, route.conflicts)};
}

std::optional<Position> parse_position(std::string_view text) {
  const std::string word = lower_case(trimmed(text));
  if (word == "normal" || word == "n" || word == "plus" || word == "+") return Position::normal;
  if (word == "reverse" || word == "r" || word == "minus" || word == "-") return Position::reverse;
  return std::nullopt;
}

void set_table(Station& station, const std::vector<Row>& rows, const std::string& file) {
  const Layout& layout = station.layout;
  const Directory<SectionId> sections("section", file, layout.sections);
  const Directory<PointId> points("point", file, layout.points);
  const Directory<SignalId> signals("signal", file, layout.signals);
  const Directory<RouteId> route_ids = route_directory(rows, file);
  Directory<Limit> ends("signal, line end or buffer stop", file, layout.signals);
  for (const PlaceId id : layout.places.ids()) {
    const Place& place = layout.places[id];
    if (place.kind == PlaceKind::line_end || place.kind == PlaceKind::buffer_stop) ends.add(place.id, id);
  }

  Indexed<RouteId, Route> routes;
  for (const Row& row : rows) {
    routes.add({{row.id, row.name, row.line},
                ends.find(row, row.entry),
                ends.find(row, row.exit),
                sections.find_all(row, row.sections),
                find_settings(points, row, row.points),
                sections.find_all(row, row.overlap_sections),
                find_settings(points, row, row.overlap_points),
                find_settings(points, row, row.flank_points),
                signals.find_all(row, row.held_signals),
                row.conflicts ? route_ids.find_all(row, *row.conflicts, limits::routes) : std::vector<RouteId>()});
  }
  for (const Route& route : routes) refuse_block_signals(layout, route, file);
  const std::string table_file = file == station.file ? "" : file;
  if (std::ranges::none_of(rows, [](const Row& row) { return row.conflicts.has_value(); })) {
    add_conflicts(layout, routes);
    station.remarks.push_back(
        {Severity::note, "", "the table gives no conflicts, so they are derived", 0, table_file, true});
  }
  station.routes = std::move(routes);
  station.routes_derived = false;
  station.table_file = table_file;
}

}  // namespace tappet::railway
