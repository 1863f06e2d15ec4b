#pragma once

// Conditions are data, so that one source can be run, explained, sliced, mutated and proved.
// There is one kind of gate, "all of these"; "any of these" is its negation over negated terms.

#include <bit>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "base/indexed.hpp"

namespace tappet::runtime {

/// Every variable is one bit, and states a positive fact. A silent object's variables all read as false.
enum class VariableId : std::uint32_t {};
enum class GateId : std::uint32_t {};

/// A variable or a gate, possibly negated. The default term never holds.
class Term {
 public:
  constexpr Term() = default;
  constexpr explicit Term(VariableId variable) : code_(static_cast<std::uint32_t>(variable) << 2U) {}
  constexpr explicit Term(GateId gate) : code_((static_cast<std::uint32_t>(gate) << 2U) | gate_bit) {}

  static constexpr Term always() { return Term(GateId{0}); }
  static constexpr Term never() { return {}; }

  [[nodiscard]] constexpr bool is_gate() const { return (code_ & gate_bit) != 0; }
  [[nodiscard]] constexpr bool negated() const { return (code_ & negation_bit) != 0; }
  [[nodiscard]] constexpr VariableId variable() const { return VariableId{code_ >> 2U}; }
  [[nodiscard]] constexpr GateId gate() const { return GateId{code_ >> 2U}; }

  constexpr Term operator!() const { return from_code(code_ ^ negation_bit); }
  [[nodiscard]] constexpr Term negated_if(bool negate) const { return negate ? !*this : *this; }
  constexpr auto operator<=>(const Term&) const = default;

  /// For storing a term in a file.
  [[nodiscard]] constexpr std::uint32_t code() const { return code_; }
  static constexpr Term from_code(std::uint32_t code) { return std::bit_cast<Term>(code); }

 private:
  static constexpr std::uint32_t negation_bit = 1;
  static constexpr std::uint32_t gate_bit = 2;
  std::uint32_t code_ = gate_bit | negation_bit;
};

/// The gates. A gate's terms name only earlier gates, and gate 0 has no terms.
class Conditions {
 public:
  /// Folds constants, repeats and nested conjunctions, and so may return one of the terms given.
  Term all_of(std::span<const Term> terms);
  Term any_of(std::span<const Term> terms);

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::span<const Term> terms(GateId gate) const {
    const std::uint32_t start = starts_[index_of(gate)];
    return std::span(terms_).subspan(start, starts_[index_of(gate) + 1] - start);
  }

  /// `value` maps a VariableId to a bool.
  template <class Value>
  [[nodiscard]] bool holds(Term term, const Value& value) const {
    if (!term.is_gate()) return value(term.variable()) != term.negated();
    const std::uint32_t end = starts_[index_of(term.gate()) + 1];
    for (std::uint32_t place = starts_[index_of(term.gate())]; place < end; ++place) {
      const Term part = terms_[place];
      if (part.is_gate() ? !holds(part, value) : value(part.variable()) == part.negated()) return term.negated();
    }
    return !term.negated();
  }

  void for_each_variable(Term term, const std::function<void(VariableId)>& visit) const;

  /// Copies a condition out of `source`, which may be this object, with each variable replaced.
  Term copy(const Conditions& source, Term term, const std::function<Term(VariableId)>& replace);

 private:
  std::vector<Term> terms_;
  std::vector<std::uint32_t> starts_{0, 0};
};

}  // namespace tappet::runtime
