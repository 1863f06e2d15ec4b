// Segment directions. The boxes at both ends keep a copy, so a change is a transaction: both set ACTION and refuse new
// requests, the leader changes its copy, and the other follows.

#include "statecharts/switch_box/plant.hpp"

namespace tappet::statecharts::switch_box {
namespace {

constexpr Destination leader = Destination::a;
constexpr Destination follower = Destination::b;

/// In reaction bounds.
constexpr int longest_preparation = 6;

Condition same_direction(const SegmentParts& segment) {
  const auto& [one, other] = segment.direction.items;
  return (one.to_a && other.to_a) || (one.to_b && other.to_b) || (one.both_ways && other.both_ways);
}

/// In any transaction but this segment's.
Condition busy_with_another(Plant& plant, BoxId box, std::optional<ZoneId> but) {
  return plant.any(plant.segments, [&](const auto& entry) {
    const Zone& zone = plant.network.zones[entry.first];
    if (entry.first != but && zone.box[leader] == box) return entry.second.action.acting;
    if (entry.first != but && zone.box[follower] == box) return entry.second.assent.prepared;
    return plant.wiring.constant(false);
  });
}

Condition ordered(Plant& plant, const Zone& zone, Verb verb, Condition permitted) {
  return plant.any(zone.sections, [&](railway::SectionId section) {
    const Order order{verb, section};
    for (Source& source : plant.logic.operators) add_order(plant.wiring, plant.logic, plant.layout, source, order);
    return plant.hear(zone.box[leader], order, permitted);
  });
}

void wire_leader(Plant& plant, ZoneId id, const SegmentParts& segment) {
  runtime::Wiring& wiring = plant.wiring;
  const Zone& zone = plant.network.zones[id];
  const ObjectId object = plant.object_of(zone.box[leader]);
  const Instance<SegmentChart>& own = segment.direction[leader];
  const Instance<SegmentChart>& other = segment.direction[follower];
  const Instance<ActionChart>& action = segment.action;

  // After a restart the other box's copy counts, and if that has forgotten too, the layout's.
  const auto takes = [&](Condition proposed, Condition others, bool usual) {
    return (proposed && segment.assent.prepared) ||
           (!own.known && (others || (other.unknown && wiring.constant(usual))));
  };
  const bool one_way = zone.worked[Destination::a] != zone.worked[Destination::b];
  wiring.connect<SegmentChart>(
      own, {.to_a = takes(action.preparing_to_a, other.to_a, one_way && zone.worked[Destination::a]),
            .to_b = takes(action.preparing_to_b, other.to_b, one_way && zone.worked[Destination::b]),
            .both_ways = takes(action.preparing_both_ways, other.both_ways, !one_way)});

  const Condition permitted = unheld(plant, zone.holding[leader]) && unheld(plant, zone.holding[follower]) &&
                              vacant(plant, id) && own.known && other.known && action.idle && segment.assent.idle &&
                              !busy_with_another(plant, zone.box[leader], id) &&
                              !plant.boxes[zone.box[follower]].action;
  wiring.connect<ActionChart>(
      action, {.to_a = ordered(plant, zone, Verb::direct_to_a, permitted),
               .to_b = ordered(plant, zone, Verb::direct_to_b, permitted),
               .both_ways = ordered(plant, zone, Verb::direct_both_ways, permitted),
               .prepared = segment.assent.prepared,
               .agreed = same_direction(segment),
               .overdue = wiring.timer(
                   object, zone.name + " action time", "the change of " + zone.name + " has been prepared for too long",
                   action.preparing, plant.rounds(longest_preparation * plant.logic.timing.reaction_bound()))});
}

void wire_follower(Plant& plant, ZoneId id, const SegmentParts& segment) {
  const Zone& zone = plant.network.zones[id];
  const Instance<SegmentChart>& own = segment.direction[follower];
  const Instance<SegmentChart>& other = segment.direction[leader];

  const Condition follows = !own.known || segment.assent.prepared;
  plant.wiring.connect<SegmentChart>(
      own, {.to_a = follows && other.to_a, .to_b = follows && other.to_b, .both_ways = follows && other.both_ways});
  // Restarts in the middle of a transaction can leave the copies different. That is put right in the same way.
  const Condition differs = own.known && other.known && !same_direction(segment);
  plant.wiring.connect<AssentChart>(segment.assent, {.asked = segment.action.preparing || differs,
                                                     .free = unheld(plant, zone.holding[follower]) &&
                                                             !busy_with_another(plant, zone.box[follower], id),
                                                     .over = segment.action.idle && !differs});
}

}  // namespace

Condition open_at(Plant& plant, ZoneId zone, Destination end, Destination towards) {
  if (plant.network.zones[zone].critical) return plant.wiring.constant(true);
  const Instance<SegmentChart>& direction = plant.segments.at(zone).direction[end];
  return direction.known && !(towards == Destination::a ? direction.to_b : direction.to_a);
}

void declare_directions(Plant& plant) {
  runtime::Wiring& wiring = plant.wiring;
  for (const BoxId box : plant.boxes.ids()) {
    plant.boxes[box].action =
        wiring.declare(plant.object_of(box), "action", "box " + plant.network.boxes[box].id + " is in a transaction");
  }
  for (const ZoneId id : plant.network.zones.ids()) {
    const Zone& zone = plant.network.zones[id];
    if (zone.critical) continue;
    SegmentParts& segment = plant.segments[id];
    const auto at = [&](Destination end) { return " at box " + plant.network.boxes[zone.box[end]].id; };
    for (const Destination end : railway::destinations) {
      segment.direction[end] = wiring.declare<SegmentChart>(plant.object_of(zone.box[end]), zone.name,
                                                            "the direction of " + zone.name + at(end));
    }
    segment.action = wiring.declare<ActionChart>(plant.object_of(zone.box[leader]), zone.name + " action",
                                                 "the change of " + zone.name + at(leader));
    segment.assent = wiring.declare<AssentChart>(plant.object_of(zone.box[follower]), zone.name + " assent",
                                                 "the change of " + zone.name + at(follower));
  }
}

void wire_directions(Plant& plant) {
  for (const auto& [id, segment] : plant.segments) {
    wire_leader(plant, id, segment);
    wire_follower(plant, id, segment);
    for (const railway::SectionId section : plant.network.zones[id].sections) {
      plant.logic.devices.at(section).open_to_a = open_at(plant, id, leader, Destination::a).term();
      plant.logic.devices.at(section).open_to_b = open_at(plant, id, leader, Destination::b).term();
    }
  }
  for (const BoxId box : plant.boxes.ids())
    plant.wiring.define(plant.boxes[box].action, busy_with_another(plant, box, std::nullopt));
}

}  // namespace tappet::statecharts::switch_box
