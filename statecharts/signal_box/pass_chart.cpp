#include "runtime/statechart.hpp"
#include "statecharts/signal_box/charts.hpp"

namespace tappet::statecharts::signal_box {
namespace {
namespace pass_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Out;
struct Assumed;
struct Ready;
using Machine = runtime::StateMachine<PassChart, Out>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Out : State<Out, Machine, &Flag::out, Assumed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Assumed : State<Assumed, Out, &Flag::assumed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Setting : State<Setting, Out, &Flag::setting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Granted : State<Granted, Out, &Flag::granted> {
  using State::State;
  sc::result react(const Step& step);
};
struct In : State<In, Machine, &Flag::in, Ready> {
  using State::State;
  sc::result react(const Step& step);
};
struct Ready : State<Ready, In, &Flag::ready> {
  using State::State;
  sc::result react(const Step& step);
};
struct Closed : State<Closed, In, &Flag::closed> {
  using State::State;
  sc::result react(const Step& step);
};

// Silence is not evidence: only the node's own word brings a pass back.
sc::result Out::react(const Step& step) { return step.withdrawn ? transit<Closed>() : discard_event(); }

// The initial state. A restarted box may have granted this pass, but no longer answers for it.
sc::result Assumed::react(const Step& step) { return step.idle ? transit<Ready>() : forward_event(); }

// Points move only in this state.
sc::result Setting::react(const Step& step) {
  return step.lined && !step.withdrawn ? transit<Granted>() : forward_event();
}

sc::result Granted::react(const Step& /*step*/) { return forward_event(); }

sc::result In::react(const Step& step) { return step.withdrawn ? transit<Closed>() : discard_event(); }

sc::result Ready::react(const Step& step) {
  return step.asked && step.grantable ? transit<Setting>() : forward_event();
}

sc::result Closed::react(const Step& step) { return step.idle ? transit<Ready>() : discard_event(); }

}  // namespace pass_chart
}  // namespace

const runtime::Chart& PassChart::chart() {
  static const runtime::Chart chart =
      pass_chart::Machine::describe("pass", {"asked", "grantable", "lined", "withdrawn", "idle"},
                                    {"out", "assumed", "setting", "granted", "in", "ready", "closed"});
  return chart;
}

}  // namespace tappet::statecharts::signal_box
