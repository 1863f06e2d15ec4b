// level-crossing, in a sweep: each road is read with the rest of the image, and ordered after the points.

#include "railway/crossings.hpp"
#include "statecharts/functional/sweep.hpp"

namespace tappet::statecharts::functional {
namespace {

void read_road(Sweep& sweep, railway::CrossingId id) {
  const railway::Settings& settings = sweep.station.settings;
  const std::string words = sweep.words(id);
  RoadRecord& road = sweep.roads[id];
  const CrossingInputs reads = add_crossing_inputs(sweep.wiring, sweep.logic, sweep.layout, sweep.centre, id);

  const Condition warned = sweep.timer(words, "warned", "has given its warning", road.order.withheld && reads.lit,
                                       settings.crossing_warning);
  sweep.wiring.connect<ProvingChart>(
      road.closure, {.ordered = road.order.withheld && reads.in_time,
                     .obeyed = warned && reads.down,
                     .late = sweep.timer(words, "closing time", "has been closing for too long", road.closure.awaited,
                                         settings.crossing_warning + settings.barrier_timeout)});
  sweep.wiring.connect<ProvingChart>(
      road.opening, {.ordered = road.order.given,
                     .obeyed = reads.up && !reads.lit,
                     .late = sweep.timer(words, "opening time", "has been opening for too long", road.opening.awaited,
                                         settings.barrier_timeout)});
  const Condition overdue = sweep.relay(words, "overdue", "is overdue", road.order.withheld && !reads.in_time);
  road.sound =
      sweep.relay(words, "sound", "is in working order", !overdue && !road.closure.lacking && !road.opening.lacking);

  const Condition past_limit = sweep.timer(words, "run-in time", "has been closed for too long", overdue,
                                           run_in_time(sweep.layout, settings, id));
  DeviceIndications& shown = sweep.logic.devices[id];
  shown.road_open = road.opening.proved.term();
  shown.road_closing = road.closure.awaited.term();
  shown.road_closed = road.closure.proved.term();
  shown.road_opening = road.opening.awaited.term();
  shown.overdue = overdue.term();
  shown.alarm = (past_limit || road.closure.lacking || road.opening.lacking).term();
}

void set_road(Sweep& sweep, railway::CrossingId id) {
  const RoadRecord& road = sweep.roads[id];
  Contacts spare;
  Contacts askers;
  for (const railway::SectionId section : sections_of(sweep.layout, id))
    spare.push_back(sweep.sections[section].vacant);
  for (const auto& [route, stage] : road.holders) {
    askers.push_back(sweep.routes[route].state.reserved);
    spare.push_back(sweep.routes[route].given_up(stage) || askers.back());
  }
  sweep.wiring.connect<RoadOrderChart>(
      road.order, {.spare = sweep.wiring.all_of(spare),
                   .asked_for = sweep.wiring.any_of(askers),
                   .served = sweep.timer(sweep.words(id), "road time", "has been open for the road's turn",
                                         road.opening.proved, sweep.station.settings.road_open)});
  sweep.logic.field.push_back({id, Line::open_road, road.order.given.variable()});
}

}  // namespace

void declare_roads(Sweep& sweep) {
  for (const railway::CrossingId id : sweep.layout.crossings.ids()) {
    const std::string words = sweep.words(id);
    sweep.roads.add({sweep.wiring.declare<RoadOrderChart>(sweep.centre, words + ": road", "the road at " + words),
                     sweep.wiring.declare<ProvingChart>(sweep.centre, words + ": closure", "the closure of " + words),
                     sweep.wiring.declare<ProvingChart>(sweep.centre, words + ": opening", "the opening of " + words)});
  }
}

void read_roads(Sweep& sweep) {
  for (const railway::CrossingId id : sweep.roads.ids()) read_road(sweep, id);
}

void set_roads(Sweep& sweep) {
  for (const railway::CrossingId id : sweep.roads.ids()) set_road(sweep, id);
}

}  // namespace tappet::statecharts::functional
