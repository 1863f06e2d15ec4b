#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace brake_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Starting;
struct Holding;
using Machine = runtime::StateMachine<BrakeChart, Starting>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Starting : State<Starting, Machine, &Flag::starting> {
  using State::State;
  sc::result react(const Step& step);
};
struct InService : State<InService, Machine, &Flag::in_service, Holding> {
  using State::State;
  sc::result react(const Step& step);
};
struct Holding : State<Holding, InService, &Flag::holding> {
  using State::State;
  sc::result react(const Step& step);
};
struct Tripped : State<Tripped, InService, &Flag::tripped> {
  using State::State;
  sc::result react(const Step& step);
};
struct Released : State<Released, InService, &Flag::released> {
  using State::State;
  sc::result react(const Step& step);
};

// The train may be running on an authority that this computer has forgotten, until it stands.
sc::result Starting::react(const Step& step) {
  return step.settled && step.standing ? transit<Holding>() : discard_event();
}

sc::result InService::react(const Step& step) { return step.within_speed ? discard_event() : transit<Tripped>(); }

sc::result Holding::react(const Step& step) {
  return step.within_speed && step.may_move ? transit<Released>() : forward_event();
}

sc::result Tripped::react(const Step& step) { return step.standing ? transit<Holding>() : discard_event(); }

sc::result Released::react(const Step& step) {
  return step.within_speed && !step.may_move ? transit<Holding>() : forward_event();
}

}  // namespace brake_chart
}  // namespace

const runtime::Chart& BrakeChart::chart() {
  static const runtime::Chart chart =
      brake_chart::Machine::describe("brake", {"settled", "standing", "within_speed", "may_move"},
                                     {"starting", "in_service", "holding", "tripped", "released"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
