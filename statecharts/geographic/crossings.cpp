// level-crossing: when a road is closed, when that counts as proved, and when it opens again.
//
// The crossing is the arbiter of its own locks, as a point is. Each is freed with the lock on the section under the
// road, so the wave of release opens the road behind the train. Its locks have no rivals: any number of routes may
// hold it closed.

#include "railway/crossings.hpp"
#include "statecharts/geographic/plant.hpp"

namespace tappet::statecharts::geographic {
namespace {

void wire_crossing(Plant& plant, railway::CrossingId id) {
  runtime::Wiring& wiring = plant.wiring;
  const railway::Settings& settings = plant.settings;
  const ObjectId object = plant.object_of(id);
  const std::string words = plant.words(id);
  const Instance<CrossingChart>& state = plant.crossings[id];
  const std::vector<ClaimId>& claims = plant.claims_at[id];
  const auto timer = [&](const char* name, const char* meaning, Condition running, Duration delay) {
    return wiring.timer(object, name, words + meaning, running, plant.rounds(delay));
  };

  // As with points, a route that loses a race has moved nothing.
  const Condition called = plant.any(claims, [&](ClaimId claim) {
    return plant.locks[claim].state.granted && plant.routes[plant.claims.claims[claim].route].setting;
  });
  const Condition not_relied_on = plant.all(
      claims, [&](ClaimId claim) { return !plant.locks[claim].state.locked && !plant.locks[claim].state.assumed; });
  const Condition untrodden = plant.all(sections_of(plant.layout, id), [&](railway::SectionId section) {
    return plant.sections[section].circuit.vacant;
  });

  const CrossingInputs reads = add_crossing_inputs(wiring, plant.logic, plant.layout, object, id);
  // Counted from the order to close, and so longer than any earlier lease can still hold the road open.
  const Condition warned =
      timer("warning time", " has given its warning", state.shut && reads.lit, settings.crossing_warning);
  const Condition rested = timer("road time", " has been open for the road's turn", state.open, settings.road_open);
  const Condition slow_to_close = timer("closing time", " has been closing for too long", state.closing,
                                        settings.crossing_warning + settings.barrier_timeout);
  const Condition slow_to_open =
      timer("opening time", " has been opening for too long", state.opening, settings.barrier_timeout);
  wiring.connect<CrossingChart>(state, {.called = called,
                                        .unused = not_relied_on && untrodden,
                                        .warned = warned,
                                        .down = reads.down,
                                        .in_time = reads.in_time,
                                        .road_free = reads.up && !reads.lit,
                                        .rested = rested,
                                        .timed_out = slow_to_close || slow_to_open});
  plant.logic.field.push_back({id, Line::open_road, state.released.variable()});

  DeviceIndications& shown = plant.logic.devices.at(id);
  shown.road_open = state.open.term();
  shown.road_closing = state.closing.term();
  shown.road_closed = state.secured.term();
  shown.road_opening = state.opening.term();
  shown.overdue = state.overdue.term();
  // The last train that was let through may rightly take until the limit itself.
  const Condition past_limit =
      timer("run-in time", " has been closed for too long", state.overdue, run_in_time(plant.layout, settings, id));
  shown.alarm = (state.failed || state.jammed || past_limit).term();
}

}  // namespace

Condition crossing_operable(Plant& plant, railway::CrossingId id) {
  const Instance<CrossingChart>& state = plant.crossings[id];
  return !state.failed && !state.overdue && !state.jammed;
}

void declare_crossings(Plant& plant) {
  for (const railway::CrossingId id : plant.layout.crossings.ids()) {
    plant.crossings.add(plant.wiring.declare<CrossingChart>(plant.object_of(id), "crossing", plant.words(id)));
  }
}

void wire_crossings(Plant& plant) {
  for (const railway::CrossingId id : plant.layout.crossings.ids()) wire_crossing(plant, id);
}

}  // namespace tappet::statecharts::geographic
