#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace track_circuit_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Unknown;
struct JustCleared;
struct JustOccupied;
using Machine = runtime::StateMachine<TrackCircuitChart, Unknown>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Unknown : State<Unknown, Machine, &Flag::unknown> {
  using State::State;
  sc::result react(const Step& step);
};
struct Clear : State<Clear, Machine, &Flag::clear, JustCleared> {
  using State::State;
  sc::result react(const Step& step);
};
struct JustCleared : State<JustCleared, Clear, &Flag::just_cleared> {
  using State::State;
  sc::result react(const Step& step);
};
struct Vacant : State<Vacant, Clear, &Flag::vacant> {
  using State::State;
  sc::result react(const Step& step);
};
struct Occupied : State<Occupied, Machine, &Flag::occupied, JustOccupied> {
  using State::State;
  sc::result react(const Step& step);
};
struct JustOccupied : State<JustOccupied, Occupied, &Flag::just_occupied> {
  using State::State;
  sc::result react(const Step& step);
};
struct StoodIn : State<StoodIn, Occupied, &Flag::stood_in> {
  using State::State;
  sc::result react(const Step& step);
};

bool reads_clear(const Step& step) { return step.clear && !step.occupied; }

sc::result Unknown::react(const Step& step) {
  if (step.occupied) return transit<JustOccupied>();
  return step.clear ? transit<JustCleared>() : discard_event();
}

sc::result Clear::react(const Step& step) {
  if (step.occupied) return transit<JustOccupied>();
  return step.clear ? discard_event() : transit<Unknown>();
}

// Detection can drop out for a moment under a train. Nothing is granted, moved or freed until the delay is over.
sc::result JustCleared::react(const Step& step) {
  return reads_clear(step) && step.delay_over ? transit<Vacant>() : forward_event();
}

sc::result Vacant::react(const Step& /*step*/) { return forward_event(); }

sc::result Occupied::react(const Step& step) {
  if (step.occupied) return discard_event();
  return step.clear ? transit<JustCleared>() : transit<Unknown>();
}

sc::result JustOccupied::react(const Step& step) {
  return step.occupied && step.stand_over ? transit<StoodIn>() : forward_event();
}

sc::result StoodIn::react(const Step& /*step*/) { return forward_event(); }

}  // namespace track_circuit_chart
}  // namespace

const runtime::Chart& TrackCircuitChart::chart() {
  static const runtime::Chart chart = track_circuit_chart::Machine::describe(
      "track-circuit", {"clear", "occupied", "delay_over", "stand_over"},
      {"unknown", "clear", "just_cleared", "vacant", "occupied", "just_occupied", "stood_in"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
