// A train's control computer.
//
// What a train needs has two sources. A leg that it has been given needs its holdings until the train passes the entry
// or can no longer reach it. From then on the train's position says the same: it needs the zones that it is in, and all
// that lie between it and the next marker, as the points lie. So a restarted computer has nothing to relearn.

#include <fmt/core.h>

#include <algorithm>

#include "railway/walk.hpp"
#include "statecharts/switch_box/plant.hpp"

namespace tappet::statecharts::switch_box {
namespace {

using railway::Limit;
using Reasons = std::vector<Condition>;  ///< Any one will do.

class ComputerWiring {
 public:
  ComputerWiring(Plant& plant, CabId cab)
      : plant_(plant),
        wiring_(plant.wiring),
        network_(plant.network),
        cab_(cab),
        own_(plant.computers[cab]),
        id_(plant.id_of(cab)),
        keeps_(network_.holdings.size()),
        asks_(network_.holdings.size()),
        wants_(plant.layout.points.size()),
        ways_(network_.zones.size()) {}

  void wire() {
    for (const ZoneId zone : network_.zones.ids()) wire_position(zone);
    for (const Stretch& stretch : network_.stretches) {
      for (std::size_t from = 0; from < stretch.strides.size(); ++from) look_ahead(stretch, from);
    }
    for (const RouteId leg : network_.legs.ids()) wire_leg(leg);
    wire_uses();
    wire_brake();
    wire_authorities();
  }

 private:
  void need(HoldingId holding, Condition perhaps, Condition surely) {
    keeps_[holding].push_back(perhaps);
    asks_[holding].push_back(surely);
  }

  Condition on_any(const std::vector<ZoneId>& zones) {
    return plant_.any(zones, [&](ZoneId zone) { return own_.on[zone]; });
  }

  /// The front of the train is in the zone.
  Condition leads_in(ZoneId zone, Destination towards) {
    return own_.on[zone] && own_.faces(towards) && !on_any(network_.zones[zone].next[towards]);
  }

  /// Release behind the train: it keeps a segment at the box ahead, and at the box behind only until it has passed it.
  void wire_position(ZoneId id) {
    const Zone& zone = network_.zones[id];
    wiring_.define(own_.on[id], own_.located && plant_.any(zone.sections, [&](railway::SectionId section) {
      return !own_.off[section];
    }));
    for (const Destination towards : railway::destinations) {
      const Condition inside = own_.on[id] && own_.faces(towards);
      need(zone.holding[towards], inside, inside);
      const Condition passing = inside && on_any(zone.next[opposite(towards)]);
      for (const HoldingId holding : network_.gate(id, towards)) need(holding, passing, passing);
    }
  }

  /// What the train needs of the rest of a stretch while it is in one of its zones. Until a facing point is seen to lie
  /// the other way the train may be led over it, and keeps what lies beyond; it asks for that only once it is sure.
  void look_ahead(const Stretch& stretch, std::size_t from) {
    const Destination towards = stretch.towards;
    const ZoneId here = stretch.strides[from].zone;
    Condition perhaps = own_.on[here] && own_.faces(towards);
    Condition surely = perhaps;
    Condition way = wiring_.constant(true);
    for (const Stride& stride : std::span(stretch.strides).subspan(from)) {
      const Zone& zone = network_.zones[stride.zone];
      std::vector<HoldingId> holdings =
          stride.zone == here ? std::vector<HoldingId>{} : network_.gate(stride.zone, towards);
      holdings.push_back(zone.holding[towards]);
      for (const HoldingId holding : holdings) {
        if (stride.zone != here) need(holding, perhaps, surely);
        way = way && own_.uses[holding].secured;
      }
      if (stride.zone != here) way = way && vacant(plant_, stride.zone) && unbarred(plant_, stride.zone);
      for (const auto [setting, facing] : stride.points) {
        const PointParts& point = plant_.points[setting.point];
        if (facing) perhaps = perhaps && !point.lies(opposite(setting.position));
        if (facing || stride.zone == here) {
          surely = surely && point.lies(setting.position);
        } else {
          wants_[setting.point][index_of(setting.position)].push_back(surely);
        }
        way = way && point.lies(setting.position);
      }
      way = way && plant_.all(zone.crossings, [&](railway::CrossingId crossing) { return road_closed(crossing); });
    }
    ways_[here][towards].push_back(way);
    aims_[stretch.exit].push_back(perhaps);
    comes_to_[stretch.exit].push_back(surely);
  }

  /// The time limit allows for a train that is on its way, but not for one that starts late.
  Condition road_closed(railway::CrossingId id) {
    const CrossingParts& crossing = plant_.crossings[id];
    return crossing.barrier.closed && (crossing.timely || own_.brake.released || !own_.off_road[id]);
  }

  Condition bound_for(RouteId id) {
    const Leg& leg = network_.legs[id];
    // A computer that cannot come in here may be wanted at the other end.
    if (!leg.berth) return own_.located && own_.no_train && !own_.legs[id].state.stopped;
    const Condition led_there =
        wiring_.any_of(comes_to_[leg.entry]) || plant_.any(network_.legs.ids(), [&](RouteId before) {
          const Instance<LegChart>& state = own_.legs[before].state;
          return network_.legs[before].exit == leg.entry ? state.proceed || state.stopped || state.entered
                                                         : wiring_.constant(false);
        });
    const Condition may_reverse = own_.on[*leg.berth] && own_.standing && own_.faces(opposite(leg.towards));
    return own_.located && (led_there || may_reverse) && !on_any(network_.zones[*leg.berth].next[leg.towards]);
  }

  /// One train cannot take both.
  [[nodiscard]] bool exclusive(RouteId one, RouteId other) const {
    const Leg& first = network_.legs[one];
    const Leg& second = network_.legs[other];
    return one != other && (first.towards != second.towards || first.entry == second.entry);
  }

  void wire_leg(RouteId id) {
    const Leg& leg = network_.legs[id];
    const LegParts& parts = own_.legs[id];
    const Instance<LegChart>& state = parts.state;
    const OrderParts& order = plant_.orders[id];
    const railway::Route& row = plant_.logic.routes[id];
    const Duration bound = plant_.logic.timing.reaction_bound();
    const std::string name = "route " + row.id;
    const std::string words = fmt::format("{} of {}", name, id_);

    const Condition coming = wiring_.wire(own_.object, name + " next", words + " is next on its way", bound_for(id));
    const Condition box_heard = wiring_.alive(plant_.object_of(leg.box));
    wiring_.define(parts.willing,
                   coming && box_heard && own_.brake.in_service && !plant_.any(network_.legs.ids(), [&](RouteId other) {
                     return exclusive(id, other) ? own_.legs[other].state.claiming : wiring_.constant(false);
                   }));
    const Condition overdue = wiring_.timer(own_.object, name + " asking time", words + " has been asked for too long",
                                            state.asking, plant_.rounds(plant_.longest_setting(row)));
    // One bound for the lease to run out, and one for the cab's readings to be of a time after that.
    plant_.computers[cab_].legs[id].lapsed = wiring_.timer(
        own_.object, name + " lapsed", words + " has no authority left", state.cancelled, plant_.rounds(2 * bound));

    const Condition handed = order.posting.handed && order.addressee[cab_];
    const Condition unrivalled =
        plant_.all(network_.holdings_on(leg), [&](HoldingId holding) { return unheld(plant_, holding, cab_); });
    const Condition can_stop = leg.berth ? own_.standing || own_.short_of.at(leg.entry) : wiring_.constant(true);
    wiring_.connect<LegChart>(
        state, {.offered = handed && parts.willing,
                .withdrawn = box_heard && !handed,
                .bound = coming,
                .feasible = usable(plant_, id) && unrivalled && !overdue,
                .proved = can_move(plant_, id, cab_),
                .entered = leg.strides.empty() ? wiring_.constant(false)
                                               : own_.on[leg.strides.front().zone] && own_.faces(leg.towards),
                .secure = parts.lapsed && own_.located && can_stop,
                .through = own_.located && !on_any(zones_short_of_last(leg))});

    for (const HoldingId holding : network_.holdings_for(leg))
      need(holding, state.claiming, state.claiming && !state.cancelled);
    for (const auto [point, position] : row.points) wants_[point][index_of(position)].push_back(state.asking);
    aims_[leg.exit].push_back(state.committed);
  }

  static std::vector<ZoneId> zones_short_of_last(const Leg& leg) {
    std::vector<ZoneId> zones;
    if (leg.berth) zones.push_back(*leg.berth);
    for (const Stride& stride : leg.strides) zones.push_back(stride.zone);
    zones.pop_back();
    return zones;
  }

  void wire_uses() {
    for (const HoldingId id : network_.holdings.ids()) {
      const Holding& holding = network_.holdings[id];
      UseParts& use = plant_.computers[cab_].uses[id];
      const std::string name = fmt::format("{} at {}", holding.name, network_.boxes[holding.box].id);
      wiring_.define(use.asks, wiring_.any_of(asks_[id]));
      wiring_.define(use.disowns, own_.brake.in_service && own_.located && !wiring_.any_of(keeps_[id]));
      wiring_.define(use.matured, wiring_.timer(own_.object, name + " kept time",
                                                fmt::format("{} has kept {} for a round trip", id_, holding.words),
                                                !use.disowns, plant_.round_trip()));
      wiring_.define(use.secured, use.matured && plant_.grants[id][cab_].state.locked);
    }
    for (const railway::PointId point : wants_.ids()) {
      for (std::size_t position = 0; position < 2; ++position)
        wiring_.define(own_.wants[point][position], wiring_.any_of(wants_[point][position]));
    }
  }

  Condition may_pass(Limit limit) {
    return plant_.any(network_.legs.ids(), [&](RouteId leg) {
      return network_.legs[leg].entry == limit ? own_.legs[leg].state.proceed : wiring_.constant(false);
    });
  }

  void wire_brake() {
    const Condition way_secured = plant_.all(network_.zones.ids(), [&](ZoneId zone) {
      return plant_.all(railway::destinations, [&](Destination towards) {
        return !leads_in(zone, towards) || wiring_.any_of(ways_[zone][towards]);
      });
    });
    const Condition within_authority = plant_.all(own_.short_of, [&](const auto& entry) {
      return entry.second || may_pass(entry.first) || !wiring_.any_of(aims_[entry.first]);
    });
    wiring_.define(own_.way_secured, way_secured);
    wiring_.define(own_.within_authority, within_authority);
    // A train comes in at speed, so its brake is off before it is there.
    const Condition admitting = plant_.any(network_.legs.ids(), [&](RouteId leg) {
      return network_.legs[leg].berth ? wiring_.constant(false) : own_.legs[leg].state.proceed;
    });
    const runtime::Rounds lease_over = plant_.rounds(2 * plant_.logic.timing.reaction_bound());
    wiring_.connect<BrakeChart>(
        own_.brake, {.settled = wiring_.timer(own_.object, "start time", id_ + " has outlived its last life's leases",
                                              wiring_.constant(true), lease_over),
                     .standing = own_.located && own_.standing,
                     .within_speed = own_.located && own_.within_speed,
                     .may_move = (!own_.no_train || admitting) && own_.way_secured && own_.within_authority});
    wiring_.define(own_.halted, wiring_.timer(own_.object, "braking time", id_ + " has had its brake on for a while",
                                              !own_.brake.released, lease_over) &&
                                    own_.located && own_.standing);

    FieldLine line{.line = Line::release_brake, .variable = own_.brake.released.variable(), .cab = cab_};
    for (const HoldingId id : network_.holdings.ids())
      line.reliances.push_back({own_.uses[id].secured.variable(), {plant_.object_of(network_.holdings[id].box)}});
    plant_.logic.field.push_back(std::move(line));
  }

  void wire_authorities() {
    for (const auto& [limit, authority] : own_.authority) {
      wiring_.define(authority, may_pass(limit));
      FieldLine line{railway::device_of(limit), Line::authorise, authority.variable(), {}, cab_};
      for (const RouteId leg : network_.legs.ids()) {
        if (network_.legs[leg].entry == limit)
          line.reliances.push_back({own_.legs[leg].state.proceed.variable(), boxes_of(plant_, leg)});
      }
      plant_.logic.field.push_back(std::move(line));
    }
  }

  Plant& plant_;
  runtime::Wiring& wiring_;
  const Network& network_;
  CabId cab_;
  const ComputerParts& own_;
  std::string id_;

  Indexed<HoldingId, Reasons> keeps_;
  Indexed<HoldingId, Reasons> asks_;
  Indexed<railway::PointId, std::array<Reasons, 2>> wants_;
  Indexed<ZoneId, EachWay<Reasons>> ways_;  ///< For the train to move, with its front in the zone.
  std::map<Limit, Reasons> aims_;           ///< For its way perhaps to end there,
  std::map<Limit, Reasons> comes_to_;       ///< and surely.
};

void declare_cab(Plant& plant, CabId cab) {
  ComputerParts& own = plant.computers[cab];
  const railway::Layout& layout = plant.layout;
  const auto sense = [&](Line line, const std::string& name, Device device = {}) {
    const Condition input =
        plant.wiring.input(own.object, name, fmt::format("the cab of {} is {}", plant.id_of(cab), name));
    plant.logic.field.push_back({device, line, input.variable(), {}, cab});
    return input;
  };
  own.located = sense(Line::located, "located");
  own.standing = sense(Line::standing, "standing");
  own.within_speed = sense(Line::within_speed, "within the speed limit");
  own.no_train = sense(Line::no_train, "without a train");
  own.faces_b = sense(Line::faces_b, "facing B");
  for (const auto id : layout.sections.ids()) own.off.add(sense(Line::off_section, "off " + words_for(layout, id), id));
  for (const auto id : layout.crossings.ids())
    own.off_road.add(sense(Line::off_road, "off " + words_for(layout, id), id));
  for (const auto& [limit, box] : plant.network.box_at) {
    const auto* signal = std::get_if<railway::SignalId>(&limit);
    const bool stops = signal != nullptr
                           ? layout.signals[*signal].kind == railway::SignalKind::main
                           : layout.places[std::get<railway::PlaceId>(limit)].kind == railway::PlaceKind::buffer_stop;
    const std::string name = "short of the last safe point for " + element_of(layout, limit).id;
    if (stops) own.short_of[limit] = sense(Line::short_of, name, railway::device_of(limit));
  }
}

void declare_decisions(Plant& plant, CabId cab) {
  ComputerParts& own = plant.computers[cab];
  const std::string& id = plant.id_of(cab);
  const auto declare = [&](const std::string& name, const std::string& meaning) {
    return plant.wiring.declare(own.object, name, id + " " + meaning);
  };
  for (const Zone& zone : plant.network.zones) own.on.add(declare("in " + zone.name, "is in " + zone.name));
  for (const railway::Route& row : plant.logic.routes) {
    const std::string name = "route " + row.id;
    own.legs.add({plant.wiring.declare<LegChart>(own.object, name, fmt::format("{} of {}", name, id)),
                  declare(name + " willing", "is willing to take " + name)});
    const std::string& entry = element_of(plant.layout, row.entry).id;
    if (!own.authority.contains(row.entry))
      own.authority[row.entry] = declare("authority past " + entry, "has authority past " + entry);
  }
  for (const Holding& holding : plant.network.holdings) {
    const std::string name = fmt::format("{} at {}", holding.name, plant.network.boxes[holding.box].id);
    own.uses.add({declare(name + " asked", "is asking for " + holding.words),
                  declare(name + " disowned", "is giving up " + holding.words),
                  declare(name + " matured", "has waited for old answers about " + holding.words),
                  declare(name + " secured", "has secured " + holding.words)});
  }
  for (const railway::Point& point : plant.layout.points) {
    own.wants.add({declare("wants " + point.id + " normal", "is asking for point " + point.id + " normal"),
                   declare("wants " + point.id + " reverse", "is asking for point " + point.id + " reverse")});
  }
  own.way_secured = declare("way secured", "has its way to the next marker");
  own.within_authority = declare("within authority", "is short of its last safe point, or may pass it");
  own.brake = plant.wiring.declare<BrakeChart>(own.object, "brake", "the brake of " + id);
  own.halted = declare("halted", "has its train at a stand");
}

}  // namespace

void declare_computers(Plant& plant) {
  for (const CabId cab : plant.computers.ids()) {
    declare_cab(plant, cab);
    declare_decisions(plant, cab);
  }
}

void wire_computers(Plant& plant) {
  for (const CabId cab : plant.computers.ids()) ComputerWiring(plant, cab).wire();
}

}  // namespace tappet::statecharts::switch_box
