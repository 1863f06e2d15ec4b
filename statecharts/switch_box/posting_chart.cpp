#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace posting_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Idle;
struct Waiting;
using Machine = runtime::StateMachine<PostingChart, Idle>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Idle : State<Idle, Machine, &Flag::idle> {
  using State::State;
  sc::result react(const Step& step);
};
struct Posted : State<Posted, Machine, &Flag::posted, Waiting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Waiting : State<Waiting, Posted, &Flag::waiting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Handed : State<Handed, Posted, &Flag::handed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Closing : State<Closing, Machine, &Flag::closing> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Idle::react(const Step& step) { return step.requested ? transit<Waiting>() : discard_event(); }

sc::result Posted::react(const Step& step) { return step.cancelled ? transit<Closing>() : discard_event(); }

sc::result Waiting::react(const Step& step) {
  if (step.cancelled) return transit<Idle>();
  return step.addressed ? transit<Handed>() : discard_event();
}

sc::result Handed::react(const Step& step) {
  if (step.spent) return transit<Closing>();
  return step.declined && !step.cancelled ? transit<Waiting>() : forward_event();
}

sc::result Closing::react(const Step& step) { return step.closed ? transit<Idle>() : discard_event(); }

}  // namespace posting_chart
}  // namespace

const runtime::Chart& PostingChart::chart() {
  static const runtime::Chart chart = posting_chart::Machine::describe(
      "posting", {"requested", "cancelled", "addressed", "declined", "spent", "closed"},
      {"idle", "posted", "waiting", "handed", "closing"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
