// Reservations and locks, as a box grants and frees them. Each has a machine for every computer. They run in turn, so
// of two computers that ask in one round the first wins.

#include <fmt/core.h>

#include <algorithm>

#include "statecharts/switch_box/plant.hpp"

namespace tappet::statecharts::switch_box {
namespace {

class GrantWiring {
 public:
  GrantWiring(Plant& plant, HoldingId id, CabId cab)
      : plant_(plant),
        id_(id),
        cab_(cab),
        holding_(plant.network.holdings[id]),
        computer_(plant.computers[cab]),
        zone_(holding_.zone ? &plant.network.zones[*holding_.zone] : nullptr) {}

  void wire() {
    runtime::Wiring& wiring = plant_.wiring;
    GrantParts& grant = plant_.grants[id_][cab_];
    const UseParts& use = computer_.uses[id_];
    const bool is_lock = plant_.network.boxes[holding_.box].lock == id_;
    grant.expired = wiring.timer(
        plant_.object_of(holding_.box), fmt::format("{} for {} expired", holding_.name, plant_.id_of(cab_)),
        fmt::format("{} for {} has expired", holding_.words, plant_.id_of(cab_)),
        grant.state.revoked && sensors_passive(), plant_.rounds(plant_.settings.emergency_release));
    wiring.connect<HoldingChart>(grant.state,
                                 {.asked = use.asks,
                                  .grantable = unheld(plant_, id_, cab_) && points_still() && (present() || welcome()),
                                  .ready = points_still() && points_as_wanted(),
                                  .disowned = use.disowns,
                                  .passed = is_lock ? sensors_passive() : wiring.constant(true),
                                  .revoked = !wiring.alive(computer_.object) && release_confirmed(),
                                  .expired = grant.expired});
  }

 private:
  /// A train that is there already is refused nothing that is free: it must be able to leave.
  Condition present() {
    if (zone_ != nullptr) return computer_.on[*holding_.zone];
    return computer_.on[holding_.between[Destination::a]] && computer_.on[holding_.between[Destination::b]];
  }

  Condition welcome() {
    Condition welcome = !plant_.boxes[holding_.box].action;
    if (zone_ == nullptr) return welcome;
    const ZoneId zone = *holding_.zone;
    if (zone_->keeper() == holding_.box) welcome = welcome && vacant(plant_, zone) && unbarred(plant_, zone);

    const Destination end = zone_->holding[Destination::a] == id_ ? Destination::a : Destination::b;
    return welcome && plant_.all(railway::destinations, [&](Destination towards) {
      const Condition asked_that_way = plant_.any(plant_.network.legs.ids(), [&](RouteId route) {
        const Leg& leg = plant_.network.legs[route];
        const bool over_it = leg.towards == towards && std::ranges::count(leg.strides, zone, &Stride::zone) > 0;
        return over_it ? computer_.legs[route].state.asking : plant_.wiring.constant(false);
      });
      return open_at(plant_, zone, end, towards) || !asked_that_way;
    });
  }

  /// The paper's SENSOR, inverted. A box between two segments has a train on it while both are occupied next to it.
  Condition sensors_passive() {
    if (zone_ != nullptr) return vacant(plant_, *holding_.zone);
    return plant_.clear[plant_.network.zones[holding_.between[Destination::a]].sections.back()] ||
           plant_.clear[plant_.network.zones[holding_.between[Destination::b]].sections.front()];
  }

  Condition points_still() {
    if (zone_ == nullptr) return plant_.wiring.constant(true);
    return plant_.all(zone_->points, [&](railway::PointId point) { return !plant_.points[point].machine.moving; });
  }

  Condition points_as_wanted() {
    if (zone_ == nullptr) return plant_.wiring.constant(true);
    return plant_.all(zone_->points, [&](railway::PointId point) {
      return plant_.all(std::array{railway::Position::normal, railway::Position::reverse}, [&](auto position) {
        return plant_.points[point].lies(position) || !computer_.wants[point][index_of(position)];
      });
    });
  }

  Condition release_confirmed() {
    return plant_.any(plant_.network.legs.ids(), [&](RouteId route) {
      const bool over_it = std::ranges::count(plant_.network.holdings_on(plant_.network.legs[route]), id_) > 0;
      return over_it ? plant_.orders[route].emergency.confirmed : plant_.wiring.constant(false);
    });
  }

  Plant& plant_;
  HoldingId id_;
  CabId cab_;
  const Holding& holding_;
  const ComputerParts& computer_;
  const Zone* zone_;
};

}  // namespace

Condition unheld(Plant& plant, HoldingId holding, std::optional<CabId> but) {
  return plant.all(plant.computers.ids(), [&](CabId cab) {
    return cab == but ? plant.wiring.constant(true) : plant.grants[holding][cab].state.free;
  });
}

void declare_holdings(Plant& plant) {
  for (const Holding& holding : plant.network.holdings) {
    Indexed<CabId, GrantParts> grants;
    for (const CabId cab : plant.computers.ids()) {
      grants.add(
          {plant.wiring.declare<HoldingChart>(plant.object_of(holding.box), holding.name + " for " + plant.id_of(cab),
                                              holding.words + " for " + plant.id_of(cab))});
    }
    plant.grants.add(std::move(grants));
  }
}

void wire_holdings(Plant& plant) {
  for (const HoldingId holding : plant.network.holdings.ids()) {
    for (const CabId cab : plant.computers.ids()) GrantWiring(plant, holding, cab).wire();
  }
}

}  // namespace tappet::statecharts::switch_box
