// The claims that each concern one decision of one object.

#include "verify/prove/switch_box/claims.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "railway/walk.hpp"
#include "verify/prove/switch_box/brief.hpp"

namespace tappet::verify::prove::switch_box {
namespace {

using statecharts::Line;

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

  Scope halting;
  brief.keep_feeders(halting, computer.halted);
  brief.property(
      "braking",
      brief.plant.id_of(cab) + " says that it has halted only if it stands, and has not lately released the brake",
      live(computer.halted) &&
          (!value(computer.located) || !value(computer.standing) || brief.lately(live(computer.brake.released))),
      {halting}, {}, {computer.object});
  claim_running(brief, cab);
}

/// Silence alone frees nothing.
void claim_emergency_release(Brief& brief) {
  const model::Plant& plant = brief.plant;
  for (const RouteId leg : brief.network.legs.ids()) {
    const auto& emergency = plant.orders[leg].emergency;
    Scope scope;
    brief.keep_feeders(scope, emergency.confirmed, "elapsed");
    brief.keep(scope, emergency.confirmed, {"applicable"});
    const auto too_long = static_cast<std::uint32_t>(plant.round_trip()) + 3;
    const Fact lingers = [confirmed = live(emergency.confirmed), too_long](Observer& observer) {
      return observer.circuit().throughout(confirmed(observer), too_long);
    };
    brief.property("emergency-release",
                   fmt::format("a confirmed release of route {} stands for little more than a round trip",
                               plant.logic.routes[leg].id),
                   lingers, {scope}, {leg});
  }
  for (const HoldingId holding : brief.network.holdings.ids()) {
    for (const CabId cab : plant.computers.ids()) {
      const Condition revoked = plant.grants[holding][cab].state.revoked;
      Scope scope;
      brief.keep(scope, revoked, {"revoked"});
      Fact confirmed = constant(false);
      for (const RouteId leg : brief.network.legs.ids()) {
        if (std::ranges::count(brief.network.holdings_on(brief.network.legs[leg]), holding) == 0) continue;
        brief.keep(scope, plant.orders[leg].emergency.confirmed, {});
        confirmed = confirmed || value(plant.orders[leg].emergency.confirmed);
      }
      brief.property("emergency-release",
                     fmt::format("{} is revoked for {} only on a confirmed release",
                                 brief.network.holdings[holding].words, plant.id_of(cab)),
                     live(revoked) && !earlier(value(revoked)) && !brief.lately(confirmed), {scope}, {},
                     {plant.object_of(brief.network.holdings[holding].box), plant.computers[cab].object});
    }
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

Claims claims_of(const railway::Station& station, const statecharts::Logic& logic, bool /*with_trains*/) {
  Brief brief(station, logic);
  claim_separation(brief);
  claim_emergency_release(brief);
  for (const CabId cab : brief.plant.computers.ids()) claim_computer(brief, cab);
  for (const auto& [zone, segment] : brief.plant.segments) claim_transaction(brief, zone, segment);
  return std::move(brief.claims);
}

}  // namespace tappet::verify::prove::switch_box
