// The signal's side of the protocol. It relays a request and weighs the answers, but decides for no other object.

#include <set>

#include "railway/block_line.hpp"
#include "railway/crossings.hpp"
#include "railway/walk.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

class RouteWiring {
 public:
  RouteWiring(Plant& plant, RouteId id)
      : plant_(plant),
        id_(id),
        row_(plant.logic.routes[id]),
        claims_(plant.claims.routes[id]),
        state_(plant.routes[id]),
        entrance_(plant.entrance(id)),
        shown_(plant.logic.route_indications[id]),
        name_("route " + row_.id) {}

  void wire() {
    const Condition ready = every_lock(&LockState::ready);
    const Condition feasible = plant_.all(claims_.all, [&](ClaimId claim) { return plant_.locks[claim].grantable; });
    const Condition proved = proof();
    const Condition requested =
        order(Verb::set, (state_.idle && ready && feasible) || (state_.stopped && feasible && proved));
    const Condition cancelled =
        order(Verb::cancel, state_.requested || state_.proceed || state_.stopped || state_.cancelled);
    const Instance<EmergencyChart> emergency = wire_emergency_release();

    plant_.wiring.connect<RouteChart>(
        state_,
        {.requested = requested,
         .cancelled = cancelled || emergency.confirmed,
         .ready = ready,
         .feasible = feasible,
         .overdue =
             timer("setting time", "has been setting for too long", state_.requested, plant_.longest_setting(row_)),
         .granted = every_lock(&LockState::granted),
         .proved = proved,
         .entered = row_.sections.empty() ? plant_.wiring.constant(false) : circuit(row_.sections.front()).occupied,
         .secure = entrance_.secure,
         .empty = vacant(row_.sections),
         .forced = emergency.due,
         .finished = finished(),
         .drained = drained(),
         .vouched = vouched(),
         .waited = entrance_.waited || entrance_.confirmed});

    shown_.settable = (ready && feasible).term();
    shown_.feasible = feasible.term();
    shown_.proved = proved.term();
    indicate();
  }

 private:
  using LockState = Instance<LockChart>;

  [[nodiscard]] const Instance<TrackCircuitChart>& circuit(railway::SectionId id) const {
    return plant_.sections[id].circuit;
  }

  [[nodiscard]] std::span<const railway::SectionId> before_berth() const {
    return std::span(row_.sections).first(row_.sections.empty() ? 0 : row_.sections.size() - 1);
  }

  Condition every_lock(Condition LockState::* state) {
    return plant_.all(claims_.all, [&](ClaimId claim) { return plant_.locks[claim].state.*state; });
  }

  Condition vacant(std::span<const railway::SectionId> sections) {
    return plant_.all(sections, [&](railway::SectionId section) { return circuit(section).vacant; });
  }

  Condition order(Verb verb, Condition permitted) { return plant_.hear(shown_.owner, {verb, id_}, permitted); }

  Condition timer(const std::string& name, const std::string& meaning, Condition running, Duration delay) {
    return plant_.wiring.timer(shown_.owner, name_ + " " + name, name_ + " " + meaning, running, plant_.rounds(delay));
  }

  /// signal-control and fail-silent. Each arbiter has checked its own device; the signal checks them all again, and
  /// goes on checking.
  Condition proof() {
    return !entrance_.lamp.failed && plant_.all(claims_.all, [&](ClaimId id) {
      const Claim& claim = plant_.claims.claims[id];
      return plant_.locks[id].state.locked && device_proved(plant_, claim) && device_allowed(plant_, claim);
    });
  }

  Condition finished() {
    const Condition released = every_lock(&LockState::released);
    if (plant_.settings.release == railway::Release::sectional || claims_.path.empty()) return released;
    const Condition passed = plant_.all(claims_.path, [&](ClaimId claim) {
      const Instance<PassageChart>& passage = plant_.locks[claim].passage;
      return claim == claims_.path.back() ? passage.reached : passage.crossed;
    });
    // A train that has come to stand at the exit may never leave but by a route that this one excludes.
    const Condition over = circuit(row_.sections.back()).vacant || plant_.locks[claims_.path.back()].stood;
    return released || (state_.sealed && entrance_.at_stop && passed && vacant(before_berth()) && over);
  }

  /// An answer alone does not show that an attempt is over. It may answer the signal's life before a restart, whose
  /// later frames are still on their way; and the locks also hear each other, later than the signal hears them. So the
  /// signal rests until every frame of the attempt, and every answer to one, is too old to be heard.
  Condition drained() {
    const Condition answered = every_lock(&LockState::drained);
    return answered && timer("resting time", "has outwaited every frame of its last attempt",
                             state_.withdrawing && answered, 2 * plant_.logic.timing.reaction_bound());
  }

  /// A signal clears only when every lock is locked, and a locked one gets back to these states only by the signal's
  /// own word. So one lock in any of them shows that no train relies on the route.
  Condition vouched() {
    const Condition by_peer = plant_.any(claims_.all, [&](ClaimId claim) {
      const LockState& lock = plant_.locks[claim].state;
      return lock.ready || lock.granted || lock.drained;
    });
    // The operator's word is taken for an occupation only once it has lasted longer than a moving train's would.
    const Condition still = plant_.all(before_berth(), [&](railway::SectionId section) {
      return circuit(section).vacant || circuit(section).stood_in;
    });
    return by_peer || (entrance_.confirmed && still);
  }

  Instance<EmergencyChart> wire_emergency_release() {
    const auto emergency =
        plant_.wiring.declare<EmergencyChart>(shown_.owner, name_ + " emergency", "the emergency release of " + name_);
    const Condition applicable = state_.committed || state_.following;
    plant_.wiring.connect<EmergencyChart>(
        emergency, {.applicable = applicable,
                    .requested = order(Verb::release, applicable && !emergency.confirmed),
                    .confirmed = order(Verb::confirm_release, applicable && emergency.awaiting_confirmation),
                    .lapsed = timer("confirmation time", "has had no confirmation of its release",
                                    emergency.awaiting_confirmation, confirmation_window),
                    .elapsed = timer("emergency time", "has waited the emergency release time", emergency.confirmed,
                                     plant_.settings.emergency_release)});
    return emergency;
  }

  void indicate() {
    shown_.idle = state_.idle.term();
    shown_.setting = state_.requested.term();
    shown_.proceed = state_.proceed.term();
    shown_.stopped = state_.stopped.term();
    shown_.releasing = (state_.cancelled || state_.entered || state_.sealed || state_.withdrawing).term();
    shown_.reachable = (plant_.wiring.alive(shown_.owner) && plant_.all(claims_.all, [&](ClaimId id) {
                         const Claim& claim = plant_.claims.claims[id];
                         return plant_.wiring.alive(plant_.object_of(claim.arbiter)) && device_allowed(plant_, claim);
                       })).term();

    std::set<ObjectId> objects{shown_.owner};
    for (const ClaimId claim : claims_.all) objects.insert(plant_.object_of(plant_.claims.claims[claim].arbiter));
    shown_.needs.assign(objects.begin(), objects.end());

    for (const ClaimId claim : claims_.all) {
      const auto* point = std::get_if<railway::PointId>(&plant_.claims.claims[claim].arbiter);
      const auto section = point != nullptr ? section_of(plant_.layout, *point) : std::nullopt;
      if (section) objects.insert(plant_.object_of(*section));
    }
    for (const railway::CrossingId crossing : row_.crossings) {
      for (const auto section : sections_of(plant_.layout, crossing)) objects.insert(plant_.object_of(section));
    }
    if (const auto* exit = std::get_if<railway::SignalId>(&row_.exit)) objects.insert(plant_.object_of(*exit));
    objects.insert(entrance_.approach.begin(), entrance_.approach.end());
    shown_.footprint.assign(objects.begin(), objects.end());
  }

  Plant& plant_;
  RouteId id_;
  const railway::Route& row_;
  const RouteClaims& claims_;
  const Instance<RouteChart>& state_;
  const EntranceParts& entrance_;
  RouteIndications& shown_;
  std::string name_;
};

}  // namespace

void declare_routes(Plant& plant) {
  for (const railway::Route& row : plant.logic.routes) {
    const ObjectId owner = plant.object_of(entrance_of(row));
    plant.routes.add(is_automatic(plant.layout, row)
                         ? Instance<RouteChart>{}
                         : plant.wiring.declare<RouteChart>(owner, "route " + row.id, "route " + row.id));
    plant.logic.route_indications.add({.owner = owner});
  }
}

void wire_routes(Plant& plant) {
  for (const RouteId id : plant.logic.routes.ids()) {
    if (!is_automatic(plant.layout, plant.logic.routes[id])) RouteWiring(plant, id).wire();
  }
}

}  // namespace tappet::statecharts::geographic
