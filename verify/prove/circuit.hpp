#pragma once

// A synchronous circuit of two-input AND gates, inverters and latches: the form that model checkers read.

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

namespace tappet::verify::prove {

class Circuit;

/// A value in each round: a constant, or a node of a circuit, possibly inverted. The default is false.
class Bit {
 public:
  Bit() = default;
  explicit Bit(bool constant) : code_(constant ? 1 : 0) {}

  Bit operator!() const { return {circuit_, code_ ^ 1U}; }
  [[nodiscard]] Bit negated_if(bool negate) const { return negate ? !*this : *this; }
  bool operator==(const Bit& other) const { return code_ == other.code_; }
  friend Bit operator&&(Bit left, Bit right);

 private:
  friend class Circuit;
  friend class Evaluator;
  Bit(Circuit* circuit, std::uint32_t code) : circuit_(circuit), code_(code) {}

  Circuit* circuit_ = nullptr;
  std::uint32_t code_ = 0;  ///< Twice the node, plus one if inverted. Node 0 is false.
};

[[nodiscard]] inline Bit operator||(Bit left, Bit right) { return !(!left && !right); }
[[nodiscard]] Bit choose(Bit condition, Bit then, Bit otherwise);
[[nodiscard]] inline Bit differ(Bit one, Bit other) { return choose(one, !other, other); }

/// The part of a circuit that one output depends on, numbered in the order in which the output meets it. So two
/// outputs that were built alike give the same bytes, whatever else their circuits hold.
struct Cone {
  std::string aiger;        ///< Binary AIGER, with one output.
  std::vector<Bit> inputs;  ///< In the file's order.
};

class Circuit {
 public:
  Circuit() : nodes_(1) {}
  Circuit(const Circuit&) = delete;
  Circuit& operator=(const Circuit&) = delete;

  /// Takes any value in each round.
  [[nodiscard]] Bit input();

  /// Holds `initial` in the first round, and then what `drive` gave it in the round before.
  [[nodiscard]] Bit latch(bool initial = false);
  void drive(Bit latch, Bit next);

  /// What `bit` was in the round before.
  [[nodiscard]] Bit earlier(Bit bit, bool initial = false);
  /// `bit` holds now, and has held for `rounds` rounds in all.
  [[nodiscard]] Bit throughout(Bit bit, std::uint32_t rounds);
  /// `set` has held at some time, and `keep` from then until now.
  [[nodiscard]] Bit since(Bit set, Bit keep);
  /// `bit` has held in every round, this one included.
  [[nodiscard]] Bit always(Bit bit) { return !since(!bit, Bit(true)); }

  [[nodiscard]] Cone cone(Bit output);

 private:
  friend Bit operator&&(Bit left, Bit right);
  friend class Evaluator;

  enum class Kind : std::uint8_t { constant, input, undriven_latch, latch, gate };
  struct Node {
    Kind kind = Kind::constant;
    std::uint32_t left = 0;  ///< Of a latch, its next value. A latch starts false.
    std::uint32_t right = 0;
  };

  Bit add(Node node);
  Bit gate(std::uint32_t left, std::uint32_t right);
  /// The nodes that `output` depends on, each gate after its operands.
  [[nodiscard]] std::vector<std::uint32_t> support_of(std::uint32_t output) const;

  std::vector<Node> nodes_;
  std::unordered_map<std::uint64_t, std::uint32_t> gates_;
};

/// Runs a finished circuit, which must outlive it. An input keeps its value until it is set again.
class Evaluator {
 public:
  explicit Evaluator(const Circuit& circuit) : circuit_(&circuit), values_(circuit.nodes_.size()) {}

  /// Does nothing to a constant.
  void set(Bit input, bool value);
  /// Works out the next round.
  void step();
  [[nodiscard]] bool operator[](Bit bit) const { return at(bit.code_) != 0; }

 private:
  [[nodiscard]] std::uint8_t at(std::uint32_t code) const {
    return static_cast<std::uint8_t>(values_[code / 2] ^ (code & 1U));
  }

  const Circuit* circuit_;
  std::vector<std::uint8_t> values_;
  std::vector<std::pair<std::uint32_t, std::uint8_t>> next_;  ///< What each latch holds in the next round.
};

}  // namespace tappet::verify::prove
