#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace leg_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Over;
struct Asking;
struct Proceed;
using Machine = runtime::StateMachine<LegChart, Over>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Over : State<Over, Machine, &Flag::over> {
  using State::State;
  sc::result react(const Step& step);
};
struct Idle : State<Idle, Machine, &Flag::idle> {
  using State::State;
  sc::result react(const Step& step);
};
struct Claiming : State<Claiming, Machine, &Flag::claiming, Asking> {
  using State::State;
  sc::result react(const Step& step);
};
struct Asking : State<Asking, Claiming, &Flag::asking> {
  using State::State;
  sc::result react(const Step& step);
};
struct Committed : State<Committed, Claiming, &Flag::committed, Proceed> {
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
struct Entered : State<Entered, Machine, &Flag::entered> {
  using State::State;
  sc::result react(const Step& step);
};

bool still_wanted(const Step& step) { return step.bound && !step.withdrawn; }

// An offer that stands already may have been made to this computer's last life.
sc::result Over::react(const Step& step) { return step.withdrawn ? transit<Idle>() : discard_event(); }

sc::result Idle::react(const Step& step) { return step.offered ? transit<Asking>() : discard_event(); }

sc::result Claiming::react(const Step& /*step*/) { return discard_event(); }

sc::result Asking::react(const Step& step) {
  if (!still_wanted(step) || !step.feasible) return transit<Over>();
  return step.proved ? transit<Proceed>() : forward_event();
}

// From here on the train's position says what it needs, and that survives a restart.
sc::result Committed::react(const Step& step) { return step.entered ? transit<Entered>() : discard_event(); }

sc::result Proceed::react(const Step& step) {
  if (step.entered) return forward_event();
  if (!still_wanted(step)) return transit<Cancelled>();
  return step.proved ? discard_event() : transit<Stopped>();
}

sc::result Stopped::react(const Step& step) {
  if (step.entered) return forward_event();
  if (!still_wanted(step)) return transit<Cancelled>();
  return step.proved ? transit<Proceed>() : discard_event();
}

sc::result Cancelled::react(const Step& step) {
  return step.secure && !step.entered ? transit<Over>() : forward_event();
}

sc::result Entered::react(const Step& step) { return step.through ? transit<Over>() : discard_event(); }

}  // namespace leg_chart
}  // namespace

const runtime::Chart& LegChart::chart() {
  static const runtime::Chart chart = leg_chart::Machine::describe(
      "leg", {"offered", "withdrawn", "bound", "feasible", "proved", "entered", "secure", "through"},
      {"over", "idle", "claiming", "asking", "committed", "proceed", "stopped", "cancelled", "entered"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
