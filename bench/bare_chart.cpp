// Prints the nanoseconds that one Boost.Statechart reaction takes: without a transition, and with one.

#define BOOST_DISABLE_ASSERTS
#include <fmt/core.h>

#include <boost/statechart/custom_reaction.hpp>
#include <boost/statechart/event.hpp>
#include <boost/statechart/simple_state.hpp>
#include <boost/statechart/state_machine.hpp>
#include <ctime>

namespace {

namespace sc = boost::statechart;

struct Step : sc::event<Step> {
  explicit Step(bool is_raised) : raised(is_raised) {}
  bool raised;
};

struct Low;
struct Relay : sc::state_machine<Relay, Low> {};

struct Low : sc::simple_state<Low, Relay> {
  using reactions = sc::custom_reaction<Step>;
  sc::result react(const Step& step);
};
struct High : sc::simple_state<High, Relay> {
  using reactions = sc::custom_reaction<Step>;
  sc::result react(const Step& step) { return step.raised ? discard_event() : transit<Low>(); }
};
sc::result Low::react(const Step& step) { return step.raised ? transit<High>() : discard_event(); }

double nanoseconds_for_each(bool alternating) {
  constexpr int reactions = 20'000'000;
  Relay relay;
  relay.initiate();
  // Volatile, so that the compiler cannot know the events.
  const volatile int mask = alternating ? 1 : 0;
  const std::clock_t began = std::clock();
  for (int count = 0; count < reactions; ++count) relay.process_event(Step((count & mask) != 0));
  return 1e9 * static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC / reactions;
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape)
int main() { fmt::print("{} {}\n", nanoseconds_for_each(false), nanoseconds_for_each(true)); }
