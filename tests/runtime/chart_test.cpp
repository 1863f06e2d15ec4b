#include <doctest/doctest.h>

#include "runtime/statechart.hpp"
#include "runtime/toy.hpp"
#include "runtime/transition_table.hpp"

using namespace tappet::runtime;

namespace {

struct Shut;
struct Locked;
using DoorMachine = StateMachine<Door, Shut>;
using Step = DoorMachine::Step;
using Flag = DoorMachine::States;

struct Shut : State<Shut, DoorMachine, &Flag::shut, Locked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Locked : State<Locked, Shut, &Flag::locked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Unlocked : State<Unlocked, Shut, &Flag::unlocked> {
  using State::State;
  sc::result react(const Step& step);
};
struct Open : State<Open, DoorMachine, &Flag::open> {
  using State::State;
  sc::result react(const Step& step) { return step.push || step.alarm ? discard_event() : transit<Locked>(); }
};

sc::result Shut::react(const Step& step) { return step.alarm ? transit<Open>() : discard_event(); }
sc::result Locked::react(const Step& step) { return step.key ? transit<Unlocked>() : forward_event(); }
sc::result Unlocked::react(const Step& step) { return step.push ? transit<Open>() : forward_event(); }

}  // namespace

const Chart& Door::chart() {
  static const Chart chart =
      DoorMachine::describe("door", {"key", "push", "alarm"}, {"shut", "locked", "unlocked", "open"});
  return chart;
}

TEST_CASE("driving the real machine finds its configurations and their nesting") {
  const TransitionTable table = extract_table(Door::chart());
  CHECK(table.configurations == std::vector<StateSet>{0b0011, 0b0101, 0b1000});
  CHECK(nesting_of(table, 1) == std::vector<std::size_t>{0, 2});
  CHECK(name_of(table, 0) == "locked");
}

TEST_CASE("the table has the next configuration for every combination of inputs") {
  // Bit 0 is the key, bit 1 the push and bit 2 the alarm.
  const std::vector<std::vector<std::uint8_t>> next{
      {0, 1, 0, 1, 2, 1, 2, 1}, {1, 1, 2, 2, 2, 2, 2, 2}, {0, 0, 2, 2, 2, 2, 2, 2}};
  CHECK(extract_table(Door::chart()).next == next);
}

TEST_CASE("a ranked guard says only what earlier ones leave open") {
  const TransitionTable table = extract_table(Door::chart());
  CHECK(describe(Door::chart(), ranked_transitions(table, 1).at(0).guard) == "push or alarm");
  CHECK(describe(Door::chart(), ranked_transitions(table, 2).at(0).guard) == "not push and not alarm");

  const std::vector<Transition> ranked = ranked_transitions(table, 0);
  REQUIRE(ranked.size() == 2);
  CHECK(describe(Door::chart(), ranked[0].guard) == "key");
  CHECK(describe(Door::chart(), ranked[1].guard) == "alarm");
}
