// The arbiters' side of the protocol: when a lock is granted, and when it is spent.
//
// Freeing is a wave. The first section's lock waits until no train can enter the route. Each later one waits until the
// one before it is free and its own section is vacant, so the wave can never overtake a train. All other locks go with
// a section's. That alone makes release safe while track circuits tell the truth; the evidence of a passage in
// sequence is asked for as well, in case one does not.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

using railway::PointId;
using railway::SectionId;

bool on_path(const Claim& claim) { return claim.role == Role::path && !claim.position; }

const SectionParts& section_of(const Plant& plant, ClaimId claim) {
  return plant.sections[std::get<SectionId>(plant.claims.claims[claim].arbiter)];
}

/// The claim on the next section of the path.
std::optional<ClaimId> next_of(const Plant& plant, ClaimId id) {
  const std::vector<ClaimId>& path = plant.claims.routes[plant.claims.claims[id].route].path;
  if (id == path.back()) return std::nullopt;
  return *std::next(std::ranges::find(path, id));
}

/// The device is, or can be brought to be, as the route needs it.
Condition device_usable(Plant& plant, const Claim& claim) {
  if (const auto* section = std::get_if<SectionId>(&claim.arbiter)) return plant.sections[*section].circuit.vacant;
  if (const auto* point = std::get_if<PointId>(&claim.arbiter)) {
    const PointParts& parts = plant.points[*point];
    return parts.lies(claim.position.value()) || (parts.movable && parts.operable);
  }
  if (const auto* crossing = std::get_if<railway::CrossingId>(&claim.arbiter))
    return crossing_operable(plant, *crossing);
  if (claim.role == Role::conflict) return plant.wiring.constant(true);
  return plant.entrances.at(claim.arbiter).at_stop && line_open_to(plant, claim);
}

void wire_passage(Plant& plant, ClaimId id) {
  const Claim& claim = plant.claims.claims[id];
  const LockParts& lock = plant.locks[id];
  const Condition occupied = section_of(plant, id).circuit.occupied;
  const std::optional<ClaimId> next = next_of(plant, id);
  Condition seen_behind = plant.wiring.constant(true);
  if (claim.follows) {
    // `reached` travels one section a round, which a fast train outruns where sections are very short.
    const LockParts& behind = plant.locks[*claim.follows];
    seen_behind = behind.passage.reached || behind.state.released || section_of(plant, *claim.follows).circuit.occupied;
  }
  plant.wiring.connect<PassageChart>(
      lock.passage,
      {.watching = (lock.state.locked || lock.state.assumed) && !plant.routes[claim.route].proceed,
       .arrived = occupied && seen_behind,
       .straddling = next ? occupied && section_of(plant, *next).circuit.occupied : plant.wiring.constant(false)});
}

/// The last section may have failed occupied, and so seem reached as soon as the train is in the one before it.
Condition time_the_stand(Plant& plant, ClaimId id) {
  const Claim& claim = plant.claims.claims[id];
  const LockParts& lock = plant.locks[id];
  const SectionParts& section = section_of(plant, id);
  const Duration before = claim.follows ? section_of(plant, *claim.follows).running_time : Duration::zero();
  return plant.wiring.timer(
      plant.object_of(claim.arbiter), lock.name + " standing time",
      fmt::format("the train on route {} has had time to stop", plant.logic.routes[claim.route].id),
      (lock.passage.reached || lock.state.free) && section.circuit.occupied,
      plant.rounds(before + section.running_time + plant.settings.overlap_release));
}

/// No further train can come into the first section by this route.
Condition entrance_sealed(Plant& plant, ClaimId id, const std::string& name) {
  const Claim& claim = plant.claims.claims[id];
  const Instance<RouteChart>& route = plant.routes[claim.route];
  const ObjectId signal = plant.logic.route_indications[claim.route].owner;
  // A restarted lock supports no proceed aspect, so a signal that cannot say so has been at stop all the same.
  const Condition outwaited = plant.wiring.timer(
      plant.object_of(claim.arbiter), name + " restart time",
      fmt::format("{} has been silent for the release time since this restart", plant.wiring.id_of(signal)),
      plant.locks[id].state.assumed && !plant.wiring.alive(signal),
      plant.rounds(plant.settings.approach_release + plant.logic.timing.reaction_bound()));
  const Condition sealed = plant.settings.release == railway::Release::sectional ? route.sealed : route.sweeping;
  return (sealed && plant.entrance(claim.route).at_stop) || outwaited;
}

/// sectional-release.
Condition section_spent(Plant& plant, ClaimId id, const std::string& name) {
  const Claim& claim = plant.claims.claims[id];
  const LockParts& lock = plant.locks[id];
  const Condition nothing_behind =
      claim.follows ? plant.locks[*claim.follows].state.free : entrance_sealed(plant, id, name);
  const Condition vacant = section_of(plant, id).circuit.vacant;
  // A restart has lost the evidence of sequence, and a sweep does without it.
  const Condition excused = lock.state.assumed || plant.routes[claim.route].sweeping;
  if (next_of(plant, id)) return nothing_behind && vacant && (lock.passage.crossed || excused);
  // A train may stay in the last section for good. Once it is wholly there, its own occupation protects it.
  return nothing_behind && (lock.passage.reached || (vacant && excused));
}

Condition follower_spent(Plant& plant, const Claim& claim) {
  const Instance<RouteChart>& route = plant.routes[claim.route];
  if (!claim.follows) return route.sweeping;

  const LockParts& leader = plant.locks[*claim.follows];
  const SectionParts& section = section_of(plant, *claim.follows);
  if (next_of(plant, *claim.follows) || claim.role == Role::entry) return leader.state.free;

  const Condition at_rest = leader.state.free && (section.circuit.vacant || leader.stood);
  // overlap: a train longer than its berth never frees the last section, but it has stopped all the same.
  if (claim.with_overlap) return at_rest || (route.sealed && leader.passage.reached && leader.stood);
  // The train may still be running over points in the last section.
  return section.has_junction ? at_rest : leader.state.free;
}

std::string name_of(const Plant& plant, const Claim& claim) {
  return plant.name(claim.arbiter, fmt::format("{} lock {}", name_of(claim.role), plant.logic.routes[claim.route].id));
}

void wire_lock(Plant& plant, ClaimId id) {
  const Claim& claim = plant.claims.claims[id];
  const LockParts& lock = plant.locks[id];
  const Instance<RouteChart>& route = plant.routes[claim.route];
  if (on_path(claim)) wire_passage(plant, id);
  if (on_path(claim) && !next_of(plant, id)) plant.locks[id].stood = time_the_stand(plant, id);

  // conflict. The locks of an arbiter run in turn, so of two rivals that ask in one round the second sees the first.
  const Condition unrivalled = plant.all(claim.rivals, [&](ClaimId rival) { return !plant.locks[rival].state.held; });
  plant.wiring.define(lock.grantable,
                      unrivalled && !lock.state.assumed && device_usable(plant, claim) && device_allowed(plant, claim));

  // Having seen its leader granted in this attempt, a lock can believe it when it is next seen free.
  const Condition led = claim.follows
                            ? plant.locks[*claim.follows].state.granted || plant.locks[*claim.follows].state.locked
                            : plant.wiring.constant(true);
  const Condition in_order =
      claim.role == Role::entry ? plant.entrance(claim.route).at_stop : device_proved(plant, claim);
  plant.wiring.connect<LockChart>(
      lock.state, {.asked = route.asking,
                   .grantable = lock.grantable,
                   .confirmed = route.setting && led && in_order,
                   .spent = on_path(claim) ? section_spent(plant, id, lock.name) : follower_spent(plant, claim),
                   .withdrawn = route.withdrawing,
                   .idle = route.idle});
  plant.logic.locks.push_back({claim.route, claim.arbiter, claim.role, lock.state.held.term()});
}

}  // namespace

Condition device_proved(Plant& plant, const Claim& claim) {
  if (const auto* section = std::get_if<SectionId>(&claim.arbiter)) return plant.sections[*section].circuit.clear;
  if (const auto* point = std::get_if<PointId>(&claim.arbiter))
    return plant.points[*point].lies(claim.position.value());
  if (const auto* crossing = std::get_if<railway::CrossingId>(&claim.arbiter))
    return plant.crossings[*crossing].secured;
  if (claim.role != Role::held_at_stop) return plant.wiring.constant(true);
  return plant.entrances.at(claim.arbiter).at_stop && line_open_to(plant, claim);
}

Condition device_allowed(Plant& plant, const Claim& claim) {
  const bool used = claim.role == Role::entry || claim.role == Role::path || claim.role == Role::overlap ||
                    claim.role == Role::crossing;
  return used ? plant.in_use.at(claim.arbiter) : plant.wiring.constant(true);
}

void declare_locks(Plant& plant) {
  std::set<std::pair<ObjectId, std::string>> names;
  for (const Claim& claim : plant.claims.claims) {
    const ObjectId object = plant.object_of(claim.arbiter);
    const std::string& route = plant.logic.routes[claim.route].id;
    const std::string arbiter = plant.words(claim.arbiter);

    LockParts lock{.name = name_of(plant, claim)};
    // A table that is worked as written may list a point both ways.
    while (!names.emplace(object, lock.name).second) lock.name += " again";
    lock.state = plant.wiring.declare<LockChart>(
        object, lock.name, fmt::format("the {} lock on {} for route {}", name_of(claim.role), arbiter, route));
    lock.grantable = plant.wiring.declare(object, lock.name + " grantable",
                                          fmt::format("{} can be locked for route {}", arbiter, route));
    if (on_path(claim)) {
      lock.passage = plant.wiring.declare<PassageChart>(object, lock.name + " passage",
                                                        fmt::format("the passage of {} on route {}", arbiter, route));
    }
    plant.locks.add(lock);
  }
}

void wire_locks(Plant& plant) {
  for (const ClaimId id : plant.claims.claims.ids()) wire_lock(plant, id);
}

}  // namespace tappet::statecharts::geographic
