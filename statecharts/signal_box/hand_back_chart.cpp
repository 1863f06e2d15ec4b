#include "runtime/statechart.hpp"
#include "statecharts/signal_box/charts.hpp"

namespace tappet::statecharts::signal_box {
namespace {
namespace hand_back_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Quiet;
using Machine = runtime::StateMachine<HandBackChart, Quiet>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Quiet : State<Quiet, Machine, &Flag::quiet> {
  using State::State;
  sc::result react(const Step& step);
};
struct Telling : State<Telling, Machine, &Flag::telling> {
  using State::State;
  sc::result react(const Step& step);
};
struct Told : State<Told, Machine, &Flag::told> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Quiet::react(const Step& step) { return step.passing ? transit<Telling>() : discard_event(); }

// The word waits for the box in rear, however long that is silent.
sc::result Telling::react(const Step& step) { return step.heard ? transit<Told>() : discard_event(); }

sc::result Told::react(const Step& step) { return step.passing ? discard_event() : transit<Quiet>(); }

}  // namespace hand_back_chart
}  // namespace

const runtime::Chart& HandBackChart::chart() {
  static const runtime::Chart chart =
      hand_back_chart::Machine::describe("hand-back", {"passing", "heard"}, {"quiet", "telling", "told"});
  return chart;
}

}  // namespace tappet::statecharts::signal_box
