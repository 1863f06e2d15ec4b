// The direction of a line. Each station keeps its side of the agreement at its home signal, which every route on to the
// line holds at stop. That lock is granted only while the station sends, and the station gives up sending only while no
// such lock is held: so one object decides between a departure and a change of direction.

#include <fmt/core.h>

#include <set>

#include "railway/block_line.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

using railway::Direction;

std::vector<ObjectId> objects_of_line(const Plant& plant, const railway::BlockLine& line) {
  std::set<ObjectId> objects;
  for (const railway::SignalId home : line.homes) objects.insert(plant.object_of(home));
  for (const railway::SectionId block : line.blocks) objects.insert(plant.object_of(block));
  for (const railway::ControlPoint& point : line.control_points) objects.insert(plant.object_of(point.signals[0]));
  return {objects.begin(), objects.end()};
}

class LineEndWiring {
 public:
  LineEndWiring(Plant& plant, Direction direction)
      : plant_(plant),
        line_(plant.layout.lines[direction.line]),
        home_(home_of(plant.layout, direction)),
        object_(plant.object_of(home_)),
        own_(plant.line_ends.at(direction)),
        other_(plant.line_ends.at(opposite(direction))) {}

  void wire() {
    runtime::Wiring& wiring = plant_.wiring;
    const std::string words = fmt::format("line {} at {}", line_.id, plant_.layout.signals[home_].id);
    const Condition undeparted = plant_.all(plant_.claims_at[home_], [&](ClaimId claim) {
      return direction_held_by(plant_, plant_.claims.claims[claim]) ? !plant_.locks[claim].state.held
                                                                    : wiring.constant(true);
    });
    const Condition vacant =
        plant_.all(line_.blocks, [&](railway::SectionId block) { return plant_.sections[block].circuit.vacant; });
    const Condition clear = wiring.wire(object_, "line clear", words + " is clear", vacant && undeparted);
    // To let the other station restore its direction, this one must have sent nothing itself.
    const Condition standing = trains_stand(words);
    const Condition restorable = other_.decision.to_restore && undeparted && standing;
    wire_decision(clear, clear || restorable, own_.direction.uncertain && standing && block_signals_out());

    const Condition rested =
        wiring.timer(object_, "line resting time", words + " has outwaited its earlier frames", own_.direction.unset,
                     plant_.rounds(2 * plant_.logic.timing.reaction_bound()));
    const Instance<DecisionChart>& ours = own_.decision;
    const Instance<DecisionChart>& theirs = other_.decision;
    wiring.connect<DirectionChart>(
        own_.direction, {.rested = rested,
                         .clear = clear,
                         .take = ours.to_send && other_.direction.accepting && block_signals_out(),
                         .restore = ours.to_restore && other_.direction.accepting,
                         .accept = ours.to_receive && ((theirs.to_send && clear) || restorable),
                         .give_up = (ours.to_release || ours.to_receive) && (theirs.to_release || theirs.to_send),
                         .other_sending = other_.direction.sending,
                         .other_receiving = other_.direction.receiving,
                         .other_free = other_.direction.neutral || other_.direction.accepting,
                         .other_uncertain = other_.direction.uncertain});
  }

 private:
  /// A mistaken word to restore must clear no signal towards a moving train. Whatever this station sent has had time to
  /// stop at the block signals, which have shown stop since it last did.
  Condition trains_stand(const std::string& words) {
    const Condition braked =
        plant_.wiring.timer(object_, "line release time", words + " has been out of use for the release time",
                            !own_.direction.sending, plant_.rounds(plant_.settings.approach_release));
    return braked && !own_.direction.sending && plant_.all(line_.blocks, [&](railway::SectionId block) {
      return plant_.sections[block].circuit.vacant || plant_.sections[block].circuit.stood_in;
    });
  }

  void wire_decision(Condition clear, Condition receivable, Condition restorable) {
    const Instance<DirectionChart>& state = own_.direction;
    const auto order = [&](Verb verb, Condition permitted) { return plant_.hear(object_, {verb, home_}, permitted); };
    plant_.wiring.connect<DecisionChart>(own_.decision,
                                         {.told_send = order(Verb::send, clear || state.sending),
                                          .told_receive = order(Verb::receive, receivable || state.receiving),
                                          .told_release = order(Verb::release_line, clear || state.neutral),
                                          .told_restore = order(Verb::restore, restorable),
                                          .may_send = clear && !state.sending,
                                          .may_receive = receivable && !state.receiving,
                                          .may_release = clear && !state.neutral,
                                          .may_restore = restorable});
  }

  /// Every control point is heard, and reads back no proceed lamp.
  Condition block_signals_out() {
    return plant_.all(line_.control_points, [&](const railway::ControlPoint& point) {
      return plant_.wiring.alive(plant_.object_of(point.signals[0])) &&
             plant_.all(point.signals,
                        [&](railway::SignalId signal) { return !plant_.entrances.at(signal).proceed_lit; });
    });
  }

  Plant& plant_;
  const railway::BlockLine& line_;
  railway::SignalId home_;
  ObjectId object_;
  const LineEndParts& own_;
  const LineEndParts& other_;
};

/// What a route needs of the line is had by asking both stations, which read all of it.
void indicate_preparation(Plant& plant, RouteId route, Direction direction) {
  RouteIndications& shown = plant.logic.route_indications[route];
  const std::vector<ObjectId>& line = plant.logic.directions.at(direction).line_objects;
  const Condition sending = plant.line_ends.at(direction).direction.sending;
  shown.preparation = {{Verb::send, home_of(plant.layout, direction)},
                       {Verb::receive, home_of(plant.layout, opposite(direction))}};
  shown.prepared = sending.term();
  const Condition heard = plant.all(line, [&](ObjectId object) { return plant.wiring.alive(object); });
  shown.reachable = (plant.wiring.condition(shown.reachable) && (sending || heard)).term();

  std::set<ObjectId> footprint(shown.footprint.begin(), shown.footprint.end());
  footprint.insert(line.begin(), line.end());
  shown.footprint.assign(footprint.begin(), footprint.end());
}

}  // namespace

void add_control_points(Plant& plant) {
  for (const railway::BlockLine& line : plant.layout.lines) {
    for (const railway::ControlPoint& point : line.control_points) {
      const ObjectId object = add_object_like(plant.wiring, plant.layout.places[point.place].id);
      for (const railway::SignalId signal : point.signals) plant.logic.devices[signal].object = object;
    }
  }
}

void declare_lines(Plant& plant) {
  for (const Direction direction : directions_of(plant.layout)) {
    const railway::BlockLine& line = plant.layout.lines[direction.line];
    const railway::SignalId home = home_of(plant.layout, direction);
    const std::string words = fmt::format("line {} at {}", line.id, plant.layout.signals[home].id);
    const ObjectId object = plant.object_of(home);
    const LineEndParts parts{plant.wiring.declare<DecisionChart>(object, "line decision", "the decision on " + words),
                             plant.wiring.declare<DirectionChart>(object, "line direction", words)};
    plant.line_ends[direction] = parts;
    plant.logic.directions[direction] = {.sending = parts.direction.sending.term(),
                                         .receiving = parts.direction.receiving.term(),
                                         .neutral = (parts.direction.neutral || parts.direction.accepting).term(),
                                         .uncertain = parts.direction.uncertain.term(),
                                         .decisions = {{Verb::send, parts.decision.to_send.term()},
                                                       {Verb::receive, parts.decision.to_receive.term()},
                                                       {Verb::release_line, parts.decision.to_release.term()},
                                                       {Verb::restore, parts.decision.to_restore.term()}},
                                         .line_objects = objects_of_line(plant, line)};
  }
  declare_block_signals(plant);
}

std::optional<Direction> direction_held_by(const Plant& plant, const Claim& claim) {
  const std::optional<Direction> direction = plant.logic.routes[claim.route].direction;
  const bool at_home = direction && claim.arbiter == Device(home_of(plant.layout, *direction));
  return at_home && claim.role == Role::held_at_stop ? direction : std::nullopt;
}

Condition line_open_to(Plant& plant, const Claim& claim) {
  const std::optional<Direction> direction = direction_held_by(plant, claim);
  return direction ? block_open(plant, *direction, 0) : plant.wiring.constant(true);
}

void wire_lines(Plant& plant) {
  for (const Direction direction : directions_of(plant.layout)) LineEndWiring(plant, direction).wire();
  wire_block_signals(plant);
  for (const RouteId route : plant.logic.routes.ids()) {
    if (const auto direction = plant.logic.routes[route].direction) indicate_preparation(plant, route, *direction);
  }
}

}  // namespace tappet::statecharts::geographic
