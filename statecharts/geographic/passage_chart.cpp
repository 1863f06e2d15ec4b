#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace passage_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Expected;
struct Inside;
using Machine = runtime::StateMachine<PassageChart, Expected>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Expected : State<Expected, Machine, &Flag::expected> {
  using State::State;
  sc::result react(const Step& step);
};
struct Reached : State<Reached, Machine, &Flag::reached, Inside> {
  using State::State;
  sc::result react(const Step& step);
};
struct Inside : State<Inside, Reached, &Flag::inside> {
  using State::State;
  sc::result react(const Step& step);
};
struct Crossed : State<Crossed, Reached, &Flag::crossed> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Expected::react(const Step& step) {
  return step.watching && step.arrived ? transit<Inside>() : discard_event();
}

sc::result Reached::react(const Step& step) { return step.watching ? discard_event() : transit<Expected>(); }

// A silent next section is not an occupied one, and so is no evidence that the train has gone on.
sc::result Inside::react(const Step& step) {
  return step.watching && step.straddling ? transit<Crossed>() : forward_event();
}

sc::result Crossed::react(const Step& /*step*/) { return forward_event(); }

}  // namespace passage_chart
}  // namespace

const runtime::Chart& PassageChart::chart() {
  static const runtime::Chart chart = passage_chart::Machine::describe("passage", {"watching", "arrived", "straddling"},
                                                                       {"expected", "reached", "inside", "crossed"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
