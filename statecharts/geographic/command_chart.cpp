#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace command_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Deaf;
struct Fired;
using Machine = runtime::StateMachine<CommandChart, Deaf>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Deaf : State<Deaf, Machine, &Flag::deaf> {
  using State::State;
  sc::result react(const Step& step);
};
struct Armed : State<Armed, Machine, &Flag::armed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Acknowledged : State<Acknowledged, Machine, &Flag::acknowledged, Fired> {
  using State::State;
  sc::result react(const Step& step);
};
struct Fired : State<Fired, Acknowledged, &Flag::fired> {
  using State::State;
  sc::result react(const Step& step);
};
struct Spent : State<Spent, Acknowledged, &Flag::spent> {
  using State::State;
  sc::result react(const Step& step);
};

// A line that is already high when it is first heard may be an old command.
sc::result Deaf::react(const Step& step) { return step.lowered ? transit<Armed>() : discard_event(); }

sc::result Armed::react(const Step& step) {
  if (step.raised) return transit<Fired>();
  return step.lowered ? discard_event() : transit<Deaf>();
}

sc::result Acknowledged::react(const Step& step) { return step.lowered ? transit<Armed>() : transit<Deaf>(); }

sc::result Fired::react(const Step& step) { return step.raised ? transit<Spent>() : forward_event(); }

sc::result Spent::react(const Step& step) { return step.raised ? discard_event() : forward_event(); }

}  // namespace command_chart
}  // namespace

const runtime::Chart& CommandChart::chart() {
  static const runtime::Chart chart = command_chart::Machine::describe(
      "command", {"raised", "lowered"}, {"deaf", "armed", "acknowledged", "fired", "spent"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
