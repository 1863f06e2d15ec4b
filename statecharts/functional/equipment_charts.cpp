// The charts that read and work points and signals.

#include "runtime/statechart.hpp"
#include "statecharts/functional/charts.hpp"

namespace tappet::statecharts::functional {
namespace {

namespace sc = boost::statechart;
using runtime::State;

namespace image {

struct Doubtful;
struct Unread;
using Machine = runtime::StateMachine<PointImageChart, Doubtful>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Doubtful : State<Doubtful, Machine, &Flag::doubtful, Unread> {
  using State::State;
  sc::result react(const Step& step);
};
struct Unread : State<Unread, Doubtful, &Flag::unread> {
  using State::State;
  sc::result react(const Step& step);
};
struct Upset : State<Upset, Doubtful, &Flag::upset> {
  using State::State;
  sc::result react(const Step& step);
};
struct Undetected : State<Undetected, Machine, &Flag::undetected> {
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

// A drive is a lease, which can outlast a restart or a failed throw.
sc::result Doubtful::react(const Step& step) {
  if (!step.calm) return discard_event();
  if (step.reads_normal) return transit<Normal>();
  return step.reads_reverse ? transit<Reverse>() : transit<Undetected>();
}
sc::result Unread::react(const Step& /*step*/) { return forward_event(); }
sc::result Upset::react(const Step& /*step*/) { return forward_event(); }
sc::result Undetected::react(const Step& step) {
  if (step.reads_normal) return transit<Normal>();
  if (step.reads_reverse) return transit<Reverse>();
  return step.overdue ? transit<Upset>() : discard_event();
}

// Only a throw explains a loss of detection.
sc::result Normal::react(const Step& step) {
  if (step.driven) return transit<Undetected>();
  return step.reads_normal ? discard_event() : transit<Upset>();
}
sc::result Reverse::react(const Step& step) {
  if (step.driven) return transit<Undetected>();
  return step.reads_reverse ? discard_event() : transit<Upset>();
}

}  // namespace image

namespace motor {

struct Off;
struct ToNormal;
using Machine = runtime::StateMachine<MotorChart, Off>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Off : State<Off, Machine, &Flag::off> {
  using State::State;
  sc::result react(const Step& step);
};
struct Running : State<Running, Machine, &Flag::running, ToNormal> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToNormal : State<ToNormal, Running, &Flag::to_normal> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToReverse : State<ToReverse, Running, &Flag::to_reverse> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Off::react(const Step& step) {
  if (step.call_normal) return transit<ToNormal>();
  return step.call_reverse ? transit<ToReverse>() : discard_event();
}

// A throw is never broken off, even when its route is.
sc::result Running::react(const Step& step) { return step.ended ? transit<Off>() : discard_event(); }
sc::result ToNormal::react(const Step& /*step*/) { return forward_event(); }
sc::result ToReverse::react(const Step& /*step*/) { return forward_event(); }

}  // namespace motor

namespace setting {

struct Red;
struct Unconfirmed;
using Machine = runtime::StateMachine<SignalSettingChart, Red>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Red : State<Red, Machine, &Flag::red> {
  using State::State;
  sc::result react(const Step& step);
};
struct Faulty : State<Faulty, Machine, &Flag::faulty> {
  using State::State;
  sc::result react(const Step& step);
};
struct Green : State<Green, Machine, &Flag::green, Unconfirmed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Unconfirmed : State<Unconfirmed, Green, &Flag::unconfirmed> {
  using State::State;
  sc::result react(const Step& step);
};
struct Confirmed : State<Confirmed, Green, &Flag::confirmed> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Red::react(const Step& step) { return step.called ? transit<Unconfirmed>() : discard_event(); }

// signal-control: a lamp that has failed is not tried again for the same call.
sc::result Faulty::react(const Step& step) { return step.called ? discard_event() : transit<Red>(); }
sc::result Green::react(const Step& step) { return step.called ? discard_event() : transit<Red>(); }
sc::result Unconfirmed::react(const Step& step) {
  if (step.called && step.green_seen) return transit<Confirmed>();
  return step.called && step.too_slow ? transit<Faulty>() : forward_event();
}
sc::result Confirmed::react(const Step& step) {
  return step.called && !step.green_seen ? transit<Faulty>() : forward_event();
}

}  // namespace setting

}  // namespace

const runtime::Chart& PointImageChart::chart() {
  static const runtime::Chart chart =
      image::Machine::describe("point-image", {"reads_normal", "reads_reverse", "driven", "overdue", "calm"},
                               {"doubtful", "unread", "upset", "undetected", "normal", "reverse"});
  return chart;
}

const runtime::Chart& MotorChart::chart() {
  static const runtime::Chart chart = motor::Machine::describe("motor", {"call_normal", "call_reverse", "ended"},
                                                               {"off", "running", "to_normal", "to_reverse"});
  return chart;
}

const runtime::Chart& SignalSettingChart::chart() {
  static const runtime::Chart chart = setting::Machine::describe(
      "signal-setting", {"called", "green_seen", "too_slow"}, {"red", "faulty", "green", "unconfirmed", "confirmed"});
  return chart;
}

}  // namespace tappet::statecharts::functional
