#include "statecharts/geographic/crossing_chart.hpp"

#include "runtime/statechart.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace crossing_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Shut;
struct Closing;
struct Opening;
using Machine = runtime::StateMachine<CrossingChart, Shut>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Shut : State<Shut, Machine, &Flag::shut, Closing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Closing : State<Closing, Shut, &Flag::closing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Secured : State<Secured, Shut, &Flag::secured> {
  using State::State;
  sc::result react(const Step& step);
};
struct Failed : State<Failed, Shut, &Flag::failed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Overdue : State<Overdue, Shut, &Flag::overdue> {
  using State::State;
  sc::result react(const Step& step);
};
struct Released : State<Released, Machine, &Flag::released, Opening> {
  using State::State;
  sc::result react(const Step& step);
};
struct Opening : State<Opening, Released, &Flag::opening> {
  using State::State;
  sc::result react(const Step& step);
};
struct Open : State<Open, Released, &Flag::open> {
  using State::State;
  sc::result react(const Step& step);
};
struct Jammed : State<Jammed, Released, &Flag::jammed> {
  using State::State;
  sc::result react(const Step& step);
};

bool spare(const Step& step) { return step.unused && !step.called; }
bool proved(const Step& step) { return step.warned && step.down; }

// The initial state: a train may be on its way, and the equipment has closed the road by itself.
sc::result Shut::react(const Step& step) {
  if (spare(step)) return transit<Opening>();
  return step.in_time ? discard_event() : transit<Overdue>();
}

sc::result Closing::react(const Step& step) {
  if (spare(step) || !step.in_time) return forward_event();
  if (proved(step)) return transit<Secured>();
  return step.timed_out ? transit<Failed>() : discard_event();
}

// level-crossing: the only state in which a signal may clear over the road.
sc::result Secured::react(const Step& step) {
  return spare(step) || !step.in_time || proved(step) ? forward_event() : transit<Failed>();
}

sc::result Failed::react(const Step& step) {
  return !spare(step) && step.in_time && proved(step) ? transit<Secured>() : forward_event();
}

// Road users may have given up waiting. Only opening the road resets the time relay.
sc::result Overdue::react(const Step& step) {
  if (spare(step)) return forward_event();
  return step.in_time ? transit<Closing>() : discard_event();
}

// A route waits for the road's turn to end. A train that no route explains, or a silent section, does not.
sc::result Released::react(const Step& step) { return step.unused ? discard_event() : transit<Closing>(); }

sc::result Opening::react(const Step& step) {
  if (!step.unused) return forward_event();
  if (step.road_free) return transit<Open>();
  return step.timed_out ? transit<Jammed>() : discard_event();
}

sc::result Open::react(const Step& step) {
  if (!step.unused) return forward_event();
  if (!step.road_free) return transit<Jammed>();
  return step.called && step.rested ? transit<Closing>() : discard_event();
}

sc::result Jammed::react(const Step& step) { return step.unused && step.road_free ? transit<Open>() : forward_event(); }

}  // namespace crossing_chart
}  // namespace

const runtime::Chart& CrossingChart::chart() {
  static const runtime::Chart chart = crossing_chart::Machine::describe(
      "crossing", {"called", "unused", "warned", "down", "in_time", "road_free", "rested", "timed_out"},
      {"shut", "closing", "secured", "failed", "overdue", "released", "opening", "open", "jammed"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
