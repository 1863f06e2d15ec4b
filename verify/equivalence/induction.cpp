#include "verify/equivalence/induction.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/random.hpp"
#include "verify/equivalence/settling.hpp"

namespace tappet::verify::equivalence {
namespace {

/// Takes it as given that nothing happens. Running every part in this algebra assumes that the state is settled.
class Stillness final : public Algebra {
 public:
  explicit Stillness(Formulas& formulas) : formulas_(&formulas) {}

  Value all_of(std::span<const Value> values) override { return formulas_->all_of(values); }
  Value event(std::span<const Value> values) override {
    if (std::ranges::count(values, never) == 0) formulas_->rule_out(values);
    return never;
  }
  Value revise(Value was, Value now) override {
    if (was != now) {
      formulas_->rule_out(std::array{was, ~now});
      formulas_->rule_out(std::array{~was, now});
    }
    return was;
  }

 private:
  Formulas* formulas_;
};

Value literal_in(const State& state, Term term) {
  return negated_if(term.is_gate() ? always : state[term.variable()], term.negated());
}

std::array<Value, 2> breach_of(const Lemma& lemma, const State& state) {
  return {~literal_in(state, lemma[0]), ~literal_in(state, lemma[1])};
}

State unknown_state(Formulas& formulas, const Invariant& invariant, const Samples& samples) {
  const std::vector<State>& batches = samples.batches();
  State state;
  for (const Slot slot : invariant.aliases.ids()) {
    if (invariant.aliases[slot] != Term(slot)) {
      state.add(literal_in(state, invariant.aliases[slot]));
      continue;
    }
    Formulas::Signature signature;
    for (std::size_t word = 0; word < signature.size(); ++word) {
      signature[word] = batches[batches.size() - 1 - (word * batches.size() / signature.size())][slot];
    }
    state.add(formulas.unknown(signature));
  }
  for (const Lemma& lemma : invariant.implications) formulas.rule_out(breach_of(lemma, state));
  return state;
}

/// This needs no proof: a machine starts in a configuration, and each transition leads to one.
void assume_configuration(Formulas& formulas, const Part& machine, const State& state) {
  std::vector<Value> simple_states;
  for (const auto& configuration : *machine.table) {
    const Value active = simple_states.emplace_back(state[machine.outputs[configuration.simple_state]]);
    for (std::size_t index = 0; index < machine.outputs.size() && active != never; ++index) {
      const bool within = ((configuration.states >> index) & 1U) != 0;
      formulas.rule_out(std::array{active, negated_if(state[machine.outputs[index]], within)});
    }
  }
  formulas.assume_any_of(simple_states);
}

std::vector<Choice> choices_in(const Step& step, Formulas& formulas) {
  if (step.moves.size() == 1) return {{step.moves.front()}};
  Random random(1);
  std::vector<Choice> choices;
  for (const Move* move : step.moves) {
    Formulas::Signature signature;
    for (Value& word : signature) word = random.next();
    choices.push_back({move, formulas.unknown(signature)});
  }
  return choices;
}

State plain_state(const Formulas& formulas, const State& state, Formulas::Example example) {
  State plain;
  for (const Value value : state) plain.add(formulas.holds(value, example) ? always : never);
  return plain;
}

Samples escapes_from(const Invariant& invariant, Formulas& formulas, const State& before, const State& after) {
  Samples escapes;
  std::vector<Formulas::Example> examples;
  for (const Lemma& lemma : invariant.lemmas) {
    const std::array breach = breach_of(lemma, after);
    const auto shows_it = [&](Formulas::Example example) {
      return formulas.holds(breach[0], example) && formulas.holds(breach[1], example);
    };
    if (breach == breach_of(lemma, before) || std::ranges::any_of(examples, shows_it)) continue;
    if (const auto example = formulas.example_of(breach)) {
      examples.push_back(*example);
      escapes.add(plain_state(formulas, after, *example), 0);
    }
  }
  return escapes;
}

void take_step(const Miter& miter, const Invariant& invariant, const Samples& samples, const Step& step,
               Formulas& formulas, StepResult& result) {
  const State before = unknown_state(formulas, invariant, samples);
  const std::vector<Choice> choices = choices_in(step, formulas);
  for (const Part& part : miter.parts) {
    if (part.kind == Part::Kind::machine) assume_configuration(formulas, part, before);
  }
  Stillness stillness(formulas);
  Settling(miter, stillness, before).run_every_part();

  Settling settling(miter, formulas, before);
  const std::vector<Suspicion> suspicions = step.kind == Step::Kind::look      ? settling.suspect(miter.disagreements)
                                            : step.kind == Step::Kind::restart ? settling.restart()
                                                                               : settling.play(choices);
  for (const Suspicion& suspicion : suspicions) {
    if (!formulas.example_of(std::array{suspicion.holds})) continue;
    result.doubt = suspicion.difference->words;
    return;
  }
  result.escapes = escapes_from(invariant, formulas, before, settling.state());
  ensure(formulas.consistent(), "what a step assumes can be true");
}

}  // namespace

StepResult check_step(const Miter& miter, const Invariant& invariant, const Samples& samples, const Step& step,
                      std::chrono::seconds limit) {
  Formulas formulas(limit);
  StepResult result;
  try {
    take_step(miter, invariant, samples, step, formulas, result);
  } catch (const OutOfTime&) {
    result.doubt = "it was not decided within the time limit";
  } catch (const Restless&) {
    result.doubt = "the models may never settle";
  }
  return result;
}

}  // namespace tappet::verify::equivalence
