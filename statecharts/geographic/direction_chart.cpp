// The two stations see each other late, and either may restart. Two rules keep them from both sending:
//
//   A station begins to send only while it hears the other accepting or receiving.
//   A station rests, unset, between sending and accepting or receiving, for longer than a frame can be heard.
//
// So of two stations that both sent, the later would have heard the earlier in a state that it had long left.
// Each is also the other's memory: `receiving` is reached only by hearing the other send.

#include "runtime/statechart.hpp"
#include "statecharts/geographic/line_charts.hpp"

namespace tappet::statecharts::geographic {
namespace {
namespace direction_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Unset;
struct Uncertain;
using Machine = runtime::StateMachine<DirectionChart, Unset>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Unset : State<Unset, Machine, &Flag::unset, Uncertain> {
  using State::State;
  sc::result react(const Step& step);
};
struct Uncertain : State<Uncertain, Unset, &Flag::uncertain> {
  using State::State;
  sc::result react(const Step& step);
};
struct Neutral : State<Neutral, Unset, &Flag::neutral> {
  using State::State;
  sc::result react(const Step& step);
};
struct Sending : State<Sending, Machine, &Flag::sending> {
  using State::State;
  sc::result react(const Step& step);
};
struct Accepting : State<Accepting, Machine, &Flag::accepting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Receiving : State<Receiving, Machine, &Flag::receiving> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Unset::react(const Step& step) {
  if (!step.rested) return discard_event();
  if (step.other_sending) return transit<Receiving>();
  return step.accept ? transit<Accepting>() : discard_event();
}

// The initial state. Trains that it sent may be on the line, so it is neutral only once the line is clear.
sc::result Uncertain::react(const Step& step) {
  if (!step.rested || step.other_sending) return forward_event();
  if (step.other_receiving || step.restore) return transit<Sending>();
  return step.clear && (step.other_free || step.other_uncertain) ? transit<Neutral>() : forward_event();
}

sc::result Neutral::react(const Step& step) {
  return step.rested && step.take && step.clear ? transit<Sending>() : forward_event();
}

// direction-locking. Silence frees nothing.
sc::result Sending::react(const Step& step) {
  return step.give_up && step.clear ? transit<Neutral>() : discard_event();
}

// The other station may have heard the acceptance, and be sending already.
sc::result Accepting::react(const Step& step) {
  if (step.other_sending) return transit<Receiving>();
  return step.accept ? discard_event() : transit<Uncertain>();
}

sc::result Receiving::react(const Step& step) { return step.other_free ? transit<Neutral>() : discard_event(); }

}  // namespace direction_chart
}  // namespace

const runtime::Chart& DirectionChart::chart() {
  static const runtime::Chart chart =
      direction_chart::Machine::describe("line-direction",
                                         {"rested", "clear", "take", "restore", "accept", "give_up", "other_sending",
                                          "other_receiving", "other_free", "other_uncertain"},
                                         {"unset", "uncertain", "neutral", "sending", "accepting", "receiving"});
  return chart;
}

}  // namespace tappet::statecharts::geographic
