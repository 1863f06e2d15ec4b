#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace emergency_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Unused;
struct Timing;
using Machine = runtime::StateMachine<EmergencyChart, Unused>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Unused : State<Unused, Machine, &Flag::unused> {
  using State::State;
  sc::result react(const Step& step);
};
struct AwaitingConfirmation : State<AwaitingConfirmation, Machine, &Flag::awaiting_confirmation> {
  using State::State;
  sc::result react(const Step& step);
};
struct Confirmed : State<Confirmed, Machine, &Flag::confirmed, Timing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Timing : State<Timing, Confirmed, &Flag::timing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Due : State<Due, Confirmed, &Flag::due> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Unused::react(const Step& step) {
  return step.applicable && step.requested ? transit<AwaitingConfirmation>() : discard_event();
}

sc::result AwaitingConfirmation::react(const Step& step) {
  if (!step.applicable) return transit<Unused>();
  if (step.confirmed) return transit<Timing>();
  return step.lapsed ? transit<Unused>() : discard_event();
}

sc::result Confirmed::react(const Step& step) { return step.applicable ? discard_event() : transit<Unused>(); }

sc::result Timing::react(const Step& step) {
  return step.applicable && step.elapsed ? transit<Due>() : forward_event();
}

sc::result Due::react(const Step& /*step*/) { return forward_event(); }

}  // namespace emergency_chart
}  // namespace

const runtime::Chart& EmergencyChart::chart() {
  static const runtime::Chart chart =
      emergency_chart::Machine::describe("emergency", {"applicable", "requested", "confirmed", "lapsed", "elapsed"},
                                         {"unused", "awaiting_confirmation", "confirmed", "timing", "due"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
