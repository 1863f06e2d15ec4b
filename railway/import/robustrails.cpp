// RobustRailS. The network is a set of sections that name their neighbours, and the route table gives every condition
// of every route, so this is the one format to which nothing is added.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "railway/import/readers.hpp"

namespace tappet::railway::foreign {
namespace {

constexpr Metres assumed_section_length{100};

/// Where a section ends.
struct Side {
  std::string_view name;
  PortId port{};
  Spot spot;
  std::string_view neighbour;  ///< Empty at a line end.
};

struct TrackSection {
  const XmlElement* element = nullptr;
  StatedSectionId section{};
  std::optional<FeatureId> point;
  std::vector<Side> sides;
};

class RobustRailsReader {
 public:
  explicit RobustRailsReader(Plan& plan) : plan_(plan) { plan_.complete = true; }

  void read(const XmlElement& root) {
    const XmlElements networks = root.below("network");
    if (networks.size() > 1) networks[1].get().fail("this is a second network; give each a file of its own");
    plan_.name = (root.name == "interlocking" ? root : root.child("interlocking"))["id"];

    const XmlElements sections = root.below("trackSection");
    for (const XmlElement& each : sections) read_section(each);
    for (const XmlElement& each : sections) {
      TrackSection& section = sections_.at(each["id"]);
      for (const Side& side : section.sides) join(section, side);
    }
    for (const XmlElement& each : root.below("markerboard")) read_marker_board(each);
    for (const XmlElement& each : root.below("levelCrossing")) plan_.leave_out_level_crossing(each.identity());

    const XmlElements routes = root.below("route");
    for (const XmlElement& each : routes) declare_route(each);
    for (const XmlElement& each : routes) {
      for (const XmlElement& condition : each.each("condition")) {
        read_condition(condition, plan_.routes[routes_.at(each["id"])]);
      }
    }
  }

 private:
  template <class Value>
  static void declare(std::map<std::string_view, Value>& known, const XmlElement& element, Value value) {
    if (element["id"].empty()) element.fail("it has no id; give it one");
    if (!known.emplace(element["id"], std::move(value)).second) {
      element.fail("another has the same id, so a reference could mean either; give each its own");
    }
  }

  Metres length_of(const XmlElement& element) {
    const std::optional<double> length = element.number("length");
    if (length && *length <= 0) element.fail("its length must be more than 0");
    if (length) return std::max(Metres{*length}, same_spot * 2);
    plan_.remarks.list(Severity::warning,
                       fmt::format("sections without a length, taken as {:g} m", assumed_section_length.value),
                       element.identity());
    return assumed_section_length;
  }

  Side side_of(std::string_view name, RunId id, End end) {
    const Run& run = plan_.runs[id];
    return {name, run.ends[index_of(end)], {id, end == End::first ? Metres{} : run.length}, {}};
  }

  void read_section(const XmlElement& element) {
    const Element identity = element.identity();
    const Metres length = length_of(element);
    TrackSection section{.element = &element};
    if (element.is("type", "point")) {
      std::vector<PortId> legs;
      for (const std::string_view name : {"stem", "plus", "minus"}) {
        const RunId leg = plan_.add_run(identity, length * 0.5);
        legs.push_back(plan_.runs[leg].ends[0]);
        section.sides.push_back(side_of(name, leg, End::second));
      }
      section.point = plan_.add_junction(identity, FeatureKind::point, legs);
      plan_.remarks.list(Severity::note, "points that keep their id, while their sections get \".T\" after it",
                         identity);
    } else if (element.is("type", "linear")) {
      const RunId run = plan_.add_run(identity, length);
      section.sides = {side_of("down", run, End::first), side_of("up", run, End::second)};
    } else {
      element.fail("its type must be linear or point");
    }
    section.section = plan_.sections.add({section.point ? part_of(identity, ".T") : identity});

    for (const XmlElement& neighbour : element.each("neighbor")) {
      const auto side =
          std::ranges::find_if(section.sides, [&](const Side& each) { return neighbour.is("side", each.name); });
      if (side == section.sides.end() || !side->neighbour.empty() || neighbour["ref"].empty()) {
        neighbour.fail(fmt::format("section {} takes one neighbour, with a ref, on each of the sides {}", identity.id,
                                   section.point ? "stem, plus and minus" : "down and up"));
      }
      side->neighbour = neighbour["ref"];
    }
    declare(sections_, element, std::move(section));
  }

  void join(TrackSection& section, const Side& side) {
    if (plan_.ports[side.port]) return;
    const XmlElement& element = *section.element;
    std::vector<FeatureId>& limits = plan_.sections[section.section].limits;
    if (side.neighbour.empty()) {
      if (section.point) element.fail(fmt::format("the point has no neighbour on its {} side", side.name));
      const Element end{fmt::format("{}.{}", element["id"], side.name), "", element.line};
      limits.push_back(plan_.add_junction(end, FeatureKind::line_end, {side.port}));
      return;
    }
    TrackSection& other = find(sections_, element, side.neighbour, "section");
    const auto facing = std::ranges::find_if(other.sides, [&](const Side& each) {
      return each.neighbour == element["id"] && each.name != side.name && !plan_.ports[each.port];
    });
    const auto back = facing != other.sides.end() ? facing : std::ranges::find_if(other.sides, [&](const Side& each) {
      return each.neighbour == element["id"] && each.port != side.port && !plan_.ports[each.port];
    });
    if (back == other.sides.end()) {
      element.fail(fmt::format("its neighbour {} does not name it as a neighbour in turn", side.neighbour));
    }
    const Element boundary{fmt::format("{}_{}", element["id"], side.neighbour), "", element.line};
    plan_.add_junction(boundary, FeatureKind::joint, {side.port, back->port});
    const FeatureId detector = plan_.add_mark(boundary, FeatureKind::detector, side.spot);
    limits.push_back(detector);
    plan_.sections[other.section].limits.push_back(detector);
  }

  void read_marker_board(const XmlElement& element) {
    const TrackSection& section = find(sections_, element, element["track"], "section");
    if (section.point) element.fail("it stands on a point; marker boards stand on linear sections");
    if (!element.is("mounted", {"up", "down"})) element.fail("it must be mounted up or down");
    const End towards = element.is("mounted", "up") ? End::second : End::first;
    const Spot spot = section.sides[index_of(towards)].spot;
    declare(boards_, element, *plan_.add_signal(element.identity(), FeatureKind::main_signal, spot, towards));
    plan_.remarks.list(Severity::note, "marker boards, read as main signals at the ends of their sections",
                       element.identity());
  }

  void declare_route(const XmlElement& element) {
    declare(routes_, element,
            plan_.routes.add({element.identity(), find(boards_, element, element["source"], "marker board"),
                              find(boards_, element, element["destination"], "marker board")}));
  }

  void read_condition(const XmlElement& condition, StatedRoute& route) {
    const std::string_view id = condition["ref"];
    if (condition.is("type", "point")) {
      const std::optional<FeatureId> point = find(sections_, condition, id, "point", route.id).point;
      if (!point || !condition.is("val", {"plus", "minus"})) {
        condition.fail(fmt::format("in route {}, {} must be a point, and val must be plus or minus", route.id, id));
      }
      route.points.push_back({*point, condition.is("val", "plus") ? Position::normal : Position::reverse});
    } else if (condition.is("type", "signal")) {
      route.held_signals.push_back(find(boards_, condition, id, "marker board", route.id));
    } else if (condition.is("type", "trackvacancy")) {
      route.sections.push_back(find(sections_, condition, id, "section", route.id).section);
    } else if (condition.is("type", "mutualblocking")) {
      route.conflicts.push_back(find(routes_, condition, id, "route", route.id));
    } else {
      condition.fail(
          fmt::format("route {} has a condition of type {}; Tappet knows point, signal, trackvacancy and "
                      "mutualblocking",
                      route.id, in_quotes(condition["type"])));
    }
  }

  template <class Value>
  static Value& find(std::map<std::string_view, Value>& known, const XmlElement& user, std::string_view id,
                     std::string_view kind, std::string_view route = {}) {
    const auto found = known.find(id);
    if (found == known.end()) {
      user.fail(fmt::format("{}{} names {}, which is no {} of this file", route.empty() ? "it" : "route ", route,
                            in_quotes(id), kind));
    }
    return found->second;
  }

  Plan& plan_;
  std::map<std::string_view, TrackSection> sections_;
  std::map<std::string_view, FeatureId> boards_;
  std::map<std::string_view, StatedRouteId> routes_;
};

}  // namespace

void read_robustrails(const XmlElement& root, Plan& plan) { RobustRailsReader(plan).read(root); }

}  // namespace tappet::railway::foreign
