#include "runtime/statechart.hpp"
#include "statecharts/signal_box/charts.hpp"

namespace tappet::statecharts::signal_box {
namespace {
namespace permit_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Unknown;
struct Taken;
using Machine = runtime::StateMachine<PermitChart, Unknown>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Unknown : State<Unknown, Machine, &Flag::unknown> {
  using State::State;
  sc::result react(const Step& step);
};
struct Home : State<Home, Machine, &Flag::home> {
  using State::State;
  sc::result react(const Step& step);
};
struct Away : State<Away, Machine, &Flag::away, Taken> {
  using State::State;
  sc::result react(const Step& step);
};
struct Taken : State<Taken, Away, &Flag::taken> {
  using State::State;
  sc::result react(const Step& step);
};
struct Reported : State<Reported, Away, &Flag::reported> {
  using State::State;
  sc::result react(const Step& step);
};

// The initial state. A box learns where the trains are from the track circuits.
sc::result Unknown::react(const Step& step) {
  if (step.entered) return transit<Taken>();
  return step.vacant ? transit<Home>() : discard_event();
}

sc::result Home::react(const Step& step) { return step.entered ? transit<Taken>() : discard_event(); }

// The train was taken off the line, or the word of it was lost in a restart.
sc::result Away::react(const Step& step) { return step.vacant && step.abandoned ? transit<Home>() : discard_event(); }

// A resource that only reads vacant is not enough.
sc::result Taken::react(const Step& step) { return step.telling ? transit<Reported>() : forward_event(); }

// The word must be over before the permit is used again, or it would count for the next train too.
sc::result Reported::react(const Step& step) { return step.vacant && step.lowered ? transit<Home>() : forward_event(); }

}  // namespace permit_chart
}  // namespace

const runtime::Chart& PermitChart::chart() {
  static const runtime::Chart chart =
      permit_chart::Machine::describe("permit", {"entered", "vacant", "telling", "lowered", "abandoned"},
                                      {"unknown", "home", "away", "taken", "reported"});
  return chart;
}

}  // namespace tappet::statecharts::signal_box
