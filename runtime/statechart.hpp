#pragma once

// The bridge to Boost.Statechart. It is slow to compile: include it only in the .cpp file that holds a chart's states.

// Boost checks each of its own downcasts with a dynamic_cast, which would triple the cost of a step.
#define BOOST_DISABLE_ASSERTS
// GCC 12 mistakes Boost's reference counting for a use after free.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif
#include <boost/statechart/custom_reaction.hpp>
#include <boost/statechart/event.hpp>
#include <boost/statechart/state.hpp>
#include <boost/statechart/state_machine.hpp>
#pragma GCC diagnostic pop
#undef BOOST_DISABLE_ASSERTS

#include "base/error.hpp"
#include "runtime/chart.hpp"

namespace tappet::runtime {

namespace sc = boost::statechart;

/// The one event that a chart gets each round.
template <class Spec>
struct StepOf : sc::event<StepOf<Spec>>, Spec::template Inputs<bool> {
  using Inputs = typename Spec::template Inputs<bool>;
  explicit StepOf(const Inputs& inputs) : Inputs(inputs) {}
};

template <class Spec, class Initial>
class StateMachine final : public sc::state_machine<StateMachine<Spec, Initial>, Initial>, public Machine {
 public:
  using Step = StepOf<Spec>;
  using Inputs = typename Spec::template Inputs<bool>;
  using States = typename Spec::template States<bool>;
  static_assert(sizeof(Inputs) <= 16, "every combination of inputs is tried to extract the transition table");
  static_assert(sizeof(States) <= 32, "the states must fit a StateSet");

  StateMachine() = default;
  // The states clear their flags as they go, so they must go before the flags do.
  ~StateMachine() override { this->terminate(); }

  void step(InputSet inputs) override {
    std::array<bool, sizeof(Inputs)> values{};
    for (std::size_t input = 0; input < values.size(); ++input) values[input] = ((inputs >> input) & 1U) != 0;
    this->process_event(Step(std::bit_cast<Inputs>(values)));
    ensure(!this->terminated(), "a chart never terminates");
  }

  [[nodiscard]] StateSet active() const override { return active_; }

  template <bool States::* flag>
  void mark(bool active) {
    constexpr StateSet state = set_of(flag);
    active_ = active ? active_ | state : active_ & ~state;
  }

  static Chart describe(std::string_view name, const typename Spec::template Inputs<std::string_view>& inputs,
                        const typename Spec::template States<std::string_view>& states) {
    const auto input_names = members_of<std::string_view>(inputs);
    const auto state_names = members_of<std::string_view>(states);
    return {name, {input_names.begin(), input_names.end()}, {state_names.begin(), state_names.end()}, &start};
  }

 private:
  static constexpr StateSet set_of(bool States::* flag) {
    States flags{};
    flags.*flag = true;
    const auto values = members_of<bool>(flags);
    std::size_t state = 0;
    while (!values[state]) ++state;
    return StateSet{1} << state;
  }

  static std::unique_ptr<Machine> start() {
    auto machine = std::make_unique<StateMachine>();
    machine->initiate();
    return machine;
  }

  StateSet active_ = 0;
};

/// A state that keeps its flag, a member of the specification's States<bool>, true while it is active.
/// `Self` defines `sc::result react(const Step&)`; forward_event() offers the step to the state around it.
template <class Self, class Outer, auto flag, class Initial = boost::mpl::list<>>
class State : public sc::state<Self, Outer, Initial> {
  using Base = sc::state<Self, Outer, Initial>;

 public:
  using reactions = sc::custom_reaction<typename Base::outermost_context_type::Step>;

  // Public, because each state inherits it and Boost constructs the states.
  // NOLINTNEXTLINE(bugprone-crtp-constructor-accessibility)
  explicit State(const typename Base::my_context& context) : Base(context) {
    this->outermost_context().template mark<flag>(true);
  }
  ~State() override { this->outermost_context().template mark<flag>(false); }
};

}  // namespace tappet::runtime
