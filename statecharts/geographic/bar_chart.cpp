#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace bar_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Imposed;
using Machine = runtime::StateMachine<BarChart, Imposed>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Imposed : State<Imposed, Machine, &Flag::imposed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Lifted : State<Lifted, Machine, &Flag::lifted> {
  using State::State;
  sc::result react(const Step& step);
};

// The initial state, so that a restart lifts no bar. Nor does the operator's silence.
sc::result Imposed::react(const Step& step) {
  return step.lifted && !step.imposed ? transit<Lifted>() : discard_event();
}

sc::result Lifted::react(const Step& step) { return step.imposed ? transit<Imposed>() : discard_event(); }

}  // namespace bar_chart
}  // namespace

const runtime::Chart& BarChart::chart() {
  static const runtime::Chart chart = bar_chart::Machine::describe("bar", {"imposed", "lifted"}, {"imposed", "lifted"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
