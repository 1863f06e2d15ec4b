#pragma once

// The models are run by one piece of code on two kinds of value: 64 plain runs side by side, to learn an invariant, and
// formulas that stand for every run at once, to prove it.

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

namespace tappet::verify::equivalence {

/// A truth value, to which an algebra gives its meaning. In each, `~` negates it.
using Value = std::uint64_t;
constexpr Value never = 0;
constexpr Value always = ~never;

[[nodiscard]] constexpr Value negated_if(Value value, bool negate) { return negate ? ~value : value; }

class Algebra {
 public:
  Algebra() = default;
  Algebra(const Algebra&) = delete;
  Algebra& operator=(const Algebra&) = delete;
  virtual ~Algebra() = default;

  [[nodiscard]] virtual Value all_of(std::span<const Value> values) = 0;
  /// As all_of, but exactly `never` if they cannot hold together.
  [[nodiscard]] virtual Value event(std::span<const Value> values) = 0;
  /// A value equal to `now`, and exactly `was` if those two are equal.
  [[nodiscard]] virtual Value revise(Value was, Value now) = 0;

  [[nodiscard]] Value all(std::initializer_list<Value> values) { return all_of({values.begin(), values.size()}); }
  [[nodiscard]] Value either(Value one, Value other) { return ~all({~one, ~other}); }
};

/// Each bit of a value is a run of its own.
class Lanes final : public Algebra {
 public:
  static constexpr unsigned count = 64;

  Value all_of(std::span<const Value> values) override {
    Value all = always;
    for (const Value value : values) all &= value;
    return all;
  }
  Value event(std::span<const Value> values) override { return all_of(values); }
  Value revise(Value /*was*/, Value now) override { return now; }
};

[[nodiscard]] constexpr Value lane_bit(std::size_t lane) { return Value{1} << lane; }

}  // namespace tappet::verify::equivalence
