#include "runtime/statechart.hpp"
#include "statecharts/geographic/line_charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace decision_chart {

namespace sc = boost::statechart;
using runtime::State;

struct None;
struct ToSend;
using Machine = runtime::StateMachine<DecisionChart, None>;
using Step = Machine::Step;
using Flag = Machine::States;

struct None : State<None, Machine, &Flag::none> {
  using State::State;
  sc::result react(const Step& step);
};
struct Pending : State<Pending, Machine, &Flag::pending, ToSend> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToSend : State<ToSend, Pending, &Flag::to_send> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToReceive : State<ToReceive, Pending, &Flag::to_receive> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToRelease : State<ToRelease, Pending, &Flag::to_release> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToRestore : State<ToRestore, Pending, &Flag::to_restore> {
  using State::State;
  sc::result react(const Step& step);
};

bool ordered(const Step& step) { return step.told_send || step.told_receive || step.told_release || step.told_restore; }

// The latest order stands. One for what holds already only withdraws the one before it.
template <class From>
sc::result obey(From& state, const Step& step) {
  if (step.told_send && step.may_send) return state.template transit<ToSend>();
  if (step.told_receive && step.may_receive) return state.template transit<ToReceive>();
  if (step.told_release && step.may_release) return state.template transit<ToRelease>();
  if (step.told_restore && step.may_restore) return state.template transit<ToRestore>();
  return state.template transit<None>();
}

sc::result None::react(const Step& step) { return ordered(step) ? obey(*this, step) : discard_event(); }

sc::result Pending::react(const Step& step) { return obey(*this, step); }

// A decision to change the direction lapses when a block is occupied, so it never waits behind a train.
sc::result ToSend::react(const Step& step) {
  return step.may_send && !ordered(step) ? discard_event() : forward_event();
}

sc::result ToReceive::react(const Step& step) {
  return step.may_receive && !ordered(step) ? discard_event() : forward_event();
}

sc::result ToRelease::react(const Step& step) {
  return step.may_release && !ordered(step) ? discard_event() : forward_event();
}

sc::result ToRestore::react(const Step& step) {
  return step.may_restore && !ordered(step) ? discard_event() : forward_event();
}

}  // namespace decision_chart
}  // namespace

const runtime::Chart& DecisionChart::chart() {
  static const runtime::Chart chart =
      decision_chart::Machine::describe("line-decision",
                                        {"told_send", "told_receive", "told_release", "told_restore", "may_send",
                                         "may_receive", "may_release", "may_restore"},
                                        {"none", "pending", "to_send", "to_receive", "to_release", "to_restore"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
