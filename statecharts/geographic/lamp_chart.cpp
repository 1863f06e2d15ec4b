#include "runtime/statechart.hpp"
#include "statecharts/geographic/charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace lamp_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Stop;
struct Lighting;
using Machine = runtime::StateMachine<LampChart, Stop>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Stop : State<Stop, Machine, &Flag::stop> {
  using State::State;
  sc::result react(const Step& step);
};
struct Failed : State<Failed, Machine, &Flag::failed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Permissive : State<Permissive, Machine, &Flag::permissive, Lighting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Lighting : State<Lighting, Permissive, &Flag::lighting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Caution : State<Caution, Permissive, &Flag::caution> {
  using State::State;
  sc::result react(const Step& step);
};
struct Clear : State<Clear, Permissive, &Flag::clear> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Stop::react(const Step& step) { return step.wanted ? transit<Lighting>() : discard_event(); }

sc::result Failed::react(const Step& step) { return step.wanted ? discard_event() : transit<Stop>(); }

// A lamp that has gone out, or whose lease has lapsed, does not light again by itself.
sc::result Permissive::react(const Step& step) {
  if (!step.wanted) return transit<Stop>();
  return step.lit ? discard_event() : transit<Failed>();
}

sc::result Lighting::react(const Step& step) {
  if (!step.wanted) return forward_event();
  if (step.lit) return transit<Caution>();
  return step.overdue ? transit<Failed>() : discard_event();
}

// aspects: a next signal that is silent counts as at stop.
sc::result Caution::react(const Step& step) {
  return step.wanted && step.lit && step.next_at_proceed ? transit<Clear>() : forward_event();
}

sc::result Clear::react(const Step& step) {
  return step.wanted && step.lit && !step.next_at_proceed ? transit<Caution>() : forward_event();
}

}  // namespace lamp_chart
}  // namespace

const runtime::Chart& LampChart::chart() {
  static const runtime::Chart chart =
      lamp_chart::Machine::describe("lamp", {"wanted", "next_at_proceed", "lit", "overdue"},
                                    {"stop", "failed", "permissive", "lighting", "caution", "clear"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
