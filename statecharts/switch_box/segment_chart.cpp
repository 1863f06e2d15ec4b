#include "runtime/statechart.hpp"
#include "statecharts/switch_box/charts.hpp"

namespace tappet::statecharts::switch_box {
namespace {
namespace segment_chart {

namespace sc = boost::statechart;
using runtime::State;

struct Unknown;
struct ToA;
using Machine = runtime::StateMachine<SegmentChart, Unknown>;
using Step = Machine::Step;
using Flag = Machine::States;

struct Unknown : State<Unknown, Machine, &Flag::unknown> {
  using State::State;
  sc::result react(const Step& step);
};
struct Known : State<Known, Machine, &Flag::known, ToA> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToA : State<ToA, Known, &Flag::to_a> {
  using State::State;
  sc::result react(const Step& step);
};
struct ToB : State<ToB, Known, &Flag::to_b> {
  using State::State;
  sc::result react(const Step& step);
};
struct BothWays : State<BothWays, Known, &Flag::both_ways> {
  using State::State;
  sc::result react(const Step& step);
};

template <class From>
sc::result take_direction(From& from, const Step& step) {
  if (step.to_a) return from.template transit<ToA>();
  if (step.to_b) return from.template transit<ToB>();
  return step.both_ways ? from.template transit<BothWays>() : from.discard_event();
}

sc::result Unknown::react(const Step& step) { return take_direction(*this, step); }

sc::result Known::react(const Step& step) { return take_direction(*this, step); }

sc::result ToA::react(const Step& step) { return step.to_a ? discard_event() : forward_event(); }

sc::result ToB::react(const Step& step) { return step.to_b ? discard_event() : forward_event(); }

sc::result BothWays::react(const Step& step) { return step.both_ways ? discard_event() : forward_event(); }

}  // namespace segment_chart
}  // namespace

const runtime::Chart& SegmentChart::chart() {
  static const runtime::Chart chart = segment_chart::Machine::describe(
      "segment", {"to_a", "to_b", "both_ways"}, {"unknown", "known", "to_a", "to_b", "both_ways"});
  return chart;
}

}  // namespace tappet::statecharts::switch_box
