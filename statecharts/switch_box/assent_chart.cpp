#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace assent_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Idle;
using Machine = runtime::StateMachine<AssentChart, Idle>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Idle : State<Idle, Machine, &Flag::idle> {
  using State::State;
  sc::result react(const Step& step);
};
struct Prepared : State<Prepared, Machine, &Flag::prepared> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Idle::react(const Step& step) { return step.asked && step.free ? transit<Prepared>() : discard_event(); }

// A silent leader may have committed.
sc::result Prepared::react(const Step& step) { return step.over ? transit<Idle>() : discard_event(); }

}  // namespace assent_chart
}  // namespace

const runtime::Chart& AssentChart::chart() {
  static const runtime::Chart chart =
      assent_chart::Machine::describe("assent", {"asked", "free", "over"}, {"idle", "prepared"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
