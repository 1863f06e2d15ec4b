#pragma once

// Builds a Model. Objects read each other in circles, so a variable is declared first and given its writer later.
// The cells of an object run in the order in which they are given their inputs.

#include <span>
#include <string>
#include <vector>

#include "runtime/model.hpp"

namespace tappet::runtime {

/// A term while it is being wired, which lets conditions be written with &&, || and !.
class Condition {
 public:
  Condition() = default;  ///< Unset: using it is an error, so that no input of a chart can be forgotten.
  Condition(Conditions& conditions, Term term) : conditions_(&conditions), term_(term) {}

  [[nodiscard]] Term term() const;
  [[nodiscard]] VariableId variable() const;

  friend Condition operator!(Condition condition);
  friend Condition operator&&(Condition left, Condition right);
  friend Condition operator||(Condition left, Condition right);

 private:
  Conditions* conditions_ = nullptr;
  Term term_;
};

/// A machine of the chart Spec: a condition for each state.
template <class Spec>
using Instance = typename Spec::template States<Condition>;

class Wiring {
 public:
  Wiring() = default;
  Wiring(const Wiring&) = delete;
  Wiring& operator=(const Wiring&) = delete;

  ObjectId add_object(const std::string& id);
  [[nodiscard]] const std::string& id_of(ObjectId object) const { return model_.objects[object].id; }
  [[nodiscard]] bool has_object(std::string_view id) const { return find_object(model_, id).has_value(); }
  Condition alive(ObjectId object);

  /// Turns a term that was stored earlier in this wiring back into a condition.
  Condition condition(Term term) { return {model_.conditions, term}; }

  Condition constant(bool value);
  Condition all_of(std::span<const Condition> conditions);
  Condition any_of(std::span<const Condition> conditions);

  /// A variable that is written from outside the logic.
  Condition input(ObjectId object, std::string name, std::string meaning);

  Condition declare(ObjectId object, std::string name, std::string meaning);
  void define(Condition variable, Condition value);

  Condition wire(ObjectId object, std::string name, std::string meaning, Condition value);
  Condition timer(ObjectId object, std::string name, std::string meaning, Condition running, Rounds delay);

  /// Declares the variables "NAME.STATE", which mean "SUBJECT is STATE".
  template <class Spec>
  Instance<Spec> declare(ObjectId object, const std::string& name, const std::string& subject) {
    auto states = members_of<Condition>(Instance<Spec>{});
    declare_states(object, name, subject, Spec::chart(), states);
    return std::bit_cast<Instance<Spec>>(states);
  }

  template <class Spec>
  void connect(const Instance<Spec>& machine, const typename Spec::template Inputs<Condition>& inputs) {
    add_cell({.kind = CellKind::machine, .chart = &Spec::chart()}, members_of<Condition>(inputs),
             members_of<Condition>(machine));
  }

  /// Checks that each variable has exactly one writer and a name of its own. No Condition may be used afterwards.
  [[nodiscard]] Model finish();

 private:
  void declare_states(ObjectId object, const std::string& name, const std::string& subject, const Chart& chart,
                      std::span<Condition> states);
  void add_cell(Cell cell, std::span<const Condition> inputs, std::span<const Condition> outputs);

  Model model_;
  Indexed<VariableId, bool> is_input_;
};

}  // namespace tappet::runtime
