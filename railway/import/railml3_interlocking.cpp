#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "railway/import/railml3.hpp"

namespace tappet::railway::foreign {
namespace {

template <class Value>
std::optional<Value> lookup(const std::map<std::string_view, Value>& known, std::string_view id) {
  const auto found = known.find(id);
  return id.empty() || found == known.end() ? std::nullopt : std::optional(found->second);
}

class InterlockingReader {
 public:
  InterlockingReader(const XmlElement& root, const NetElements& net, const Railml3Names& names, Plan& plan)
      : root_(root), net_(net), names_(names), plan_(plan) {
    // Kinds are kept apart, because exporters give a <switchIL> the id of its <switchIS>.
    for (const std::string_view name : {"signalIL", "switchIL", "derailerIL", "track", "route", "overlap",
                                        "routeRelation", "destinationPoint", "hasRouteType", "hasAspect"}) {
      for (const XmlElement& element : root.below(name)) elements_.emplace(std::pair(name, element["id"]), &element);
    }
  }

  void read() {
    for (const XmlElement& each : root_.below("tvdSection")) read_section(each);
    for (const XmlElement& each : root_.below("switchIL")) read_coupling(each);
    for (const XmlElement& each : root_.below("overlap")) {
      for (const XmlElement& route : each.each("activeForApproachRoute")) overlaps_[route["ref"]].emplace_back(each);
    }
    for (const XmlElement& each : root_.members("routes", "route")) read_route(each);
    for (const XmlElement& each : root_.below("conflictingRoute")) read_conflicts(each);
    for (const std::string_view name :
         {"routeReleaseGroupRear", "routeReleaseGroupAhead", "overlapRelease", "dangerPoint"}) {
      if (root_.below(name).empty()) continue;
      plan_.remarks.list(Severity::note, "left out, because the station's settings decide when track is released",
                         {fmt::format("<{}>", name)});
    }
  }

 private:
  [[nodiscard]] const XmlElement& element(std::string_view name, std::string_view id) const {
    const auto found = elements_.find({name, id});
    return id.empty() || found == elements_.end() ? missing_ : *found->second;
  }

  /// By its id in either part of the file.
  [[nodiscard]] std::optional<FeatureId> feature(std::string_view id) const {
    for (const std::string_view name : {"signalIL", "derailerIL"}) {
      if (const XmlElement& logic = element(name, id)) return lookup(names_.features, logic.child("refersTo")["ref"]);
    }
    return lookup(names_.features, id);
  }

  void read_section(const XmlElement& source) {
    StatedSection section{source.identity()};
    for (const XmlElement& limit : source.children) {
      if (!limit.name.starts_with("hasDemarcating")) continue;
      if (const auto id = feature(limit["ref"])) section.limits.push_back(*id);
    }
    sections_.emplace(source["id"], plan_.sections.add(section));
  }

  [[nodiscard]] const Railml3Switch* switch_of(std::string_view id) const {
    const XmlElement& logic = element("switchIL", id);
    const auto found = names_.switches.find(logic ? logic.child("refersTo")["ref"] : id);
    return found == names_.switches.end() ? nullptr : &found->second;
  }

  /// The end at the switch of a branch that is named by its net element or by its track.
  [[nodiscard]] std::optional<PortId> end_of(const Railml3Switch& junction, std::string_view branch) const {
    std::vector<std::string_view> parts{branch};
    for (const XmlElement& part : element("track", branch).below("associatedNetElement")) {
      parts.push_back(part["netElementRef"]);
    }
    std::set<PortId> found;
    for (const std::string_view part : parts) {
      const std::optional<RunId> run = net_.find(part);
      for (const PortId end : junction.ends) {
        const bool is_toe = plan_.features[*plan_.ports[end]].legs[toe_leg] == end;
        if (run && !is_toe && std::ranges::count(plan_.runs[*run].ends, end) > 0) found.insert(end);
      }
    }
    return found.size() == 1 ? std::optional(*found.begin()) : std::nullopt;
  }

  /// Empty where the file does not say which branch is which, and inside a single slip.
  [[nodiscard]] std::optional<StatedSetting> setting_of(std::string_view id, bool left) const {
    const Railml3Switch* junction = switch_of(id);
    if (junction == nullptr) return std::nullopt;
    std::optional<PortId> end = left ? junction->left : junction->right;
    if (!end) end = end_of(*junction, element("switchIL", id).child(left ? "branchLeft" : "branchRight")["ref"]);
    if (!end || !plan_.ports[*end]) return std::nullopt;
    const FeatureId point = *plan_.ports[*end];
    const Feature& made = plan_.features[point];
    if (made.kind != FeatureKind::point || made.legs[toe_leg] == *end) return std::nullopt;
    return StatedSetting{point, made.legs[normal_leg] == *end ? Position::normal : Position::reverse};
  }

  /// The halves of a slip are related too, but they are separate controls. The format does not say which positions of
  /// related switches go together, and for a crossover they are the two normal ones.
  void read_coupling(const XmlElement& logic) {
    const Railml3Switch* own = switch_of(logic["id"]);
    for (const XmlElement& related : logic.each("relatedMovableElement")) {
      const Railml3Switch* other = switch_of(related["ref"]);
      if (own != nullptr && other != nullptr && own->ends == other->ends) continue;
      const auto one = setting_of(logic["id"], true);
      const auto partner = setting_of(related["ref"], true);
      if (one && partner && own->ends.size() == 3 && other->ends.size() == 3) {
        plan_.coupled_points.push_back({one->point, partner->point});
        plan_.remarks.list(Severity::note, "related switches, coupled so that they lie normal together",
                           logic.identity());
      } else {
        plan_.remarks.list(Severity::warning, "related movable elements that are worked singly", logic.identity());
      }
    }
    if (logic.child("hasPositionRestriction") || logic.child("hasFoulingTrainDetectors") ||
        logic.is("isKeyLocked", "true")) {
      plan_.remarks.list(Severity::warning,
                         "switches whose position restrictions, fouling detectors or key locks are left out",
                         logic.identity());
    }
  }

  /// `source` has an inPosition, and refers to a switch or a derailer.
  void read_setting(const Element& route, const XmlElement& source, std::vector<StatedSetting>& settings) {
    if (const XmlElement& derailer = source.child("refersToDerailer")) {
      if (!source.is("inPosition", {"derailingPosition", "passablePosition"})) {
        source.fail("inPosition must be derailingPosition or passablePosition");
      }
      const auto id = feature(derailer["ref"]);
      if (id && plan_.features[*id].kind == FeatureKind::derailer) {
        settings.push_back({*id, source.is("inPosition", "derailingPosition") ? Position::normal : Position::reverse});
      } else {
        plan_.report_unknown(route, "a derailer", derailer["ref"]);
      }
      return;
    }
    if (!source.is("inPosition", {"left", "right"})) source.fail("inPosition must be left or right");
    const std::string_view id = source.child("refersToSwitch")["ref"];
    if (const auto setting = setting_of(id, source.is("inPosition", "left"))) {
      settings.push_back(*setting);
    } else if (switch_of(id) == nullptr) {
      plan_.report_unknown(route, "a switch", id);
    } else {
      plan_.table_remarks.list(Severity::warning,
                               "switches whose left and right cannot be told, so routes set them by their paths",
                               {std::string(id), "", source.line});
    }
  }

  void read_sections(const Element& route, const XmlElement& source, std::vector<StatedSectionId>& sections) {
    for (const XmlElement& reference : source.each("hasTvdSection")) {
      if (const auto id = lookup(sections_, reference["ref"])) {
        sections.push_back(*id);
      } else {
        plan_.report_unknown_section(route);
      }
    }
  }

  void read_relation(const XmlElement& relation, StatedRoute& route) {
    for (const XmlElement& demand : relation.children) {
      if (!demand.name.starts_with("required")) continue;
      const XmlElement& aspect = demand.child("relatedSignalAndAspect");
      const auto signal = feature(aspect.child("refersToSignal")["ref"]);
      if (demand.name == "requiredSwitchPosition") {
        read_setting(route, demand.child("relatedSwitchAndPosition"), route.points);
      } else if (demand.name == "requiredDerailerPosition") {
        read_setting(route, demand.child("relatedDerailerAndPosition"), route.points);
      } else if (signal && element("hasAspect", aspect.child("showsAspect")["ref"]).is("genericAspect", "closed")) {
        route.held_signals.push_back(*signal);
      } else {
        plan_.table_remarks.list(Severity::warning, fmt::format("routes whose <{}> is left out", demand.name), route);
      }
    }
  }

  void read_overlap(const XmlElement& source, const XmlElement& exit, StatedRoute& route) {
    XmlElements candidates = overlaps_[source["id"]];
    for (const XmlElement& reference : exit.each("hasOverlap")) {
      const XmlElement& overlap = element("overlap", reference["ref"]);
      if (!overlap) plan_.report_unknown(route, "its overlap", reference["ref"]);
      if (overlap && !overlap.child("activeForApproachRoute")) candidates.emplace_back(overlap);
    }
    if (candidates.empty()) return;
    if (candidates.size() > 1)
      plan_.table_remarks.list(Severity::note, "routes with several overlaps, which get the first", route);

    const XmlElement& overlap = candidates.front();
    read_sections(route, overlap, route.overlap.sections);
    for (const XmlElement& demand : overlap.each("requiresSwitchInPosition")) {
      read_setting(route, demand.child("relatedSwitchAndPosition"), route.overlap.points);
    }
    for (const XmlElement& limit : overlap.each("isLimitedBy")) {
      if (const auto end = feature(limit["ref"])) route.overlap.end = end;
    }
    route.overlap.length = {overlap.number("length").value_or(0)};
    // With nothing else to go by, it is the section beyond the signal.
    if (!route.overlap.end && route.overlap.sections.empty())
      route.overlap.length = std::max(route.overlap.length, same_spot);
  }

  [[nodiscard]] bool is_for_shunting(const XmlElement& route) const {
    const XmlElements types = route.each("handlesRouteType");
    return !types.empty() && std::ranges::all_of(types, [&](const XmlElement& type) {
      return element("hasRouteType", type["ref"]).is("genericRouteType", "shunting");
    });
  }

  void read_route(const XmlElement& source) {
    StatedRoute route{source.identity()};
    if (route.name.empty()) route.name = source.child("designator")["entry"];
    if (is_for_shunting(source)) {
      plan_.table_remarks.list(Severity::warning,
                               "shunting routes are left out, since only train movements are modelled", route);
      return;
    }
    const XmlElement& stated_exit = source.child("routeExit");
    const XmlElement& destination = element("destinationPoint", stated_exit.child("refersTo")["ref"]);
    const XmlElement& exit = destination ? destination : stated_exit;
    const std::string_view from = source.child("routeEntry").child("refersTo")["ref"];
    const std::string_view to = exit.child("refersTo")["ref"];
    if (!feature(from) || !feature(to)) {
      plan_.leave_out_route(route, feature(from) ? to : from);
      return;
    }
    route.entry = *feature(from);
    route.exit = *feature(to);

    for (const XmlElement& child : source.children) {
      if (child.name == "facingSwitchInPosition" || child.name == "trailingSwitchInPosition" ||
          child.name == "switchPositionInDepartureTrack") {
        read_setting(route, child, route.points);
      } else if (child.name == "additionalRelation") {
        const XmlElement& relation = element("routeRelation", child["ref"]);
        if (!relation) plan_.report_unknown(route, "a relation", child["ref"]);
        read_relation(relation, route);
      }
    }
    read_sections(route, source, route.sections);
    read_overlap(source, exit, route);
    routes_.emplace(source["id"], plan_.routes.add(std::move(route)));
  }

  /// A route that was left out takes its conflicts with it, but one that was never there may hide a real conflict.
  std::optional<StatedRouteId> route_in_conflict(std::string_view id, const XmlElement& conflict) {
    if (!element("route", id)) {
      plan_.table_remarks.blame(
          Severity::error, conflict.identity(),
          fmt::format("a conflict with \"{}\" is left out, because the file has no such route; correct the reference",
                      id));
    }
    return lookup(routes_, id);
  }

  void read_conflicts(const XmlElement& source) {
    const auto route = route_in_conflict(source.child("refersToRoute")["ref"], source);
    for (const XmlElement& reference : source.each("conflictsWithRoute")) {
      const auto other = route_in_conflict(reference["ref"], source);
      if (route && other) plan_.routes[*route].conflicts.push_back(*other);
    }
  }

  const XmlElement& root_;
  const NetElements& net_;
  const Railml3Names& names_;
  Plan& plan_;
  const XmlElement missing_;
  std::map<std::pair<std::string_view, std::string_view>, const XmlElement*> elements_;  ///< By name and id.
  std::map<std::string_view, XmlElements> overlaps_;                                     ///< By the id of a route.
  std::map<std::string_view, StatedSectionId> sections_;
  std::map<std::string_view, StatedRouteId> routes_;
};

}  // namespace

void read_railml3_interlocking(const XmlElement& root, const NetElements& net, const Railml3Names& names, Plan& plan) {
  InterlockingReader(root, net, names, plan).read();
}

}  // namespace tappet::railway::foreign
