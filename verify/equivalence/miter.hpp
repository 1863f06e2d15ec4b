#pragma once

// Two models and the world around them as one synchronous machine: the real cells, with their real conditions and the
// extracted tables of their charts, on the faultless bus and the field that `compare` gives them.
//
// A railway timer does not count here. Any that is running may expire next, together with its twin in the other model.
// That allows every order that real times could give, provided that twins are in step, and so that is proved too.

#include <optional>
#include <string>
#include <vector>

#include "verify/compare/cosimulation.hpp"
#include "verify/equivalence/algebra.hpp"
#include "verify/prove/encoding.hpp"

namespace tappet::verify::equivalence {

using runtime::Term;
using Models = std::array<compare::Contender, 2>;

/// One bit of the miter: a variable of either model, or a fact about the world or a timer.
using Slot = runtime::VariableId;
using State = Indexed<Slot, Value>;

struct Part {
  enum class Kind : std::uint8_t {
    wire,
    delay,  ///< A timer that is part of settling. Its input is a slot.
    machine,
  };
  Kind kind = Kind::wire;
  std::vector<Term> inputs;
  std::vector<Slot> outputs;
  std::size_t rounds = 0;
  const std::vector<prove::ChartTables::Configuration>* table = nullptr;
};

/// Something that must not hold.
struct Difference {
  std::string words;
  Term holds;
};

/// A stimulus, as it acts on the miter.
struct Move {
  compare::Stimulus stimulus;
  std::string words;
  std::vector<Term> levels;          ///< Made true, for good.
  std::vector<Slot> pulses;          ///< True for one round.
  std::vector<Slot> raised;          ///< True until both models have settled.
  std::optional<Difference> answer;  ///< Judged before those are lowered.
  Term apt = Term::always();         ///< It is likely to have an effect. Only random walks ask.
  Term premature;                    ///< A shorter timer is counting. Only random walks ask.
};

class Miter {
 public:
  /// Throws InputError unless the models have the same orders and field lines.
  Miter(const railway::Layout& layout, const Models& models);
  Miter(const Miter&) = delete;
  Miter& operator=(const Miter&) = delete;

  [[nodiscard]] Slot slot_of(std::size_t side, runtime::VariableId variable) const { return slots_.at(side)[variable]; }

  Duration round;
  Indexed<Slot, std::string> names;
  runtime::Conditions conditions;
  std::vector<Part> parts;  ///< In running order.
  Indexed<Slot, std::vector<std::uint32_t>> readers;

  /// A variable, and what other objects know of it: its value at the end of the last round.
  std::vector<std::pair<Slot, Slot>> broadcasts;
  /// A railway timer's input, and whether that has been false at some time since the last settled state.
  std::vector<std::pair<Slot, Slot>> breaks;
  std::vector<Slot> outside;  ///< What a restart leaves as it is.

  std::vector<Move> moves;                ///< Every stimulus but a restart.
  Move restart;                           ///< It has words only.
  std::vector<Difference> disagreements;  ///< One for each observable.
  std::vector<Difference> slips;          ///< Twin timers count towards different ends.
  std::vector<std::string> unmodelled;    ///< Inputs from the field that no move drives.

 private:
  friend class MiterBuilder;
  std::array<Indexed<runtime::VariableId, Slot>, 2> slots_;
  prove::ChartTables tables_;
};

}  // namespace tappet::verify::equivalence
