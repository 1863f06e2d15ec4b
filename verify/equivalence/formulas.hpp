#pragma once

// Values as formulas over an unknown state, of which some things are assumed.
//
// Unrolled blindly, one stimulus would seem to change the whole station in every round, for ever. So whenever a
// transition seems possible or a variable seems to change, that is put to the SAT solver at once, and what cannot
// happen is left out. Each formula carries its values in some examples, which answer most such questions for nothing.
// Examples only ever show that something can happen. That it cannot is always the solver's word.

#include <array>
#include <chrono>
#include <memory>
#include <optional>
#include <unordered_map>

#include "verify/equivalence/algebra.hpp"

namespace CaDiCaL {  // NOLINT(readability-identifier-naming)
class Solver;
}

namespace tappet::verify::equivalence {

struct OutOfTime {};

class Formulas final : public Algebra {
 public:
  static constexpr std::size_t given_words = 32;
  /// A value in the examples that the caller gives, which must satisfy all that is assumed.
  using Signature = std::array<Value, given_words>;

  struct Example {
    std::size_t word = 0;
    std::size_t lane = 0;
  };

  /// Any question throws OutOfTime once this thread has spent that much processor time on these formulas.
  explicit Formulas(std::chrono::seconds limit);
  ~Formulas() override;

  [[nodiscard]] Value unknown(const Signature& signature);
  void assume_any_of(std::span<const Value> values);

  Value all_of(std::span<const Value> values) override;
  Value event(std::span<const Value> values) override;
  Value revise(Value was, Value now) override;

  /// Empty if it is proved that they never hold together.
  [[nodiscard]] std::optional<Example> example_of(std::span<const Value> values);
  [[nodiscard]] bool holds(Value value, Example example) const;

  /// What is assumed is no contradiction, from which anything would follow.
  [[nodiscard]] bool consistent() { return satisfiable({}); }
  /// Takes it as given that they never hold together, and remembers so.
  void rule_out(std::span<const Value> values);

 private:
  class Clock;
  using Terms = std::vector<Value>;
  struct Hash {
    std::size_t operator()(std::span<const Value> values) const;
  };
  struct Node {
    const Terms* terms = nullptr;  ///< Null for an unknown.
    int variable = 0;              ///< In the solver, once a question has needed it.
    std::optional<Value> stands_for;
  };

  [[nodiscard]] std::optional<Value> normalise(std::span<const Value> values);
  [[nodiscard]] Value gate();
  [[nodiscard]] Value word_of(Value value, std::size_t word) const;
  [[nodiscard]] std::size_t words() const { return given_words + found_.size(); }
  [[nodiscard]] std::optional<Example> known_example_of(std::span<const Value> values) const;
  [[nodiscard]] bool look_alike(Value one, Value other) const;
  [[nodiscard]] bool equal(Value one, Value other);
  [[nodiscard]] Value representative(Value value);
  [[nodiscard]] int literal(Value value);
  void add_clause(std::span<const Value> values, bool negated);
  [[nodiscard]] bool satisfiable(std::span<const Value> values);
  void keep_example();

  std::unique_ptr<Clock> clock_;
  std::unique_ptr<CaDiCaL::Solver> solver_;
  std::vector<Node> nodes_;  ///< A value is the index of its node, or the complement of that. Node 0 is `never`.
  std::vector<Signature> signatures_;
  std::vector<std::vector<Value>> found_;  ///< The solver's examples: for each word, its value at each node.
  std::size_t examples_found_ = 0;
  std::unordered_map<Terms, Value, Hash> gates_;
  std::unordered_map<std::size_t, std::vector<Value>> by_signature_;
  Terms terms_;
  int variables_ = 0;
};

}  // namespace tappet::verify::equivalence
