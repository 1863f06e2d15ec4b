// The charts that reserve a route and give it up again.

#include "runtime/statechart.hpp"
#include "statecharts/functional/charts.hpp"

namespace tappet::statecharts::functional {
namespace {

namespace sc = boost::statechart;
using runtime::State;

namespace reservation {

struct Recovering;
struct Open;
struct Trailing;
using Machine = runtime::StateMachine<ReservationChart, Recovering>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Recovering : State<Recovering, Machine, &Flag::recovering> {
  using State::State;
  sc::result react(const Step& step);
};
struct Free : State<Free, Machine, &Flag::free> {
  using State::State;
  sc::result react(const Step& step);
};
struct Reserved : State<Reserved, Machine, &Flag::reserved> {
  using State::State;
  sc::result react(const Step& step);
};
struct Promised : State<Promised, Machine, &Flag::promised, Open> {
  using State::State;
  sc::result react(const Step& step);
};
struct Open : State<Open, Promised, &Flag::open> {
  using State::State;
  sc::result react(const Step& step);
};
struct Dropped : State<Dropped, Promised, &Flag::dropped> {
  using State::State;
  sc::result react(const Step& step);
};
struct Revoked : State<Revoked, Promised, &Flag::revoked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Taken : State<Taken, Promised, &Flag::taken> {
  using State::State;
  sc::result react(const Step& step);
};
struct Closing : State<Closing, Machine, &Flag::closing, Trailing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Trailing : State<Trailing, Closing, &Flag::trailing> {
  using State::State;
  sc::result react(const Step& step);
};
struct Flushing : State<Flushing, Closing, &Flag::flushing> {
  using State::State;
  sc::result react(const Step& step);
};

// The image of the routes is lost, so any of them may have been open a moment ago.
sc::result Recovering::react(const Step& step) {
  if (step.done) return transit<Free>();
  return step.overruled ? transit<Flushing>() : discard_event();
}

// route-locking: one sweep takes everything, so there is never a part of a route to give back.
sc::result Free::react(const Step& step) { return step.requested ? transit<Reserved>() : discard_event(); }

// No driver has seen a proceed aspect yet.
sc::result Reserved::react(const Step& step) {
  if (step.revoked || step.untenable) return transit<Free>();
  return step.may_open ? transit<Open>() : discard_event();
}

// one-train. A train that enters keeps the route, whatever was ordered.
sc::result Promised::react(const Step& step) {
  if (step.train_in) return transit<Taken>();
  return step.revoked ? transit<Revoked>() : discard_event();
}

// signal-control.
sc::result Open::react(const Step& step) {
  return step.may_open || step.train_in || step.revoked ? forward_event() : transit<Dropped>();
}
sc::result Dropped::react(const Step& step) {
  return step.requested && step.may_open && !step.train_in && !step.revoked ? transit<Open>() : forward_event();
}

// approach-locking.
sc::result Revoked::react(const Step& step) {
  if (step.train_in) return forward_event();
  if (step.closed_off && step.unused) return transit<Free>();
  return step.closed_off && step.overruled ? transit<Flushing>() : discard_event();
}

// The occupation may be a fault, with the real train still approaching.
sc::result Taken::react(const Step& step) { return step.closed_off ? transit<Trailing>() : discard_event(); }
sc::result Closing::react(const Step& step) { return step.done ? transit<Free>() : discard_event(); }

// emergency-release.
sc::result Trailing::react(const Step& step) {
  return step.overruled && !step.done ? transit<Flushing>() : forward_event();
}
sc::result Flushing::react(const Step& /*step*/) { return forward_event(); }

}  // namespace reservation

namespace tenure {

struct Held;
struct Awaiting;
struct Entered;
using Machine = runtime::StateMachine<TenureChart, Held>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Held : State<Held, Machine, &Flag::held, Awaiting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Awaiting : State<Awaiting, Held, &Flag::awaiting> {
  using State::State;
  sc::result react(const Step& step);
};
struct Visited : State<Visited, Held, &Flag::visited, Entered> {
  using State::State;
  sc::result react(const Step& step);
};
struct Entered : State<Entered, Visited, &Flag::entered> {
  using State::State;
  sc::result react(const Step& step);
};
struct Bridged : State<Bridged, Visited, &Flag::bridged> {
  using State::State;
  sc::result react(const Step& step);
};
struct Free : State<Free, Machine, &Flag::free> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Held::react(const Step& step) { return step.give_up ? transit<Free>() : discard_event(); }
sc::result Awaiting::react(const Step& step) {
  return step.front_in && !step.take && !step.give_up ? transit<Entered>() : forward_event();
}
sc::result Visited::react(const Step& step) {
  return step.take && !step.give_up ? transit<Awaiting>() : forward_event();
}
sc::result Entered::react(const Step& step) {
  return step.front_out && !step.take && !step.give_up ? transit<Bridged>() : forward_event();
}
sc::result Bridged::react(const Step& /*step*/) { return forward_event(); }
sc::result Free::react(const Step& step) { return step.take ? transit<Awaiting>() : discard_event(); }

}  // namespace tenure

namespace latch {

struct Held;
using Machine = runtime::StateMachine<LatchChart, Held>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Held : State<Held, Machine, &Flag::held> {
  using State::State;
  sc::result react(const Step& step);
};
struct Free : State<Free, Machine, &Flag::free> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Held::react(const Step& step) { return step.give_up && !step.take ? transit<Free>() : discard_event(); }
sc::result Free::react(const Step& step) { return step.take ? transit<Held>() : discard_event(); }

}  // namespace latch

namespace overriding {

struct Off;
using Machine = runtime::StateMachine<OverrideChart, Off>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Off : State<Off, Machine, &Flag::off> {
  using State::State;
  sc::result react(const Step& step);
};
struct Asked : State<Asked, Machine, &Flag::asked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Confirmed : State<Confirmed, Machine, &Flag::confirmed> {
  using State::State;
  sc::result react(const Step& step);
};

sc::result Off::react(const Step& step) { return step.asked && !step.pointless ? transit<Asked>() : discard_event(); }
sc::result Asked::react(const Step& step) {
  if (step.confirmed && !step.pointless) return transit<Confirmed>();
  return step.lapsed || step.pointless ? transit<Off>() : discard_event();
}
sc::result Confirmed::react(const Step& step) { return step.pointless ? transit<Off>() : discard_event(); }

}  // namespace overriding

}  // namespace

const runtime::Chart& ReservationChart::chart() {
  static const runtime::Chart chart = reservation::Machine::describe(
      "reservation",
      {"requested", "revoked", "untenable", "may_open", "train_in", "closed_off", "unused", "overruled", "done"},
      {"recovering", "free", "reserved", "promised", "open", "dropped", "revoked", "taken", "closing", "trailing",
       "flushing"});
  return chart;
}

const runtime::Chart& TenureChart::chart() {
  static const runtime::Chart chart =
      tenure::Machine::describe("tenure", {"take", "give_up", "front_in", "front_out"},
                                {"held", "awaiting", "visited", "entered", "bridged", "free"});
  return chart;
}

const runtime::Chart& LatchChart::chart() {
  static const runtime::Chart chart = latch::Machine::describe("latch", {"take", "give_up"}, {"held", "free"});
  return chart;
}

const runtime::Chart& OverrideChart::chart() {
  static const runtime::Chart chart = overriding::Machine::describe(
      "override", {"asked", "confirmed", "lapsed", "pointless"}, {"off", "asked", "confirmed"});
  return chart;
}

}  // namespace tappet::statecharts::functional
