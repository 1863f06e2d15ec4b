#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace lock_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Held;
struct Assumed;
struct Ready;
using Machine = runtime::StateMachine<LockChart, Held>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Held : State<Held, Machine, &Flag::held, Assumed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Assumed : State<Assumed, Held, &Flag::assumed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Granted : State<Granted, Held, &Flag::granted> {
  using State::State;
  sc::result react(const Step& step);
};
struct Locked : State<Locked, Held, &Flag::locked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Free : State<Free, Machine, &Flag::free, Ready> {
  using State::State;
  sc::result react(const Step& step);
};
struct Ready : State<Ready, Free, &Flag::ready> {
  using State::State;
  sc::result react(const Step& step);
};
struct Released : State<Released, Free, &Flag::released> {
  using State::State;
  sc::result react(const Step& step);
};
struct Drained : State<Drained, Free, &Flag::drained> {
  using State::State;
  sc::result react(const Step& step);
};

// Silence is not evidence: only the signal's own word lets go of a lock that no train has spent.
sc::result Held::react(const Step& step) {
  if (step.withdrawn) return transit<Drained>();
  return step.idle ? transit<Ready>() : discard_event();
}

// The initial state. A restarted arbiter may have granted this lock, but no longer answers for it.
sc::result Assumed::react(const Step& step) { return step.spent ? transit<Released>() : forward_event(); }

sc::result Granted::react(const Step& step) { return step.confirmed ? transit<Locked>() : forward_event(); }

sc::result Locked::react(const Step& step) { return step.spent ? transit<Released>() : forward_event(); }

sc::result Free::react(const Step& step) { return step.withdrawn ? transit<Drained>() : discard_event(); }

sc::result Ready::react(const Step& step) {
  return step.asked && step.grantable ? transit<Granted>() : forward_event();
}

sc::result Released::react(const Step& step) { return step.idle ? transit<Ready>() : forward_event(); }

sc::result Drained::react(const Step& step) { return step.idle ? transit<Ready>() : discard_event(); }

}  // namespace lock_chart
}  // namespace

const runtime::Chart& LockChart::chart() {
  static const runtime::Chart chart =
      lock_chart::Machine::describe("lock", {"asked", "grantable", "confirmed", "spent", "withdrawn", "idle"},
                                    {"held", "assumed", "granted", "locked", "free", "ready", "released", "drained"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
