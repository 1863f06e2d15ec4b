#include "verify/equivalence/settling.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace tappet::verify::equivalence {
namespace {

constexpr std::size_t most_rounds_to_settle = 2000;

bool has_bit(std::uint32_t bits, std::size_t index) { return ((bits >> index) & 1U) != 0; }

}  // namespace

bool none_holds(const std::vector<Suspicion>& suspicions) {
  return std::ranges::all_of(suspicions, [](const Suspicion& suspicion) { return suspicion.holds == never; });
}

Settling::Settling(const Miter& miter, Algebra& algebra, State state)
    : miter_(&miter),
      algebra_(&algebra),
      state_(std::move(state)),
      stirred_((miter.parts.size() + 63) / 64),
      windows_(miter.parts.size()) {
  for (std::size_t index = 0; index < miter.parts.size(); ++index) {
    const Part& part = miter.parts[index];
    if (part.kind == Part::Kind::delay) windows_[index].assign(part.rounds + 1, holds(part.inputs.front()));
  }
}

Value Settling::holds(Term term) {
  if (!term.is_gate()) return negated_if(state_[term.variable()], term.negated());
  const std::size_t base = stack_.size();
  for (const Term part : miter_->conditions.terms(term.gate())) {
    const Value value = holds(part);
    stack_.push_back(value);
    if (value == never) break;
  }
  const Value all = algebra_->all_of(std::span(stack_).subspan(base));
  stack_.resize(base);
  return negated_if(all, term.negated());
}

void Settling::put(Slot slot, Value value) {
  if (std::exchange(state_[slot], value) == value) return;
  for (const std::uint32_t reader : miter_->readers[slot]) stir(reader);
}

std::vector<Suspicion> Settling::play(std::span<const Choice> choices) {
  for (const auto [move, made] : choices) {
    for (const Term level : move->levels) {
      revise(level.variable(), negated_if(algebra_->either(made, holds(level)), level.negated()));
    }
    for (const Slot slot : move->pulses) put(slot, made);
    for (const Slot slot : move->raised) put(slot, made);
  }
  run_round();
  for (const Choice& choice : choices) {
    for (const Slot slot : choice.move->pulses) put(slot, never);
  }
  settle();

  std::vector<Suspicion> answers;
  for (const auto [move, made] : choices) {
    if (move->answer) answers.push_back({&*move->answer, algebra_->all({made, holds(move->answer->holds)})});
    for (const Slot slot : move->raised) put(slot, never);
  }
  std::ranges::copy(conclude(), std::back_inserter(answers));
  return answers;
}

std::vector<Suspicion> Settling::restart() {
  State fresh(state_.size(), never);
  for (const Slot slot : miter_->outside) fresh[slot] = state_[slot];
  for (const auto& [running, broken] : miter_->breaks) fresh[broken] = always;
  state_ = std::move(fresh);
  for (std::vector<Value>& window : windows_) std::ranges::fill(window, never);
  starting_ = true;
  run_every_part();
  starting_ = false;
  return conclude();
}

std::vector<Suspicion> Settling::conclude() {
  settle();
  std::vector<Suspicion> slips = suspect(miter_->slips);
  for (const auto& [running, broken] : miter_->breaks) state_[broken] = ~state_[running];
  return slips;
}

std::vector<Suspicion> Settling::suspect(std::span<const Difference> differences) {
  std::vector<Suspicion> suspicions;
  for (const Difference& difference : differences) {
    if (const Value value = holds(difference.holds); value != never) suspicions.push_back({&difference, value});
  }
  return suspicions;
}

void Settling::run_every_part() {
  for (std::size_t part = 0; part < miter_->parts.size(); ++part) stir(part);
  run_round();
}

void Settling::settle() {
  std::size_t rounds = 0;
  do {
    if (++rounds > most_rounds_to_settle) throw Restless{};
    run_round();
  } while (std::ranges::any_of(stirred_, [](std::uint64_t word) { return word != 0; }));
}

void Settling::run_round() {
  for (std::size_t word = 0; word < stirred_.size(); ++word) {
    // A part that is stirred by itself or by a later one waits for the next round.
    for (std::uint64_t ahead = always; (stirred_[word] & ahead) != 0;) {
      const auto bit = static_cast<std::size_t>(std::countr_zero(stirred_[word] & ahead));
      stirred_[word] &= ~lane_bit(bit);
      ahead = (always << 1U) << bit;
      run((word * 64) + bit);
    }
  }
  for (const auto& [variable, heard] : miter_->broadcasts) {
    const Value value = state_[variable];
    if (state_[heard] != value) revise(heard, value);
  }
}

void Settling::run(std::size_t index) {
  const Part& part = miter_->parts[index];
  switch (part.kind) {
    case Part::Kind::wire: revise(part.outputs.front(), holds(part.inputs.front())); break;
    case Part::Kind::delay: run_delay(index); break;
    case Part::Kind::machine: run_machine(index); break;
  }
}

void Settling::run_delay(std::size_t index) {
  const Part& part = miter_->parts[index];
  std::vector<Value>& window = windows_[index];
  std::shift_left(window.begin(), window.end(), 1);
  window.back() = holds(part.inputs.front());
  revise(part.outputs.front(), algebra_->all_of(window));
  if (std::ranges::adjacent_find(window, std::not_equal_to{}) != window.end()) stir(index);
}

// A state is given by the transitions that enter and leave it, so one that none touches keeps its very value.
void Settling::run_machine(std::size_t index) {
  const Part& part = miter_->parts[index];
  const auto& table = *part.table;
  if (starting_) {
    for (std::size_t state = 0; state < part.outputs.size(); ++state) {
      put(part.outputs[state], has_bit(table.front().states, state) ? always : never);
    }
  }
  pins_.assign(part.inputs.size(), std::nullopt);
  taken_.clear();
  for (std::size_t from = 0; from < table.size(); ++from) {
    const Value active = state_[part.outputs[table[from].simple_state]];
    if (active != never) take_transitions(part, from, active);
  }
  if (taken_.empty()) return;

  stir(index);
  for (std::size_t state = 0; state < part.outputs.size(); ++state) {
    Value value = state_[part.outputs[state]];
    for (const auto& [transition, taken] : taken_) {
      const bool before = has_bit(table[transition->from].states, state);
      const bool after = has_bit(table[transition->to].states, state);
      if (before != after) value = after ? algebra_->either(value, taken) : algebra_->all({value, ~taken});
    }
    revise(part.outputs[state], value);
  }
}

void Settling::take_transitions(const Part& part, std::size_t from, Value active) {
  const std::size_t first = taken_.size();
  for (const runtime::Transition& transition : (*part.table)[from].ranked) {
    for (const runtime::Cube cube : transition.guard) {
      stack_.assign(1, active);
      for (std::size_t earlier = first; earlier < taken_.size(); ++earlier) stack_.push_back(~taken_[earlier].second);
      for (runtime::InputSet left = cube.care; left != 0 && stack_.back() != never; left &= left - 1) {
        const auto input = static_cast<std::size_t>(std::countr_zero(left));
        if (!pins_[input]) pins_[input] = holds(part.inputs[input]);
        stack_.push_back(negated_if(*pins_[input], !has_bit(cube.value, input)));
      }
      if (const Value taken = algebra_->event(stack_); taken != never) taken_.emplace_back(&transition, taken);
    }
  }
  stack_.clear();
}

}  // namespace tappet::verify::equivalence
