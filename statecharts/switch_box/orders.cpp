// How a train learns its way. The order for a leg is posted at the box where the leg begins, and handed to the computer
// of the train that comes to it. That computer then asks the boxes for whatever it needs.

#include <fmt/core.h>

#include <set>

#include "statecharts/switch_box/plant.hpp"

namespace tappet::statecharts::switch_box {
namespace {

class OrderWiring {
 public:
  OrderWiring(Plant& plant, RouteId id)
      : plant_(plant),
        id_(id),
        leg_(plant.network.legs[id]),
        parts_(plant.orders[id]),
        object_(plant.object_of(leg_.box)),
        name_("route " + plant.logic.routes[id].id),
        holdings_(plant.network.holdings_on(leg_)) {}

  void wire() {
    const Instance<PostingChart>& posting = parts_.posting;
    // Whatever the leg needs is free, but for what its own train has been granted.
    const Condition feasible = usable(plant_, id_) && plant_.all(holdings_, [&](HoldingId holding) {
      return every_computer([&](CabId cab) { return plant_.grants[holding][cab].state.free || parts_.addressee[cab]; });
    }) && plant_.all(plant_.logic.routes[id_].conflicts, [&](RouteId other) {
      return !plant_.orders[other].posting.posted;
    });
    const Condition settable = feasible && plant_.all(holdings_, [&](HoldingId holding) {
      return !plant_.boxes[plant_.network.holdings[holding].box].action;
    });
    const Condition requested = plant_.hear(leg_.box, {Verb::set, id_}, posting.idle && settable);
    const Condition cancelled = plant_.hear(leg_.box, {Verb::cancel, id_}, posting.posted);

    choose_addressee();
    plant_.wiring.connect<PostingChart>(
        posting, {.requested = requested,
                  .cancelled = cancelled,
                  .addressed = addressee([&](CabId) { return plant_.wiring.constant(true); }),
                  .declined = addressee([&](CabId cab) { return leg(cab).state.idle && !leg(cab).willing; }),
                  .spent = spent(),
                  .closed = addressee(
                      [&](CabId cab) { return leg(cab).state.over || leg(cab).state.idle || !holds_any(cab); })});
    wire_emergency_release();
    indicate(feasible, settable);
    indicate_locks();
  }

 private:
  [[nodiscard]] const LegParts& leg(CabId cab) const { return plant_.computers[cab].legs[id_]; }
  Condition heard(CabId cab) { return plant_.wiring.alive(plant_.computers[cab].object); }

  template <class Each>
  Condition every_computer(const Each& each) {
    return plant_.all(plant_.computers.ids(), each);
  }
  template <class Each>
  Condition some_computer(const Each& each) {
    return plant_.any(plant_.computers.ids(), each);
  }
  template <class Each>
  Condition addressee(const Each& each) {
    return some_computer([&](CabId cab) { return parts_.addressee[cab] && each(cab); });
  }

  Condition spent() {
    return addressee([&](CabId cab) {
      const Instance<LegChart>& state = leg(cab).state;
      return state.entered || state.cancelled || state.over;
    });
  }

  Condition holds_any(CabId cab) {
    return plant_.any(holdings_, [&](HoldingId holding) { return !plant_.grants[holding][cab].state.free; });
  }

  /// At a marker only one computer can be willing. At a line end any without a train is, and the first is chosen.
  void choose_addressee() {
    Condition unaddressed = parts_.posting.waiting;
    for (const CabId cab : plant_.computers.ids()) {
      const Condition kept = parts_.addressee[cab] && (parts_.posting.handed || parts_.posting.closing);
      plant_.wiring.define(parts_.addressee[cab], kept || (unaddressed && leg(cab).willing && leg(cab).state.idle));
      unaddressed = unaddressed && !parts_.addressee[cab];
    }
  }

  void wire_emergency_release() {
    const auto& emergency = parts_.emergency;
    const Condition applicable = plant_.wiring.wire(
        object_, name_ + " orphaned", name_ + " has track held for a silent computer", some_computer([&](CabId cab) {
          return !heard(cab) &&
                 plant_.any(holdings_, [&](HoldingId holding) { return plant_.grants[holding][cab].state.held; });
        }));
    // Each box times its own holdings. The confirmation lasts only until they have heard it, so that it cannot count
    // against a computer which falls silent later.
    const Condition told =
        plant_.wiring.timer(object_, name_ + " release told", name_ + " has told every box of its release",
                            emergency.confirmed, plant_.round_trip());
    plant_.wiring.connect<geographic::EmergencyChart>(
        emergency, {.applicable = applicable && !emergency.due,
                    .requested = plant_.hear(leg_.box, {Verb::release, id_}, applicable && !emergency.confirmed),
                    .confirmed = plant_.hear(leg_.box, {Verb::confirm_release, id_},
                                             applicable && emergency.awaiting_confirmation),
                    .lapsed = plant_.wiring.timer(object_, name_ + " confirmation time",
                                                  name_ + " has had no confirmation of its release",
                                                  emergency.awaiting_confirmation, plant_.rounds(confirmation_window)),
                    .elapsed = told});
    plant_.word_refusal({Verb::release, id_},
                        "no silent computer holds any of it, or its release has just been confirmed");
  }

  void indicate(Condition feasible, Condition settable) {
    const Condition up = plant_.wiring.alive(object_);
    const Condition proceed = some_computer([&](CabId cab) { return leg(cab).state.proceed; });
    const Condition stopped =
        !proceed && (some_computer([&](CabId cab) { return leg(cab).state.stopped; }) ||
                     (parts_.posting.handed && addressee([&](CabId cab) { return !heard(cab); })));
    const Condition setting = !proceed && !stopped && parts_.posting.posted && !spent();
    const Condition idle = parts_.posting.idle && !some_computer([&](CabId cab) { return in_use_by(cab); });

    RouteIndications shown{
        .idle = idle.term(),
        .setting = setting.term(),
        .proceed = (up && proceed).term(),
        .stopped = (up && stopped).term(),
        .releasing = (up && !idle && !setting && !proceed && !stopped).term(),
        .settable = settable.term(),
        .feasible = feasible.term(),
        .proved = (usable(plant_, id_) && every_computer([&](CabId cab) {
                     return !parts_.addressee[cab] || can_move(plant_, id_, cab);
                   })).term(),
        .reachable = (workable(plant_, id_) && some_computer([&](CabId cab) { return heard(cab); })).term(),
        .owner = object_,
        .needs = boxes_of(plant_, id_)};
    shown.footprint = shown.needs;
    for (const ComputerParts& computer : plant_.computers) shown.footprint.push_back(computer.object);
    if (leg_.berth) {
      const ComputerParts& first = plant_.computers[CabId{}];
      shown.train_at_entry = {first.no_train.variable(),
                              first.off[plant_.network.zones[*leg_.berth].sections.front()].variable()};
      if (leg_.towards == Destination::b) shown.train_at_entry.push_back(first.faces_b.variable());
    }
    plant_.logic.route_indications.add(std::move(shown));
  }

  Condition in_use_by(CabId cab) { return leg(cab).state.claiming || leg(cab).state.entered; }

  void indicate_locks() {
    for (const Stride& stride : leg_.strides) {
      const Zone& zone = plant_.network.zones[stride.zone];
      const Condition held = some_computer([&](CabId cab) {
        return (parts_.addressee[cab] || in_use_by(cab)) && plant_.any(zone.holding.items, [&](HoldingId holding) {
          return plant_.grants[holding][cab].state.held;
        });
      });
      const auto show = [&](Device device, Role role) {
        plant_.logic.locks.push_back({id_, device, role, held.term()});
      };
      for (const railway::SectionId section : zone.sections) show(section, Role::path);
      for (const PointOnPath& point : stride.points) show(point.setting.point, Role::path);
      for (const railway::CrossingId crossing : zone.crossings) show(crossing, Role::crossing);
    }
  }

  Plant& plant_;
  RouteId id_;
  const Leg& leg_;
  const OrderParts& parts_;
  ObjectId object_;
  std::string name_;
  std::vector<HoldingId> holdings_;
};

/// A marker shows what the computers give their trains. Nothing waits for the word that all trains stand, because each
/// computer knows that of its own.
void wire_markers(Plant& plant) {
  for (const auto& entry : plant.network.box_at) {
    const railway::Limit limit = entry.first;
    const Device device = railway::device_of(limit);
    DeviceIndications& shown = plant.logic.devices.at(device);
    const Condition up = plant.wiring.alive(shown.object);
    const Condition authority = plant.any(plant.computers, [&](const ComputerParts& computer) {
      return computer.authority.contains(limit) ? computer.authority.at(limit) : plant.wiring.constant(false);
    });
    shown.proceed = (up && authority).term();
    shown.at_stop = (up && !authority).term();
    const Order order{Verb::confirm_standing, device};
    if (!plant.logic.traffic.commands.contains(order)) continue;
    plant.hear(entry.second, order, plant.wiring.constant(false));
    plant.word_refusal(order, "in this model nothing waits to be told that");
  }
}

}  // namespace

std::vector<ObjectId> boxes_of(const Plant& plant, RouteId id) {
  const Leg& leg = plant.network.legs[id];
  std::set<ObjectId> objects{plant.object_of(leg.box)};
  for (const HoldingId holding : plant.network.holdings_for(leg))
    objects.insert(plant.object_of(plant.network.holdings[holding].box));
  return {objects.begin(), objects.end()};
}

Condition workable(Plant& plant, RouteId id) {
  const Leg& leg = plant.network.legs[id];
  return plant.all(boxes_of(plant, id), [&](ObjectId box) { return plant.wiring.alive(box); }) &&
         plant.in_use.at(railway::device_of(leg.entry)) && plant.all(leg.strides, [&](const Stride& stride) {
           return unbarred(plant, stride.zone) && open_at(plant, stride.zone, Destination::a, leg.towards) &&
                  open_at(plant, stride.zone, Destination::b, leg.towards);
         });
}

Condition usable(Plant& plant, RouteId id) {
  return workable(plant, id) && plant.all(plant.network.legs[id].strides, [&](const Stride& stride) {
    return vacant(plant, stride.zone) && plant.all(stride.points, [&](const PointOnPath& point) {
      return plant.points[point.setting.point].operable;
    });
  });
}

Condition can_move(Plant& plant, RouteId id, CabId cab) {
  const railway::Route& row = plant.logic.routes[id];
  const ComputerParts& computer = plant.computers[cab];
  return usable(plant, id) && plant.all(plant.network.holdings_for(plant.network.legs[id]), [&](HoldingId holding) {
    return computer.uses[holding].matured && plant.grants[holding][cab].state.locked;
  }) && plant.all(row.points, [&](railway::PointSetting setting) {
    return plant.points[setting.point].lies(setting.position);
  }) && plant.all(row.crossings, [&](railway::CrossingId crossing) {
    return plant.crossings[crossing].barrier.closed && plant.crossings[crossing].timely;
  });
}

void declare_orders(Plant& plant) {
  for (const RouteId id : plant.logic.routes.ids()) {
    const ObjectId object = plant.object_of(plant.network.legs[id].box);
    const std::string name = "route " + plant.logic.routes[id].id;
    OrderParts parts{.posting = plant.wiring.declare<PostingChart>(object, name, "the order for " + name),
                     .emergency = plant.wiring.declare<geographic::EmergencyChart>(object, name + " emergency",
                                                                                   "the emergency release of " + name)};
    for (const CabId cab : plant.computers.ids()) {
      parts.addressee.add(plant.wiring.declare(object, fmt::format("{} for {}", name, plant.id_of(cab)),
                                               fmt::format("{} is meant for {}", name, plant.id_of(cab))));
    }
    plant.orders.add(std::move(parts));
  }
}

void wire_orders(Plant& plant) {
  for (const RouteId id : plant.logic.routes.ids()) OrderWiring(plant, id).wire();
  wire_markers(plant);
}

}  // namespace tappet::statecharts::switch_box
