// The signal and the locks of a route see each other late, and by different amounts. So each phase ends only when every
// lock has answered it, and an answer to one attempt cannot be taken for an answer to the next:
//
//   signal:  asking    setting    proceed ... sealed    withdrawing    idle
//   locks:      granted    locked                released         drained    ready

#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace route_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Restarted;
struct Asking;
struct Proceed;
struct Following;
using Machine = runtime::StateMachine<RouteChart, Restarted>;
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
struct Requested : State<Requested, Machine, &Flag::requested, Asking> {
  using State::State;
  sc::result react(const Step& step);
};
struct Asking : State<Asking, Requested, &Flag::asking> {
  using State::State;
  sc::result react(const Step& step);
};
struct Setting : State<Setting, Requested, &Flag::setting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Committed : State<Committed, Machine, &Flag::committed, Proceed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Proceed : State<Proceed, Committed, &Flag::proceed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Stopped : State<Stopped, Committed, &Flag::stopped> {
  using State::State;
  sc::result react(const Step& step);
};
struct Cancelled : State<Cancelled, Committed, &Flag::cancelled> {
  using State::State;
  sc::result react(const Step& step);
};
struct Entered : State<Entered, Committed, &Flag::entered> {
  using State::State;
  sc::result react(const Step& step);
};
struct Sealed : State<Sealed, Machine, &Flag::sealed, Following> {
  using State::State;
  sc::result react(const Step& step);
};
struct Following : State<Following, Sealed, &Flag::following> {
  using State::State;
  sc::result react(const Step& step);
};
struct Sweeping : State<Sweeping, Sealed, &Flag::sweeping> {
  using State::State;
  sc::result react(const Step& step);
};
struct Withdrawing : State<Withdrawing, Machine, &Flag::withdrawing> {
  using State::State;
  sc::result react(const Step& step);
};

// The signal may have shown proceed a moment ago.
sc::result Restarted::react(const Step& step) {
  if (step.vouched || step.finished) return transit<Withdrawing>();
  return step.waited ? transit<Sweeping>() : discard_event();
}

sc::result Idle::react(const Step& step) {
  return step.requested && step.ready && step.feasible ? transit<Asking>() : discard_event();
}

bool abandoned(const Step& step) { return step.cancelled || !step.feasible || step.overdue; }

// route-locking: all its locks or none. No driver has seen a proceed aspect, so they can go at once.
sc::result Requested::react(const Step& step) { return abandoned(step) ? transit<Withdrawing>() : discard_event(); }

// Points move only from here on, so a route that loses a race has moved nothing.
sc::result Asking::react(const Step& step) {
  return step.granted && !abandoned(step) ? transit<Setting>() : forward_event();
}

sc::result Setting::react(const Step& step) {
  return step.proved && !abandoned(step) ? transit<Proceed>() : forward_event();
}

// one-train; and approach-locking, by which a train that enters keeps the route whatever else has happened.
sc::result Committed::react(const Step& step) { return step.entered ? transit<Entered>() : discard_event(); }

// signal-control.
sc::result Proceed::react(const Step& step) {
  if (step.entered) return forward_event();
  if (step.cancelled) return transit<Cancelled>();
  return step.proved ? discard_event() : transit<Stopped>();
}

// Only a new request clears the signal again.
sc::result Stopped::react(const Step& step) {
  if (step.entered) return forward_event();
  if (step.cancelled) return transit<Cancelled>();
  return step.requested && step.feasible && step.proved ? transit<Proceed>() : discard_event();
}

// approach-locking.
sc::result Cancelled::react(const Step& step) {
  if (step.entered || !step.secure) return forward_event();
  if (step.empty) return transit<Withdrawing>();
  return step.forced ? transit<Sweeping>() : discard_event();
}

// A faulty track circuit looks like a train, and the real one may still be approaching.
sc::result Entered::react(const Step& step) { return step.secure ? transit<Following>() : discard_event(); }

sc::result Sealed::react(const Step& step) { return step.finished ? transit<Withdrawing>() : discard_event(); }

// sectional-release: the locks free themselves behind the train.
sc::result Following::react(const Step& step) {
  return step.forced && !step.finished ? transit<Sweeping>() : forward_event();
}

// emergency-release: the locks free themselves in order as far as the first train, without having seen it pass.
sc::result Sweeping::react(const Step& step) { return step.vouched ? transit<Withdrawing>() : forward_event(); }

sc::result Withdrawing::react(const Step& step) { return step.drained ? transit<Idle>() : discard_event(); }

}  // namespace route_chart
}  // namespace

const runtime::Chart& RouteChart::chart() {
  static const runtime::Chart chart = route_chart::Machine::describe(
      "route",
      {"requested", "cancelled", "ready", "feasible", "overdue", "granted", "proved", "entered", "secure", "empty",
       "forced", "finished", "drained", "vouched", "waited"},
      {"restarted", "idle", "requested", "asking", "setting", "committed", "proceed", "stopped", "cancelled", "entered",
       "sealed", "following", "sweeping", "withdrawing"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
