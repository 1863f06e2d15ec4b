// The properties are stated over the field's lines and the indications, so that they mean the same for every model.

#include "verify/prove/properties.hpp"

#include <fmt/core.h>

#include <set>

#include "railway/conflicts.hpp"
#include "railway/crossings.hpp"
#include "railway/path.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::prove {
namespace {

using railway::PointId;
using railway::Position;

/// A device whose readings say one thing, and not the opposite as well.
struct Reading {
  Device device;
  Line says{};
  std::optional<Line> contrary;
  std::string words;
  std::string_view rule = "signal-control";
  auto operator<=>(const Reading&) const = default;
};

Reading clear(railway::SectionId section) { return {section, Line::clear, Line::occupied, "reads clear"}; }

std::set<Reading> readings_needed(const railway::Layout& layout, const railway::Route& route) {
  std::set<Reading> readings;
  for (const railway::SectionId section : route.sections) readings.insert(clear(section));
  for (const railway::SectionId section : route.overlap_sections) readings.insert(clear(section));
  for (const auto [point, position] : needed_points(layout, route)) {
    readings.insert(position == Position::normal
                        ? Reading{point, Line::detected_normal, Line::detected_reverse, "is detected normal"}
                        : Reading{point, Line::detected_reverse, Line::detected_normal, "is detected reverse"});
  }
  for (const railway::SignalId signal : route.held_signals) {
    readings.insert({signal, Line::red_lit, Line::proceed_lit, "is proved at stop"});
  }
  for (const railway::CrossingId crossing : route.crossings) {
    readings.insert({crossing, Line::road_lit, {}, "shows its road lights", "level-crossing"});
    readings.insert({crossing, Line::closure_in_time, {}, "is within its closure time", "level-crossing"});
    if (!layout.crossings[crossing].barriers) continue;
    readings.insert({crossing, Line::barriers_down, Line::barriers_up, "has its barriers down", "level-crossing"});
  }
  return readings;
}

class Properties {
 public:
  Properties(Survey& survey, Claims& claims, const std::optional<Reasoning>& reasoning)
      : survey_(survey), claims_(claims), reasoning_(reasoning) {}

  void add_all() {
    for (const RouteId route : survey_.routes.ids()) {
      if (!survey_.logic.route_indications[route].automatic) add_needs(route);
    }
    for (const RouteId route : survey_.routes.ids()) add_conflicts(route);
    for (const PointId point : survey_.layout.points.ids()) add_occupied_point(point);
    for (const railway::CrossingId crossing : survey_.layout.crossings.ids()) add_occupied_crossing(crossing);
    add_lamps();
  }

 private:
  [[nodiscard]] const std::string& id(RouteId route) const { return survey_.routes[route].id; }

  [[nodiscard]] std::vector<VariableId> lines_of(const Reading& reading) const {
    std::vector lines{survey_.line(reading.device, reading.says).value()};
    if (reading.contrary) lines.push_back(survey_.line(reading.device, *reading.contrary).value());
    return lines;
  }

  [[nodiscard]] Fact reads(const Reading& reading) const {
    return [lines = lines_of(reading)](Observer& at) {
      return lines.size() == 1 ? at.live(lines[0]) : at.live(lines[0]) && !at.value(lines[1]);
    };
  }

  /// `act` happens although `needed` has been false for longer than news of that can take.
  [[nodiscard]] Fact without(Fact act, Fact needed) const {
    return [act = std::move(act), needed = std::move(needed), rounds = survey_.window()](Observer& at) {
      const Bit acts = act(at);
      return acts && at.circuit().throughout(!needed(at), rounds);
    };
  }

  /// In a model that sums up what a proceed aspect needs, the way that matters is through that sum.
  Scope ways_to_route(RouteId route, const std::vector<VariableId>& lines) {
    if (reasoning_) return survey_.ways_to(survey_.chart_of(route), lines);
    const std::vector<VariableId> sums = survey_.variables_in(survey_.logic.route_indications[route].proved);
    Scope scope = survey_.ways_to(survey_.chart_of(route), sums);
    for (const VariableId sum : sums) scope.add(survey_.ways_to(survey_.writer(sum), lines));
    return scope;
  }

  /// Nothing can be said of where a train goes on a route whose points do not lead to its exit.
  void forbid_if_astray(RouteId route) {
    const std::optional<std::string> broken = follow(survey_.layout, survey_.routes[route]).broken;
    if (!broken) return;
    claims_.add({.rule = "route-locking",
                 .sentence = fmt::format("route {} is never set, because it {}", id(route), *broken),
                 .broken = survey_.is_set(route),
                 .routes = {route}});
  }

  void add_needs(RouteId route) {
    forbid_if_astray(route);
    const CellId chart = survey_.chart_of(route);
    std::set<Device> devices;
    for (const Reading& reading : readings_needed(survey_.layout, survey_.routes[route])) {
      const Device device = reading.device;
      const auto require = [&](std::string_view rule, const std::string& words, Fact needed, Scope scope) {
        claims_.add({Standing::property,
                     std::string(rule),
                     fmt::format("route {} is set only while {} {}", id(route), survey_.words(device), words),
                     without(survey_.is_set(route), std::move(needed)),
                     {std::move(scope)},
                     {route},
                     {device}});
      };
      const Scope reported = ways_to_route(route, lines_of(reading));
      require(reading.rule, reading.words, reads(reading), reported);
      if (!devices.insert(device).second) continue;

      std::vector<VariableId> held;
      for (const auto* lock : survey_.locks(route, device)) {
        std::ranges::copy(survey_.variables_in(lock->held), std::back_inserter(held));
      }
      Scope locked = survey_.ways_to(chart, held);
      require("route-locking", "is locked for it", survey_.is_held(route, device), locked);

      const ObjectId object = survey_.model.variables[lines_of(reading).front()].object;
      if (object != survey_.logic.route_indications[route].owner) {
        locked.add(reported);
        require("fail-silent", "is running", [object](Observer& at) { return at.steps(object); }, locked);
      }
      if (const auto* point = std::get_if<PointId>(&device)) add_locked_point(route, *point);
      if (const auto* crossing = std::get_if<railway::CrossingId>(&device)) add_locked_crossing(route, *crossing);
    }
  }

  /// The route's state and its locks.
  [[nodiscard]] std::vector<VariableId> record_of(RouteId route) const {
    std::vector<VariableId> record = survey_.model.cells[survey_.chart_of(route)].outputs;
    for (const statecharts::LockIndication* lock : survey_.locks(route)) {
      std::ranges::copy(survey_.variables_in(lock->held), std::back_inserter(record));
    }
    return record;
  }

  /// For a model with no lemmas of its own: a route, another cell with its variables, and how each hears of the other.
  Argument between(RouteId route, CellId cell, const std::vector<VariableId>& its_variables) {
    Scope ways = survey_.ways_to(survey_.chart_of(route), its_variables);
    ways.add(survey_.ways_to(cell, record_of(route)));
    for (const auto& variables : {record_of(route), its_variables}) {
      for (const VariableId variable : variables) {
        if (const auto writer = survey_.model.variables[variable].writer) ways.cells.insert(*writer);
      }
    }
    Argument argument;
    for (const CellId each : ways.cells) argument.scope.keep(survey_.model, each);
    return argument;
  }

  [[nodiscard]] CellId machine_of(PointId point) const {
    return survey_.writer(survey_.line(point, Line::drive_normal).value());
  }

  void add_locked_point(RouteId route, PointId point) {
    claims_.add({Standing::property,
                 "point-locking",
                 fmt::format("{} is not driven while route {} is set", survey_.words(point), id(route)),
                 [set = survey_.is_set(route), driven = survey_.is_driven(point)](Observer& at) {
                   return set(at) && driven(at);
                 },
                 reasoning_ ? reasoning_->undriven_while_set(route, point)
                            : between(route, machine_of(point),
                                      {survey_.line(point, Line::detected_normal).value(),
                                       survey_.line(point, Line::detected_reverse).value()}),
                 {route},
                 {point}});
  }

  void add_locked_crossing(RouteId route, railway::CrossingId crossing) {
    const CellId machine = survey_.writer(survey_.line(crossing, Line::open_road).value());
    claims_.add({Standing::property,
                 "level-crossing",
                 fmt::format("{} is not held open while route {} is set", survey_.words(crossing), id(route)),
                 [set = survey_.is_set(route), opened = survey_.is_driven(crossing)](Observer& at) {
                   return set(at) && opened(at);
                 },
                 reasoning_ && reasoning_->unopened_while_set
                     ? reasoning_->unopened_while_set(route, crossing)
                     : between(route, machine, {survey_.line(crossing, Line::road_lit).value()}),
                 {route},
                 {crossing}});
  }

  void add_occupied_crossing(railway::CrossingId crossing) {
    const CellId machine = survey_.writer(survey_.line(crossing, Line::open_road).value());
    for (const railway::SectionId section : sections_of(survey_.layout, crossing)) {
      claims_.add(
          {Standing::property,
           "level-crossing",
           fmt::format("{} is held open only while {} reads clear", survey_.words(crossing), survey_.words(section)),
           without(survey_.is_driven(crossing), reads(clear(section))),
           {survey_.ways_to(machine, lines_of(clear(section)))},
           {},
           {crossing, section}});
    }
  }

  void add_conflicts(RouteId route) {
    for (const RouteId other : survey_.routes[route].conflicts) {
      // Those of a line's two directions are among its own requirements.
      const auto direction = survey_.routes[route].direction;
      if (other <= route || (direction && survey_.routes[other].direction == opposite(*direction))) continue;
      claims_.add(
          {Standing::property,
           "conflict",
           fmt::format("routes {} and {} are never both set", id(route), id(other)),
           [one = survey_.is_set(route), two = survey_.is_set(other)](Observer& at) { return one(at) && two(at); },
           reasoning_ ? reasoning_->never_both_set(route, other)
                      : between(route, survey_.chart_of(other), record_of(other)),
           {route, other}});
    }
  }

  /// A throw that has begun is finished, so the property speaks of its beginning.
  void add_occupied_point(PointId point) {
    const Fact thrown = [normal = survey_.line(point, Line::drive_normal).value(),
                         reverse = survey_.line(point, Line::drive_reverse).value()](Observer& at) {
      const auto rises = [&](VariableId drive) { return at.value(drive) && !at.circuit().earlier(at.value(drive)); };
      return rises(normal) || rises(reverse);
    };
    std::vector<PointId> group = survey_.layout.points[point].coupled;
    group.push_back(point);
    std::set<railway::SectionId> sections;
    for (const PointId each : group) {
      if (const auto section = section_of(survey_.layout, each)) sections.insert(*section);
    }
    for (const railway::SectionId section : sections) {
      std::vector<Device> devices(group.begin(), group.end());
      devices.insert(devices.end(), sections.begin(), sections.end());
      claims_.add({Standing::property,
                   "point-locking",
                   fmt::format("{} is thrown only while {} reads clear", survey_.words(point), survey_.words(section)),
                   without(thrown, reads(clear(section))),
                   {survey_.ways_to(machine_of(point), lines_of(clear(section)))},
                   {},
                   devices});
    }
  }

  /// These tie every property of a set route to what a driver sees.
  void add_lamps() {
    std::map<Device, std::vector<RouteId>> starting;
    for (const RouteId route : survey_.routes.ids()) {
      starting[statecharts::entrance_of(survey_.routes[route])].push_back(route);
    }
    for (const statecharts::FieldLine& lamp : survey_.logic.field) {
      if (lamp.line != Line::show_proceed) continue;
      const auto* signal = std::get_if<railway::SignalId>(&lamp.device);
      const auto main = signal != nullptr ? survey_.layout.signals[*signal].repeats : std::nullopt;
      if (main) {
        add_distant_lamp(lamp, *main, starting[*main]);
      } else if (signal == nullptr || !survey_.layout.signals[*signal].automatic) {
        add_main_lamp(lamp, starting[lamp.device]);
      }
    }
  }

  void add_main_lamp(const statecharts::FieldLine& lamp, const std::vector<RouteId>& routes) {
    std::vector<Fact> set;
    std::vector<VariableId> sources;
    for (const RouteId route : routes) {
      set.push_back(survey_.is_set(route));
      sources.push_back(survey_.model.cells[survey_.chart_of(route)].outputs.front());
    }
    Scope scope = survey_.ways_to(survey_.writer(lamp.variable), sources);
    scope.keep(survey_.model, survey_.writer(lamp.variable));
    for (const RouteId route : routes) scope.cells.erase(survey_.chart_of(route));
    claims_.add({Standing::property,
                 "signal-control",
                 survey_.words(lamp.device) + " shows proceed only while a route from it is set",
                 [set, shown = lamp.variable](Observer& at) {
                   Bit unsupported = at.live(shown);
                   for (const Fact& each : set) unsupported = unsupported && !each(at);
                   return unsupported;
                 },
                 {scope},
                 routes,
                 {lamp.device}});
  }

  void add_distant_lamp(const statecharts::FieldLine& lamp, railway::SignalId main,
                        const std::vector<RouteId>& routes) {
    const VariableId repeated = survey_.line(main, Line::show_proceed).value();
    claims_.add({Standing::property,
                 "aspects",
                 fmt::format("{} shows proceed only while {} does", survey_.words(lamp.device), survey_.words(main)),
                 without([shown = lamp.variable](Observer& at) { return at.live(shown); },
                         [repeated](Observer& at) { return at.live(repeated); }),
                 {survey_.ways_to(survey_.writer(lamp.variable), {repeated})},
                 routes,
                 {lamp.device, main}});
  }

  Survey& survey_;
  Claims& claims_;
  const std::optional<Reasoning>& reasoning_;
};

}  // namespace

void add_table_properties(Survey& survey, Claims& claims, const std::optional<Reasoning>& reasoning) {
  Properties(survey, claims, reasoning).add_all();
}

Claims table_claims(const railway::Station& station, const statecharts::Logic& logic, bool /*with_trains*/) {
  Claims claims;
  Survey survey(station, logic);
  add_table_properties(survey, claims, std::nullopt);
  return claims;
}

}  // namespace tappet::verify::prove
