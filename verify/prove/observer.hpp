#pragma once

// What a claim may speak of. A claim is written once against this class, and so means the same in a proof, in a search
// and in a replay on the real charts.
//
// The class itself knows nothing of the logic: it answers each question with a free input, and remembers the question.

#include <map>
#include <string>
#include <utility>

#include "runtime/model.hpp"
#include "verify/prove/circuit.hpp"

namespace tappet::verify::prove {

using runtime::CellId;
using runtime::ObjectId;
using runtime::Term;
using runtime::VariableId;

/// One input of one cell.
struct Pin {
  CellId cell{};
  std::size_t index = 0;
  auto operator<=>(const Pin&) const = default;
};

/// The questions that were left open, and the input that answers each.
struct Unknowns {
  std::map<VariableId, Bit> values;
  std::map<std::pair<ObjectId, VariableId>, Bit> views;
  std::map<Pin, Bit> pins;
  std::map<ObjectId, Bit> pauses;
  std::map<std::string, Bit> train_facts;
};

class Observer {
 public:
  /// Both must outlive the observer.
  Observer(Circuit& circuit, const runtime::Model& model) : circuit_(&circuit), model_(&model) {}
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  /// At the end of this round, in its own object.
  virtual Bit value(VariableId variable) { return open(unknowns_.values, variable); }
  /// As another object knows it in this round.
  virtual Bit view(ObjectId reader, VariableId variable) { return open(unknowns_.views, {reader, variable}); }
  /// As the cell is given it, if its object steps.
  virtual Bit pin(Pin pin) { return open(unknowns_.pins, pin); }
  /// The object runs in this round. One that does not is dead or frozen, and keeps its variables.
  virtual Bit steps(ObjectId object) { return !open(unknowns_.pauses, object); }
  /// Where a train is. The logic cannot read this, and only premises tie it to anything.
  Bit train(const std::string& fact) { return open(unknowns_.train_facts, fact); }

  /// A condition over values.
  Bit holds(Term term) {
    if (!term.is_gate()) return value(term.variable()).negated_if(term.negated());
    Bit all(true);
    for (const Term part : model_->conditions.terms(term.gate())) all = all && holds(part);
    return all.negated_if(term.negated());
  }
  /// As a cell of the reader finds it, if it runs after the variable's writer.
  Bit seen(ObjectId reader, VariableId variable) {
    return model_->variables[variable].object == reader ? value(variable) : view(reader, variable);
  }
  /// The variable is true in an object that is running.
  Bit live(VariableId variable) { return steps(model_->variables[variable].object) && value(variable); }

  [[nodiscard]] Circuit& circuit() const { return *circuit_; }
  [[nodiscard]] const runtime::Model& model() const { return *model_; }
  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }

 protected:
  template <class Key>
  Bit open(std::map<Key, Bit>& questions, const Key& question) {
    const auto [found, is_new] = questions.try_emplace(question);
    if (is_new) found->second = circuit_->input();
    return found->second;
  }

 private:
  Circuit* circuit_;
  const runtime::Model* model_;
  Unknowns unknowns_;
};

}  // namespace tappet::verify::prove
