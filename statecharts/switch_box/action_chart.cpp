#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace action_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Idle;
struct Preparing;
struct PreparingToA;
using Machine = runtime::StateMachine<ActionChart, Idle>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Idle : State<Idle, Machine, &Flag::idle> {
  using State::State;
  sc::result react(const Step& step);
};
struct Acting : State<Acting, Machine, &Flag::acting, Preparing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Preparing : State<Preparing, Acting, &Flag::preparing, PreparingToA> {
  using State::State;
  sc::result react(const Step& step);
};
struct PreparingToA : State<PreparingToA, Preparing, &Flag::preparing_to_a> {
  using State::State;
  sc::result react(const Step& step);
};
struct PreparingToB : State<PreparingToB, Preparing, &Flag::preparing_to_b> {
  using State::State;
  sc::result react(const Step& step);
};
struct PreparingBothWays : State<PreparingBothWays, Preparing, &Flag::preparing_both_ways> {
  using State::State;
  sc::result react(const Step& step);
};
struct Committing : State<Committing, Acting, &Flag::committing> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Idle::react(const Step& step) {
  if (step.to_a) return transit<PreparingToA>();
  if (step.to_b) return transit<PreparingToB>();
  return step.both_ways ? transit<PreparingBothWays>() : discard_event();
}

sc::result Acting::react(const Step& /*step*/) { return discard_event(); }

// Nothing has changed yet, so the leader may still give up.
sc::result Preparing::react(const Step& step) {
  if (step.prepared) return transit<Committing>();
  return step.overdue ? transit<Idle>() : discard_event();
}

sc::result PreparingToA::react(const Step& /*step*/) { return forward_event(); }

sc::result PreparingToB::react(const Step& /*step*/) { return forward_event(); }

sc::result PreparingBothWays::react(const Step& /*step*/) { return forward_event(); }

sc::result Committing::react(const Step& step) { return step.agreed ? transit<Idle>() : forward_event(); }

}  // namespace action_chart
}  // namespace

const runtime::Chart& ActionChart::chart() {
  static const runtime::Chart chart = action_chart::Machine::describe(
      "action", {"to_a", "to_b", "both_ways", "prepared", "agreed", "overdue"},
      {"idle", "acting", "preparing", "preparing_to_a", "preparing_to_b", "preparing_both_ways", "committing"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
