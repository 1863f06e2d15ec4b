#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace holding_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Held;
struct Assumed;
using Machine = runtime::StateMachine<HoldingChart, Held>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Held : State<Held, Machine, &Flag::held, Assumed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Assumed : State<Assumed, Held, &Flag::assumed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Granted : State<Granted, Held, &Flag::granted> {
  using State::State;
  sc::result react(const Step& step);
};
struct Locked : State<Locked, Held, &Flag::locked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Revoked : State<Revoked, Held, &Flag::revoked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Free : State<Free, Machine, &Flag::free> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Held::react(const Step& step) { return step.disowned ? transit<Free>() : discard_event(); }

// A train may be relying on how the points lie, so a holding that is taken up again moves none.
sc::result Assumed::react(const Step& step) {
  if (step.asked && step.grantable) return transit<Locked>();
  return step.revoked ? transit<Revoked>() : forward_event();
}

sc::result Granted::react(const Step& step) {
  if (step.asked && step.ready) return transit<Locked>();
  return step.revoked ? transit<Revoked>() : forward_event();
}

sc::result Locked::react(const Step& step) {
  if (step.revoked) return transit<Revoked>();
  return step.passed ? forward_event() : discard_event();
}

// A computer that only this box cannot hear sees the holding gone, and stops its train.
sc::result Revoked::react(const Step& step) {
  if (step.asked && step.grantable) return transit<Locked>();
  return step.expired ? transit<Free>() : forward_event();
}

sc::result Free::react(const Step& step) { return step.asked && step.grantable ? transit<Granted>() : discard_event(); }

}  // namespace holding_chart
}  // namespace

const runtime::Chart& HoldingChart::chart() {
  static const runtime::Chart chart = holding_chart::Machine::describe(
      "holding", {"asked", "grantable", "ready", "disowned", "passed", "revoked", "expired"},
      {"held", "assumed", "granted", "locked", "revoked", "free"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
