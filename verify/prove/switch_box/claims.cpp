// The claims that each concern one decision of one object.

#include "verify/prove/switch_box/claims.hpp"

#include <fmt/core.h>

#include <set>

#include "railway/walk.hpp"
#include "verify/prove/switch_box/brief.hpp"

namespace tappet::verify::prove::switch_box {
namespace {

using statecharts::Line;

std::string_view side(Destination destination) { return destination == Destination::a ? "A" : "B"; }

Fact allows(const runtime::Instance<model::SegmentChart>& direction, Destination towards) {
  return live(direction.both_ways) || live(towards == Destination::a ? direction.to_a : direction.to_b);
}

/// The rest of the paper's can_move, besides the reservations and locks.
void claim_evidence(Brief& brief, RouteId id, CabId cab) {
  const model::Plant& plant = brief.plant;
  const model::Leg& leg = brief.network.legs[id];
  const railway::Route& row = plant.logic.routes[id];
  const Condition proceed = plant.computers[cab].legs[id].state.proceed;
  const auto require = [&](const char* rule, const std::string& what, const Fact& evidence, Scope scope) {
    brief.keep(scope, proceed, {"proved"});
    brief.property(rule, fmt::format("{} has authority on route {} only if {}", plant.id_of(cab), row.id, what),
                   live(proceed) && !brief.lately(evidence), {std::move(scope)}, {id});
  };

  for (const ObjectId box : boxes_of(plant, id)) {
    Scope scope;
    brief.keep(scope, brief.plant.wiring.alive(box));
    require("fail-silent", fmt::format("box {} has lately run", plant.wiring.id_of(box)), steps(box), scope);
  }
  for (const railway::SectionId section : row.sections) {
    Scope scope;
    brief.keep(scope, plant.clear[section]);
    require("can-move", fmt::format("section {} has lately read clear", plant.layout.sections[section].id),
            live(brief.line(section, Line::clear)), scope);
  }
  for (const auto [point, position] : row.points) {
    Scope scope;
    brief.keep(scope, plant.points[point].machine.normal, {"detected_normal", "detected_reverse"});
    require("can-move", fmt::format("point {} has lately been detected for it", plant.layout.points[point].id),
            live(plant.points[point].detected[index_of(position)]), scope);
  }
  for (const railway::CrossingId road : row.crossings) {
    const model::CrossingParts& crossing = plant.crossings[road];
    Scope scope;
    brief.keep_feeders(scope, crossing.barrier.closed, "proved");
    brief.keep(scope, crossing.timely);
    Fact closed = live(brief.line(road, Line::road_lit)) && value(brief.line(road, Line::closure_in_time)) &&
                  !value(crossing.barrier.released);
    if (plant.layout.crossings[road].barriers) closed = closed && value(brief.line(road, Line::barriers_down));
    require("level-crossing",
            fmt::format("level crossing {} has lately been closed, and in time", plant.layout.crossings[road].id),
            closed, scope);
  }
  for (const model::Stride& stride : leg.strides) {
    if (brief.network.zones[stride.zone].critical) continue;
    for (const Destination end : railway::destinations) {
      const auto& direction = plant.segments.at(stride.zone).direction[end];
      Scope scope;
      brief.keep(scope, direction.known, {});
      require("direction",
              fmt::format("the box at the {} end of {} has lately allowed its direction", side(end),
                          brief.network.zones[stride.zone].name),
              allows(direction, leg.towards), scope);
    }
  }
}

void claim_authority(Brief& brief, CabId cab, railway::Limit limit, Condition authority) {
  const model::ComputerParts& computer = brief.plant.computers[cab];
  Scope scope;
  brief.keep(scope, authority);
  Fact some_leg = constant(false);
  for (const RouteId leg : brief.network.legs.ids()) {
    if (brief.network.legs[leg].entry == limit) some_leg = some_leg || value(computer.legs[leg].state.proceed);
  }
  brief.property("can-move",
                 fmt::format("{} lets its train past {} only with authority on a route from there",
                             brief.plant.id_of(cab), element_of(brief.plant.layout, limit).id),
                 live(authority) && !some_leg, {scope}, {}, {computer.object});
}

void claim_last_safe_point(Brief& brief, CabId cab, const model::Stretch& stretch) {
  const model::ComputerParts& computer = brief.plant.computers[cab];
  const ZoneId zone = stretch.strides.back().zone;
  Scope scope;
  brief.keep(scope, computer.brake.released, {"within_speed", "may_move"});
  brief.keep(scope, computer.within_authority);
  brief.keep(scope, computer.on[zone]);
  Fact may_pass = constant(false);
  if (const auto authority = computer.authority.find(stretch.exit); authority != computer.authority.end()) {
    brief.keep(scope, authority->second);
    may_pass = value(authority->second);
  }
  for (const RouteId leg : brief.network.legs.ids()) {
    if (brief.network.legs[leg].entry == stretch.exit) brief.keep(scope, computer.legs[leg].state.proceed, {});
  }
  brief.property(
      "braking",
      fmt::format("{} brakes in {} from the last safe point for {}, unless it may pass", brief.plant.id_of(cab),
                  brief.network.zones[zone].name, element_of(brief.plant.layout, stretch.exit).id),
      live(computer.brake.released) && value(computer.located) && brief.inside(cab, zone) &&
          brief.faces(cab, stretch.towards) && !value(computer.short_of.at(stretch.exit)) && !may_pass,
      {scope}, {}, {computer.object});
}

/// The paper's condition on a train's own position.
void claim_own_zone(Brief& brief, CabId cab, ZoneId id, Destination towards) {
  const model::ComputerParts& computer = brief.plant.computers[cab];
  const model::Zone& zone = brief.network.zones[id];
  Scope scope;
  brief.keep(scope, computer.brake.released, {"within_speed", "may_move"});
  brief.keep(scope, computer.way_secured);
  brief.keep(scope, computer.on[id]);
  Fact leads = brief.inside(cab, id) && brief.faces(cab, towards);
  for (const ZoneId next : zone.next[towards]) {
    brief.keep(scope, computer.on[next]);
    leads = leads && !brief.inside(cab, next);
  }
  brief.property(
      "braking",
      fmt::format("{} lets its train run towards {} in {} only while it has secured {}", brief.plant.id_of(cab),
                  side(towards), zone.name, brief.network.holdings[zone.holding[towards]].words),
      live(computer.brake.released) && value(computer.located) && leads &&
          !value(computer.uses[zone.holding[towards]].secured),
      {scope}, {}, {computer.object, brief.plant.object_of(zone.box[towards])});
}

void claim_computer(Brief& brief, CabId cab) {
  const model::ComputerParts& computer = brief.plant.computers[cab];
  for (const RouteId leg : brief.network.legs.ids()) claim_evidence(brief, leg, cab);
  for (const auto& [limit, authority] : computer.authority) claim_authority(brief, cab, limit, authority);

  Scope scope;
  brief.keep(scope, computer.brake.released, {"within_speed"});
  brief.property("braking",
                 brief.plant.id_of(cab) + " releases the brake only while it is located and within the speed limit",
                 live(computer.brake.released) && !(value(computer.located) && value(computer.within_speed)), {scope},
                 {}, {computer.object});

  std::set<railway::Limit> claimed;
  for (const model::Stretch& stretch : brief.network.stretches) {
    const bool plain = !stretch.strides.empty() && !brief.network.zones[stretch.strides.back().zone].critical;
    if (plain && computer.short_of.contains(stretch.exit) && claimed.insert(stretch.exit).second)
      claim_last_safe_point(brief, cab, stretch);
  }
  for (const ZoneId zone : brief.network.zones.ids()) {
    for (const Destination towards : railway::destinations) claim_own_zone(brief, cab, zone, towards);
  }
}

Fact changes(const runtime::Instance<model::SegmentChart>& direction) {
  const auto becomes = [](Condition state) { return live(state) && !earlier(value(state)); };
  return earlier(value(direction.known)) &&
         (becomes(direction.to_a) || becomes(direction.to_b) || becomes(direction.both_ways));
}

void claim_transaction(Brief& brief, ZoneId id, const model::SegmentParts& segment) {
  const model::Plant& plant = brief.plant;
  const model::Zone& zone = brief.network.zones[id];
  std::vector<ObjectId> objects{plant.object_of(zone.box[Destination::a]), plant.object_of(zone.box[Destination::b])};
  for (const model::ComputerParts& computer : plant.computers) objects.push_back(computer.object);
  const auto claim = [&](const std::string& sentence, const Fact& broken, const Scope& scope) {
    brief.claims[brief.property("action", sentence, broken, {scope}, {}, objects)].devices = {zone.sections.front()};
  };

  Scope both;
  for (const auto& direction : segment.direction.items) brief.keep(both, direction.known);
  brief.keep(both, segment.action.idle, {});
  brief.keep(both, segment.assent.idle, {});
  claim(fmt::format("the leader changes the direction of {} only while both boxes have set ACTION", zone.name),
        changes(segment.direction[Destination::a]) &&
            !(earlier(value(segment.action.preparing)) && brief.lately(live(segment.assent.prepared))),
        both);
  claim(fmt::format("the follower changes the direction of {} only while it has set ACTION", zone.name),
        changes(segment.direction[Destination::b]) && !earlier(value(segment.assent.prepared)), both);

  for (const Destination end : railway::destinations) {
    const HoldingId holding = zone.holding[end];
    const Condition acting = end == Destination::a ? segment.action.acting : segment.assent.prepared;
    for (const CabId cab : plant.computers.ids()) {
      const auto& grant = plant.grants[holding][cab].state;
      Scope scope;
      brief.keep(scope, grant.held, {"grantable"});
      brief.keep(scope, plant.boxes[zone.box[end]].action);
      brief.keep(scope, plant.computers[cab].on[id], {});
      if (end == Destination::a) {
        for (const char* order : {"to_a", "to_b", "both_ways"}) brief.keep_feeders(scope, acting, order);
      } else {
        brief.keep(scope, acting, {"free"});
      }
      const Fact was_there = since(brief.lately(live(plant.computers[cab].on[id])), value(acting));
      claim(fmt::format("during a change of direction, {} is not granted to {} unless its train is there",
                        brief.network.holdings[holding].words, plant.id_of(cab)),
            live(acting) && (value(grant.granted) || value(grant.locked)) && !was_there, scope);
    }
  }
}

}  // namespace

Claims claims(const railway::Station& station, const statecharts::Logic& logic, bool /*with_trains*/) {
  Brief brief(station, logic);
  claim_separation(brief);
  for (const CabId cab : brief.plant.computers.ids()) claim_computer(brief, cab);
  for (const auto& [zone, segment] : brief.plant.segments) claim_transaction(brief, zone, segment);
  return std::move(brief.claims);
}

}  // namespace tappet::verify::prove::switch_box
