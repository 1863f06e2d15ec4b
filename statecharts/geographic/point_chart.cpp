#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace point_chart {

namespace sc = boost::statechart;
using runtime::State;

struct OutOfControl;
struct Starting;
struct MovingNormal;
using Machine = runtime::StateMachine<PointChart, OutOfControl>;
using Step = Machine::Step;
using Flag = Machine::States;

struct OutOfControl : State<OutOfControl, Machine, &Flag::out_of_control, Starting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Starting : State<Starting, OutOfControl, &Flag::starting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Lost : State<Lost, OutOfControl, &Flag::lost> {
  using State::State;
  sc::result react(const Step& step);
};
struct Failed : State<Failed, OutOfControl, &Flag::failed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Normal : State<Normal, Machine, &Flag::normal> {
  using State::State;
  sc::result react(const Step& step);
};
struct Reverse : State<Reverse, Machine, &Flag::reverse> {
  using State::State;
  sc::result react(const Step& step);
};
struct Moving : State<Moving, Machine, &Flag::moving, MovingNormal> {
  using State::State;
  sc::result react(const Step& step);
};
struct MovingNormal : State<MovingNormal, Moving, &Flag::moving_normal> {
  using State::State;
  sc::result react(const Step& step);
};
struct MovingReverse : State<MovingReverse, Moving, &Flag::moving_reverse> {
  using State::State;
  sc::result react(const Step& step);
};

bool lies_normal(const Step& step) { return step.detected_normal && !step.detected_reverse; }
bool lies_reverse(const Step& step) { return step.detected_reverse && !step.detected_normal; }

// A drive is a lease, and may outlast the state that gave it: detection is not believed until that has run out.
sc::result OutOfControl::react(const Step& step) {
  if (!step.settled) return discard_event();
  if (lies_normal(step)) return transit<Normal>();
  if (lies_reverse(step)) return transit<Reverse>();
  if (step.to_normal) return transit<MovingNormal>();
  return step.to_reverse ? transit<MovingReverse>() : discard_event();
}

sc::result Starting::react(const Step& /*step*/) { return forward_event(); }

sc::result Lost::react(const Step& /*step*/) { return forward_event(); }

sc::result Failed::react(const Step& /*step*/) { return forward_event(); }

sc::result Normal::react(const Step& step) {
  if (!lies_normal(step)) return transit<Lost>();
  return step.to_reverse ? transit<MovingReverse>() : discard_event();
}

sc::result Reverse::react(const Step& step) {
  if (!lies_reverse(step)) return transit<Lost>();
  return step.to_normal ? transit<MovingNormal>() : discard_event();
}

// A throw that has begun is finished: blades left half-way would derail anything.
sc::result Moving::react(const Step& step) { return step.timed_out ? transit<Failed>() : discard_event(); }

sc::result MovingNormal::react(const Step& step) { return lies_normal(step) ? transit<Normal>() : forward_event(); }

sc::result MovingReverse::react(const Step& step) { return lies_reverse(step) ? transit<Reverse>() : forward_event(); }

}  // namespace point_chart
}  // namespace

const runtime::Chart& PointChart::chart() {
  static const runtime::Chart chart = point_chart::Machine::describe(
      "point", {"to_normal", "to_reverse", "detected_normal", "detected_reverse", "settled", "timed_out"},
      {"out_of_control", "starting", "lost", "failed", "normal", "reverse", "moving", "moving_normal",
       "moving_reverse"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
