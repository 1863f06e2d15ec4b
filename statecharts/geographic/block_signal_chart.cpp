#include "runtime/statechart.hpp"
#include "statecharts/geographic/line_charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace block_signal_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Stop;
struct Caution;
using Machine = runtime::StateMachine<BlockSignalChart, Stop>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Stop : State<Stop, Machine, &Flag::stop> {
  using State::State;
  sc::result react(const Step& step);
};
struct Off : State<Off, Machine, &Flag::off> {
  using State::State;
  sc::result react(const Step& step);
};
struct Permissive : State<Permissive, Machine, &Flag::permissive, Caution> {
  using State::State;
  sc::result react(const Step& step);
};
struct Caution : State<Caution, Permissive, &Flag::caution> {
  using State::State;
  sc::result react(const Step& step);
};
struct Diverging : State<Diverging, Permissive, &Flag::diverging> {
  using State::State;
  sc::result react(const Step& step);
};
struct Preliminary : State<Preliminary, Permissive, &Flag::preliminary> {
  using State::State;
  sc::result react(const Step& step);
};
struct Clear : State<Clear, Permissive, &Flag::clear> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Stop::react(const Step& step) {
  if (step.opposed) return transit<Off>();
  return step.permitted ? transit<Caution>() : discard_event();
}

// It goes out only on evidence. With none it shows stop, as it does when its node is dead.
sc::result Off::react(const Step& step) { return step.opposed ? discard_event() : transit<Stop>(); }

// aspects: a next signal that is silent counts as at stop.
sc::result Permissive::react(const Step& step) {
  if (!step.permitted || step.opposed) return transit<Stop>();
  if (!step.next_at_proceed) return transit<Caution>();
  if (step.next_diverging) return transit<Diverging>();
  return step.next_unrestricted ? transit<Clear>() : transit<Preliminary>();
}

sc::result Caution::react(const Step& /*step*/) { return forward_event(); }

sc::result Diverging::react(const Step& /*step*/) { return forward_event(); }

sc::result Preliminary::react(const Step& /*step*/) { return forward_event(); }

sc::result Clear::react(const Step& /*step*/) { return forward_event(); }

}  // namespace block_signal_chart
}  // namespace

const runtime::Chart& BlockSignalChart::chart() {
  static const runtime::Chart chart = block_signal_chart::Machine::describe(
      "block-signal", {"permitted", "opposed", "next_at_proceed", "next_diverging", "next_unrestricted"},
      {"stop", "off", "permissive", "caution", "diverging", "preliminary", "clear"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
