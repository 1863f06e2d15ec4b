#pragma once

// Takes a miter from one settled state to the next, round by round. A part runs only when something that it reads has
// changed, so the work stays near the stimulus, and the models have settled when no part is left to run.

#include "verify/equivalence/miter.hpp"

namespace tappet::verify::equivalence {

/// A move, and in which runs it is made.
struct Choice {
  const Move* move = nullptr;
  Value made = always;
};

struct Suspicion {
  const Difference* difference = nullptr;
  Value holds = never;
};

/// In any lane.
[[nodiscard]] bool none_holds(const std::vector<Suspicion>& suspicions);

/// The models are still changing after more rounds than any settling should take.
struct Restless {};

class Settling {
 public:
  /// The state must be a settled one, unless a restart comes first. The miter and the algebra outlive the settling.
  Settling(const Miter& miter, Algebra& algebra, State state);

  /// Both give what may have gone wrong on the way, and throw Restless.
  [[nodiscard]] std::vector<Suspicion> play(std::span<const Choice> choices);
  [[nodiscard]] std::vector<Suspicion> restart();

  /// Runs every part once. In a settled state that changes nothing.
  void run_every_part();

  [[nodiscard]] std::vector<Suspicion> suspect(std::span<const Difference> differences);
  [[nodiscard]] Value holds(Term term);
  [[nodiscard]] const State& state() const { return state_; }

 private:
  void put(Slot slot, Value value);
  void revise(Slot slot, Value value) { put(slot, algebra_->revise(state_[slot], value)); }
  void stir(std::size_t part) { stirred_[part / 64] |= lane_bit(part % 64); }
  void run_round();
  void settle();
  [[nodiscard]] std::vector<Suspicion> conclude();
  void run(std::size_t index);
  void run_delay(std::size_t index);
  void run_machine(std::size_t index);
  void take_transitions(const Part& part, std::size_t from, Value active);

  const Miter* miter_;
  Algebra* algebra_;
  State state_;
  std::vector<std::uint64_t> stirred_;       ///< A bit for each part.
  std::vector<std::vector<Value>> windows_;  ///< For each part that is a delay, its last inputs.
  bool starting_ = false;                    ///< In this round, machines show no state and are in their initial one.

  // Of the machine that is running.
  std::vector<std::optional<Value>> pins_;
  std::vector<std::pair<const runtime::Transition*, Value>> taken_;
  std::vector<Value> stack_;
};

}  // namespace tappet::verify::equivalence
