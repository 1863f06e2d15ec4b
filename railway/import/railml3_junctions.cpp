// railML 3 has no junctions in its topology, only relations between pairs of element ends. The ends that relations tie
// together form a knot, and the pairs between which a train can run say what the knot is: one pair is a joint, a fan
// is a point, and two, three or four pairs among four ends are a diamond, a single slip and a double slip. The
// <switchIS> or <crossing> at a knot adds its id, and which leg is which.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "railway/import/groups.hpp"
#include "railway/import/railml3.hpp"

namespace tappet::railway::foreign {
namespace {

struct Knot {
  std::map<PortId, std::set<PortId>> ways;  ///< From each end, those that a train can run to.
  const XmlElement* relation = nullptr;     ///< The first.
  const XmlElement* element = nullptr;      ///< The <switchIS> or <crossing>.

  [[nodiscard]] std::vector<PortId> ends_with(std::size_t way_count) const {
    std::vector<PortId> ends;
    for (const auto& [end, others] : ways) {
      if (others.size() == way_count) ends.push_back(end);
    }
    return ends;
  }

  /// The first end that `from` leads to, other than `except`.
  [[nodiscard]] PortId beyond(PortId from, std::optional<PortId> except = {}) const {
    return *std::ranges::find_if(ways.at(from), [&](PortId end) { return end != except; });
  }
};

class Joiner {
 public:
  Joiner(const NetElements& net, Railml3Names& names, Plan& plan)
      : net_(net), names_(names), plan_(plan), groups_(plan.ports.size()) {}

  void read(const XmlElement& root) {
    std::vector<std::pair<const XmlElement*, Ports>> relations;
    for (const XmlElement& relation : root.below("netRelation")) {
      if (const auto ends = ends_of(relation)) relations.emplace_back(&relation, *ends);
    }
    const XmlElements crossings = root.members("crossings", "crossing");
    for (const XmlElement& crossing : crossings) tie_roads(crossing);
    for (const auto& [relation, ends] : relations) add_ways(*relation, ends);

    // A slip may be described both whole and as two parts; the whole names it.
    XmlElements switches = root.below("switchIS");
    std::ranges::stable_partition(switches,
                                  [](const XmlElement& each) { return !each.is("type", "switchCrossingPart"); });
    for (const XmlElement& element : switches) attach(element);
    for (const XmlElement& element : crossings) attach(element);
    for (const auto& [first, knot] : knots_) untie(knot);

    for (const XmlElement& stop : root.members("bufferStops", "bufferStop")) add_end(stop, FeatureKind::buffer_stop);
    for (const XmlElement& border : root.members("borders", "border")) add_end(border, FeatureKind::line_end);
  }

 private:
  std::optional<Ports> ends_of(const XmlElement& relation) {
    Ports ends{};
    for (const std::size_t side : {0U, 1U}) {
      const std::string_view id = relation.child(side == 0 ? "elementA" : "elementB")["ref"];
      if (net_.is_coarse(id)) return std::nullopt;
      const std::optional<RunId> run = net_.find(id);
      if (!run) {
        plan_.remarks.list(Severity::warning, "relations that lead out of the file are left out", relation.identity());
        return std::nullopt;
      }
      const std::optional<double> position = relation.number(side == 0 ? "positionOnA" : "positionOnB");
      if (position != 0.0 && position != 1.0) relation.fail("positionOnA and positionOnB must each be 0 or 1");
      ends[side] = plan_.runs[*run].ends[position == 0.0 ? 0 : 1];
    }
    if (ends[0] == ends[1]) relation.fail("it joins an end to itself");
    groups_.join(ends[0], ends[1]);
    relations_.emplace(relation["id"], ends);
    return ends;
  }

  [[nodiscard]] std::optional<Ports> relation_of(const XmlElement& branch) const {
    const auto found = relations_.find(branch[branch.name == "external" ? "ref" : "netRelationRef"]);
    return !branch || found == relations_.end() ? std::nullopt : std::optional(found->second);
  }

  /// No relation need say that the two roads of a diamond meet.
  void tie_roads(const XmlElement& crossing) {
    std::optional<PortId> first;
    for (const XmlElement& road : crossing.children) {
      if (const auto ends = relation_of(road)) groups_.join(first.emplace(first.value_or((*ends)[0])), (*ends)[0]);
    }
  }

  void add_ways(const XmlElement& relation, Ports ends) {
    if (relation.is("navigability", "None")) return;
    if (relation.is("navigability", {"AB", "BA"})) {
      plan_.remarks.list(Severity::warning, "one-way relations, taken as passable both ways", relation.identity());
    } else if (!relation.is("navigability", "Both")) {
      relation.fail("its navigability must be Both, AB, BA or None");
    }
    Knot& knot = knots_[groups_.of(ends[0])];
    if (knot.relation == nullptr) knot.relation = &relation;
    knot.ways[ends[0]].insert(ends[1]);
    knot.ways[ends[1]].insert(ends[0]);
  }

  [[nodiscard]] PortId nearest_end(Spot spot) const {
    const Run& run = plan_.runs[spot.run];
    return run.ends[spot.offset > run.length * 0.5 ? 1 : 0];
  }

  Knot* knot_of(const XmlElement& element) {
    std::optional<PortId> end;
    for (const XmlElement& branch : element.children) {
      if (const auto ends = relation_of(branch)) end = (*ends)[0];
    }
    if (!end) {
      if (const auto location = net_.locate(element)) end = nearest_end(location->spot);
    }
    const auto found = end ? knots_.find(groups_.of(*end)) : knots_.end();
    return found == knots_.end() || found->second.ways.size() < 3 ? nullptr : &found->second;
  }

  void attach(const XmlElement& element) {
    Knot* knot = knot_of(element);
    if (knot == nullptr) {
      plan_.remarks.blame(Severity::error, element.identity(),
                          fmt::format("<{}> {} is left out, because the net relations make no junction where it stands",
                                      element.name, element["id"]));
      return;
    }
    if (knot->element == nullptr) knot->element = &element;
    Railml3Switch made;
    for (const auto& [end, others] : knot->ways) made.ends.push_back(end);

    // The two branches have the toe in common.
    const auto left = relation_of(element.child("leftBranch"));
    const auto right = relation_of(element.child("rightBranch"));
    if (left && right) {
      const auto only_in = [](Ports one, Ports other) { return one[one[0] == other[0] || one[0] == other[1] ? 1 : 0]; };
      made.left = only_in(*left, *right);
      made.right = only_in(*right, *left);
    }
    names_.switches.emplace(element["id"], made);
  }

  Element identity_of(const Knot& knot) {
    if (knot.element != nullptr) return knot.element->identity();
    plan_.remarks.list(Severity::warning,
                       "junctions without a <switchIS> or <crossing>, named for their first relation",
                       knot.relation->identity());
    return knot.relation->identity();
  }

  void untie(const Knot& knot) {
    const std::size_t count = knot.ways.size();
    const std::vector<PortId> single = knot.ends_with(1);
    const std::vector<PortId> forked = knot.ends_with(2);
    if (count == 2) {
      plan_.add_junction(knot.relation->identity(), FeatureKind::joint, single);
    } else if (count == 3 && single.size() == 2) {
      add_point(knot, forked[0], {single[0], single[1]});
    } else if (count == 4 && single.size() == 4) {
      const PortId across = single[knot.beyond(single[0]) == single[1] ? 2 : 1];
      plan_.add_junction(identity_of(knot), FeatureKind::diamond,
                         {single[0], knot.beyond(single[0]), across, knot.beyond(across)});
    } else if (count == 4 && single.size() == 3) {
      add_three_way(identity_of(knot), knot.beyond(single[0]), single);
    } else if (count == 4 && single.size() == 2 && forked.size() == 2) {
      plan_.add_single_slip(identity_of(knot), {forked[0], knot.beyond(forked[0], forked[1])},
                            {forked[1], knot.beyond(forked[1], forked[0])});
    } else if (count == 4 && forked.size() == 4) {
      add_double_slip(knot, forked[0]);
    } else {
      knot.relation->fail(
          fmt::format("{} element ends meet here in a way that is no joint, switch, crossing or slip; "
                      "check the navigability of their relations",
                      count));
    }
  }

  void add_point(const Knot& knot, PortId toe, Ports branches) {
    if (knot.element != nullptr) {
      const XmlElement& element = *knot.element;
      const Railml3Switch& sides = names_.switches.at(element["id"]);
      const bool right_is_normal = element["continueCourse"].empty()
                                       ? element.is("branchCourse", "left") || element.is("defaultCourse", "right")
                                       : element.is("continueCourse", "right");
      if (branches[1] == (right_is_normal ? sides.right : sides.left)) std::swap(branches[0], branches[1]);
    }
    plan_.add_junction(identity_of(knot), FeatureKind::point, {toe, branches[0], branches[1]});
  }

  void add_three_way(const Element& identity, PortId toe, const std::vector<PortId>& branches) {
    const Ports link = plan_.add_inner_run(identity);
    plan_.add_junction(part_of(identity, ".a"), FeatureKind::point, {toe, link[0], branches[0]});
    plan_.add_junction(part_of(identity, ".b"), FeatureKind::point, {link[1], branches[1], branches[2]});
    plan_.remarks.list(Severity::note, "three-way switches, each read as the two points .a and .b", identity);
  }

  /// Both halves lie normal for the first straight road, if the file says which roads are straight.
  void add_double_slip(const Knot& knot, PortId first) {
    Ports road{first, knot.beyond(first)};
    const auto straight = knot.element == nullptr ? std::nullopt : relation_of(knot.element->child("straightBranch"));
    if (straight && knot.ways.contains((*straight)[0]) && knot.ways.at((*straight)[0]).contains((*straight)[1])) {
      road = *straight;
    }
    plan_.add_double_slip(identity_of(knot), {road[0], knot.beyond(road[1], road[0])},
                          {road[1], knot.beyond(road[0], road[1])});
  }

  void add_end(const XmlElement& element, FeatureKind kind) {
    const auto location = net_.locate(element);
    // Most borders are only administrative, and trains run through them.
    const bool ends_track = kind == FeatureKind::buffer_stop || element.is("isOpenEnd", {"true", "1"});
    if (!location || plan_.ports[nearest_end(location->spot)]) {
      if (!ends_track) return;
      plan_.remarks.blame(
          kind == FeatureKind::buffer_stop ? Severity::error : Severity::warning, element.identity(),
          fmt::format("<{}> {} is left out, because no track ends where it stands", element.name, element["id"]));
      return;
    }
    const Spot spot = location->spot;
    if (std::min(spot.offset, plan_.runs[spot.run].length - spot.offset) > same_spot) {
      if (!ends_track) return;
      plan_.remarks.list(Severity::warning, "buffer stops and open ends, moved to the end of their net element",
                         element.identity());
    }
    names_.features.emplace(element["id"], plan_.add_junction(element.identity(), kind, {nearest_end(spot)}));
  }

  const NetElements& net_;
  Railml3Names& names_;
  Plan& plan_;
  Groups<PortId> groups_;
  std::map<std::string_view, Ports> relations_;
  std::map<PortId, Knot> knots_;  ///< By the first end of each.
};

}  // namespace

void read_railml3_junctions(const XmlElement& root, const NetElements& net, Railml3Names& names, Plan& plan) {
  Joiner(net, names, plan).read(root);
}

}  // namespace tappet::railway::foreign
