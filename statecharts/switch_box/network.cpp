#include "statecharts/switch_box/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "railway/crossings.hpp"
#include "railway/routes.hpp"

namespace tappet::statecharts::switch_box {
namespace {

using railway::Finding;
using railway::Heading;
using railway::Layout;
using railway::PlaceId;
using railway::PlaceKind;
using railway::SectionId;

class Divider {
 public:
  Divider(const Layout& layout, railway::Orientation orientation)
      : layout_(layout), orientation_(std::move(orientation)), markers_(layout) {}

  std::variant<Network, std::vector<Finding>> run(const Indexed<RouteId, railway::Route>& routes) && {
    check_equipment();
    if (!objections_.empty()) return std::move(objections_);
    add_zones();
    for (const PlaceId place : layout_.places.ids()) join_zones_at(place);
    for (const ZoneId zone : made_.zones.ids()) add_reservations(zone);
    place_markers();
    for (const railway::Route& route : routes) made_.legs.add(leg_of(route));
    for (const ZoneId zone : made_.zones.ids()) check_ways_through(zone);
    if (!objections_.empty()) return std::move(objections_);
    for (const Leg& leg : made_.legs) add_stretch(leg);
    return std::move(made_);
  }

 private:
  void object(const railway::Element& element, std::string message) {
    objections_.push_back({railway::Severity::error, element.id, std::move(message), element.line});
  }

  void check_equipment() {
    for (const railway::Track& track : layout_.tracks) {
      const railway::Place& end = layout_.places[track.ends[0]];
      if (!track.section)
        object(end, fmt::format("the track from {} is in no section, and a switch box needs its sensors", end.id));
    }
    for (const railway::Point& point : layout_.points) {
      if (!point.coupled.empty())
        object(point, fmt::format("point {} is coupled to another, and a switch box throws each alone", point.id));
    }
    for (const railway::CrossingId id : layout_.crossings.ids()) {
      if (sections_of(layout_, id).size() > 1) {
        object(layout_.crossings[id],
               fmt::format("level crossing {} lies in several sections, and a switch box has one",
                           layout_.crossings[id].id));
      }
    }
  }

  [[nodiscard]] SectionId section_on(Heading heading) const { return layout_.tracks[heading.track].section.value(); }
  [[nodiscard]] ZoneId zone_on(Heading heading) const { return made_.zone_of[section_on(heading)]; }

  BoxId add_box(std::string id) {
    // A joint may have the id of some other element.
    while (!box_ids_.insert(id).second) id += '_';
    return made_.boxes.add({std::move(id)});
  }

  HoldingId add_lock(BoxId box, std::optional<ZoneId> area, EachWay<ZoneId> between = {}) {
    return made_.boxes[box].lock.emplace(
        made_.holdings.add({box, "lock", "the lock of box " + made_.boxes[box].id, area, between}));
  }

  void add_zones() {
    Indexed<SectionId, Zone> areas(layout_.sections.size());
    for (const railway::Place& place : layout_.places) {
      if (!place.point && !place.crossing && place.kind != PlaceKind::diamond) continue;
      Zone& area = areas[section_on(place.legs[0].value())];
      area.critical = true;
      if (place.point) area.points.push_back(*place.point);
      if (place.crossing && std::ranges::count(area.crossings, *place.crossing) == 0)
        area.crossings.push_back(*place.crossing);
    }
    made_.zone_of = Indexed<SectionId, ZoneId>(layout_.sections.size());
    for (const SectionId section : layout_.sections.ids()) {
      if (areas[section].critical) {
        add_area(section, areas[section]);
      } else if (!continuation(section, Destination::a, areas)) {
        add_segment(section, areas);
      }
    }
  }

  void add_area(SectionId section, Zone area) {
    std::string id = layout_.sections[section].id;
    if (!area.crossings.empty()) id = layout_.crossings[area.crossings.front()].id;
    if (!area.points.empty()) id = layout_.points[area.points.front()].id;
    const BoxId box = add_box(id);
    const HoldingId lock = add_lock(box, static_cast<ZoneId>(made_.zones.size()));
    area.name = "the area of box " + made_.boxes[box].id;
    area.sections = {section};
    area.box = {{box, box}};
    area.holding = {{lock, lock}};
    made_.zone_of[section] = made_.zones.add(std::move(area));
  }

  void add_segment(SectionId first, const Indexed<SectionId, Zone>& areas) {
    const ZoneId id = made_.zones.add({"segment " + layout_.sections[first].id});
    for (std::optional section = first; section; section = continuation(*section, Destination::b, areas)) {
      made_.zones[id].sections.push_back(*section);
      made_.zone_of[*section] = id;
    }
  }

  /// The next section of the same segment, if the plain section is not its last.
  [[nodiscard]] std::optional<SectionId> continuation(SectionId section, Destination towards,
                                                      const Indexed<SectionId, Zone>& areas) const {
    for (const railway::TrackId track : layout_.sections[section].tracks) {
      const Heading out = orientation_.towards(track, towards);
      for (const railway::Way& way : ways_on(layout_, out)) {
        const SectionId next = section_on(way.heading);
        const bool bounded = markers_.at(out) || markers_.at(reversed(way.heading)) || areas[next].critical;
        if (next != section && !bounded) return next;
      }
    }
    return std::nullopt;
  }

  void join_zones_at(PlaceId id) {
    const railway::Place& place = layout_.places[id];
    const Heading first = place.legs[0].value();
    if (place.kind == PlaceKind::line_end || place.kind == PlaceKind::buffer_stop) {
      Zone& zone = made_.zones[zone_on(first)];
      if (!zone.critical) zone.box[orientation_.of(first)] = add_box(place.id);
      made_.box_at[id] = zone.box[orientation_.of(first)];
      return;
    }
    if (place.kind != PlaceKind::joint || zone_on(first) == zone_on(place.legs[1].value())) return;

    const Heading second = place.legs[1].value();
    EachWay<ZoneId> sides;
    sides[orientation_.of(first)] = zone_on(second);
    sides[orientation_.of(second)] = zone_on(first);
    std::optional<BoxId> box;
    for (const ZoneId side : sides.items) {
      if (made_.zones[side].critical) box = made_.zones[side].keeper();
    }
    if (!box) {
      const railway::SignalId marker = markers_.at(first) ? *markers_.at(first) : markers_.at(second).value();
      box = add_box(layout_.signals[marker].id);
      add_lock(*box, std::nullopt, sides);
    }
    for (const Destination towards : railway::destinations) {
      Zone& zone = made_.zones[sides[opposite(towards)]];
      zone.next[towards].push_back(sides[towards]);
      if (!zone.critical) zone.box[towards] = *box;
    }
  }

  void add_reservations(ZoneId id) {
    Zone& zone = made_.zones[id];
    if (zone.critical) return;
    const railway::Section& section = layout_.sections[zone.sections.front()];
    if (zone.box[Destination::a] == zone.box[Destination::b]) {
      object(section, fmt::format("{} begins and ends in the section of box {}; give each point a section of its own",
                                  zone.name, made_.boxes[zone.keeper()].id));
    }
    for (const Destination end : railway::destinations) {
      const BoxId box = zone.box[end];
      zone.holding[end] =
          made_.holdings.add({box, "reservation " + section.id,
                              fmt::format("the reservation of {} at box {}", section.id, made_.boxes[box].id), id});
    }
  }

  void place_markers() {
    for (const railway::SignalId id : layout_.signals.ids()) {
      const railway::Signal& signal = layout_.signals[id];
      const Destination towards = orientation_.of(signal.heading);
      const ZoneId berth = zone_on(signal.heading);
      made_.box_at[id] = made_.zones[berth].box[towards];
      if (signal.kind != railway::SignalKind::main) continue;
      made_.zones[berth].worked[towards] = true;
      if (!made_.zones[berth].critical) made_.stretches.push_back({towards, {{berth}}, id});
    }
  }

  Leg leg_of(const railway::Route& route) {
    Leg leg{{.exit = route.exit}, route.entry, made_.box_at.at(route.entry)};
    std::optional<Heading> before;
    if (const auto* marker = std::get_if<railway::SignalId>(&route.entry)) {
      before = layout_.signals[*marker].heading;
      leg.berth = zone_on(*before);
      leg.towards = orientation_.of(*before);
    } else if (const railway::Place& end = layout_.places[std::get<PlaceId>(route.entry)];
               end.kind == PlaceKind::line_end) {
      leg.towards = opposite(orientation_.of(end.legs[0].value()));
    } else {
      object(route, fmt::format("route {} begins at a buffer stop, where no train can ask for it", route.id));
    }

    const std::optional<std::vector<Heading>> path = trace(layout_, route);
    if (!path) object(route, fmt::format("route {} does not lead from its entry to its exit", route.id));
    for (const Heading heading : path.value_or(std::vector<Heading>{})) {
      if (!leg.strides.empty() && markers_.at(before.value())) {
        object(route, fmt::format("route {} runs past marker {}; end it there", route.id,
                                  layout_.signals[*markers_.at(*before)].id));
      }
      if (leg.strides.empty() || leg.strides.back().zone != zone_on(heading)) leg.strides.push_back({zone_on(heading)});
      if (before) note_point(*before, heading, leg.strides.back());
      before = heading;
    }
    return leg;
  }

  void note_point(Heading from, Heading to, Stride& stride) const {
    const railway::Ways ways = ways_on(layout_, from);
    for (const railway::Way& way : ways) {
      if (way.heading == to && way.needs) stride.points.push_back({*way.needs, ways.size() > 1});
    }
  }

  /// A cab knows its sections and not its tracks, so the points alone must tell which way it leaves an area.
  void check_ways_through(ZoneId zone) {
    struct Passage {
      Destination towards;
      const Stride* stride;
      std::variant<ZoneId, railway::Limit> onward;
    };
    std::vector<Passage> passages;
    for (const Leg& leg : made_.legs) {
      const auto stride = std::ranges::find(leg.strides, zone, &Stride::zone);
      if (stride == leg.strides.end()) continue;
      passages.push_back({leg.towards, &*stride, leg.exit});
      if (stride + 1 != leg.strides.end()) passages.back().onward = stride[1].zone;
    }
    const auto confusable = [](const Passage& one, const Passage& other) {
      return one.towards == other.towards && one.onward != other.onward &&
             std::ranges::none_of(one.stride->points, [&](const PointOnPath& point) {
               const railway::PointSetting contrary{point.setting.point, opposite(point.setting.position)};
               return std::ranges::count(other.stride->points, contrary, &PointOnPath::setting) > 0;
             });
    };
    const bool ambiguous =
        made_.zones[zone].critical && std::ranges::any_of(passages, [&](const Passage& one) {
          return std::ranges::any_of(passages, [&](const Passage& other) { return confusable(one, other); });
        });
    if (!ambiguous) return;
    const railway::Section& section = layout_.sections[made_.zones[zone].sections.front()];
    object(section,
           fmt::format(
               "two ways cross or run side by side in section {}, and a train's computer could not tell which it is on",
               section.id));
  }

  void add_stretch(const Leg& leg) {
    made_.stretches.push_back(static_cast<const Stretch&>(leg));
    for (const Stride& stride : leg.strides) made_.zones[stride.zone].worked[leg.towards] = true;
  }

  const Layout& layout_;
  railway::Orientation orientation_;
  railway::MainSignals markers_;
  Network made_;
  std::set<std::string> box_ids_;
  std::vector<Finding> objections_;
};

}  // namespace

std::vector<HoldingId> Network::gate(ZoneId id, Destination towards) const {
  const Zone& zone = zones[id];
  if (zone.critical) return {};
  const HoldingId near_end = zone.holding[opposite(towards)];
  const std::optional<HoldingId> lock = boxes[holdings[near_end].box].lock;
  if (lock && !holdings[*lock].zone) return {*lock, near_end};
  return {near_end};
}

std::vector<HoldingId> Network::holdings_on(const Stretch& stretch) const {
  std::vector<HoldingId> all;
  for (const Stride& stride : stretch.strides) {
    std::ranges::copy(gate(stride.zone, stretch.towards), std::back_inserter(all));
    all.push_back(zones[stride.zone].holding[stretch.towards]);
  }
  return all;
}

std::vector<HoldingId> Network::holdings_for(const Leg& leg) const {
  std::vector<HoldingId> all = holdings_on(leg);
  if (leg.berth) all.insert(all.begin(), zones[*leg.berth].holding[leg.towards]);
  return all;
}

bool Network::share_a_zone(RouteId one, RouteId other) const {
  return std::ranges::any_of(legs[one].strides, [&](const Stride& stride) {
    return std::ranges::count(legs[other].strides, stride.zone, &Stride::zone) > 0;
  });
}

std::variant<Network, std::vector<Finding>> divide(const Layout& layout,
                                                   const Indexed<RouteId, railway::Route>& routes) {
  auto oriented = orient(layout);
  if (const auto* finding = std::get_if<Finding>(&oriented)) return std::vector{*finding};
  return Divider(layout, std::get<railway::Orientation>(std::move(oriented))).run(routes);
}

}  // namespace tappet::statecharts::switch_box
