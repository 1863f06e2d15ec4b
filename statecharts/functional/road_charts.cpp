// The charts that work a level crossing.

#include "runtime/statechart.hpp"
#include "statecharts/functional/charts.hpp"

namespace tappet::statecharts::functional {
namespace {

namespace sc = boost::statechart;
using runtime::State;

namespace road_order {

struct Withheld;
using Machine = runtime::StateMachine<RoadOrderChart, Withheld>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Withheld : State<Withheld, Machine, &Flag::withheld> {
  using State::State;
  sc::result react(const Step& step);
};
struct Given : State<Given, Machine, &Flag::given> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Withheld::react(const Step& step) {
  return step.spare && !step.asked_for ? transit<Given>() : discard_event();
}

// A route can wait for the road's turn to end; a train cannot.
sc::result Given::react(const Step& step) {
  return !step.spare || (step.asked_for && step.served) ? transit<Withheld>() : discard_event();
}

}  // namespace road_order

namespace proving {

struct Off;
using Machine = runtime::StateMachine<ProvingChart, Off>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Off : State<Off, Machine, &Flag::off> {
  using State::State;
  sc::result react(const Step& step);
};
struct Awaited : State<Awaited, Machine, &Flag::awaited> {
  using State::State;
  sc::result react(const Step& step);
};
struct Proved : State<Proved, Machine, &Flag::proved> {
  using State::State;
  sc::result react(const Step& step);
};
struct Lacking : State<Lacking, Machine, &Flag::lacking> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Off::react(const Step& step) { return step.ordered ? transit<Awaited>() : discard_event(); }

sc::result Awaited::react(const Step& step) {
  if (!step.ordered) return transit<Off>();
  if (step.obeyed) return transit<Proved>();
  return step.late ? transit<Lacking>() : discard_event();
}

sc::result Proved::react(const Step& step) {
  if (!step.ordered) return transit<Off>();
  return step.obeyed ? discard_event() : transit<Lacking>();
}

sc::result Lacking::react(const Step& step) {
  if (!step.ordered) return transit<Off>();
  return step.obeyed ? transit<Proved>() : discard_event();
}

}  // namespace proving
}  // namespace

const runtime::Chart& RoadOrderChart::chart() {
  static const runtime::Chart chart =
      road_order::Machine::describe("road-order", {"spare", "asked_for", "served"}, {"withheld", "given"});
  return chart;
}

const runtime::Chart& ProvingChart::chart() {
  static const runtime::Chart chart =
      proving::Machine::describe("proving", {"ordered", "obeyed", "late"}, {"off", "awaited", "proved", "lacking"});
  return chart;
}

}  // namespace tappet::statecharts::functional
