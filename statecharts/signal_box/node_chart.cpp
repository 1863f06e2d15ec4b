#include "runtime/statechart.hpp"
#include "statecharts/signal_box/charts.hpp"

namespace tappet::statecharts::signal_box {
namespace {
namespace node_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Restarted;
struct Proceed;
using Machine = runtime::StateMachine<NodeChart, Restarted>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Restarted : State<Restarted, Machine, &Flag::restarted> {
  using State::State;
  sc::result react(const Step& step);
};
struct Idle : State<Idle, Machine, &Flag::idle> {
  using State::State;
  sc::result react(const Step& step);
};
struct Asking : State<Asking, Machine, &Flag::asking> {
  using State::State;
  sc::result react(const Step& step);
};
struct Released : State<Released, Machine, &Flag::released, Proceed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Proceed : State<Proceed, Released, &Flag::proceed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Stopped : State<Stopped, Released, &Flag::stopped> {
  using State::State;
  sc::result react(const Step& step);
};
struct Closing : State<Closing, Released, &Flag::closing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Withdrawing : State<Withdrawing, Machine, &Flag::withdrawing> {
  using State::State;
  sc::result react(const Step& step);
};

// The signal may have shown proceed a moment ago.
sc::result Restarted::react(const Step& step) {
  return step.vouched || step.finished ? transit<Withdrawing>() : discard_event();
}

sc::result Idle::react(const Step& step) {
  return step.requested && step.ready && step.feasible ? transit<Asking>() : discard_event();
}

// No driver has seen a proceed aspect yet, so the pass can go back at once.
sc::result Asking::react(const Step& step) {
  if (step.cancelled || !step.feasible || step.overdue) return transit<Withdrawing>();
  return step.proved ? transit<Proceed>() : discard_event();
}

// One pass, one train.
sc::result Released::react(const Step& step) {
  return step.entered || step.cancelled ? transit<Closing>() : discard_event();
}

sc::result Proceed::react(const Step& step) {
  if (step.entered || step.cancelled) return forward_event();
  return step.proved ? discard_event() : transit<Stopped>();
}

// Only a new request clears the signal again.
sc::result Stopped::react(const Step& step) {
  if (step.entered || step.cancelled) return forward_event();
  return step.requested && step.feasible && step.proved ? transit<Proceed>() : discard_event();
}

// A faulty track circuit looks like a train, and a cancelled signal may be too near to stop at. So both wait alike.
sc::result Closing::react(const Step& step) { return step.finished ? transit<Withdrawing>() : discard_event(); }

sc::result Withdrawing::react(const Step& step) { return step.drained ? transit<Idle>() : discard_event(); }

}  // namespace node_chart
}  // namespace

const runtime::Chart& NodeChart::chart() {
  static const runtime::Chart chart = node_chart::Machine::describe(
      "node",
      {"requested", "cancelled", "ready", "feasible", "overdue", "proved", "entered", "finished", "vouched", "drained"},
      {"restarted", "idle", "asking", "released", "proceed", "stopped", "closing", "withdrawing"});
  return chart;
}

}  // namespace tappet::statecharts::signal_box
