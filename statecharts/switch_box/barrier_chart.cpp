#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace barrier_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Barred;
struct Closing;
struct Opening;
using Machine = runtime::StateMachine<BarrierChart, Barred>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Barred : State<Barred, Machine, &Flag::barred, Closing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Closing : State<Closing, Barred, &Flag::closing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Closed : State<Closed, Barred, &Flag::closed> {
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

sc::result Barred::react(const Step& step) { return step.wanted ? discard_event() : transit<Opening>(); }

sc::result Closing::react(const Step& step) { return step.wanted && step.proved ? transit<Closed>() : forward_event(); }

sc::result Closed::react(const Step& step) {
  return step.wanted && !step.proved ? transit<Closing>() : forward_event();
}

sc::result Released::react(const Step& step) {
  return step.wanted && step.rested ? transit<Closing>() : discard_event();
}

// Barriers that have begun to rise go all the way, so that the next closure gives its full warning.
sc::result Opening::react(const Step& step) { return step.clear ? transit<Open>() : discard_event(); }

sc::result Open::react(const Step& /*step*/) { return forward_event(); }

}  // namespace barrier_chart
}  // namespace

const runtime::Chart& BarrierChart::chart() {
  static const runtime::Chart chart =
      barrier_chart::Machine::describe("barrier", {"wanted", "proved", "clear", "rested"},
                                       {"barred", "closing", "closed", "released", "opening", "open"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
