#include "runtime/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "base/error.hpp"
#include "runtime/legend.hpp"

namespace tappet::runtime {
namespace {

std::vector<Term> terms_of(std::span<const Condition> conditions) {
  std::vector<Term> terms;
  for (const Condition condition : conditions) terms.push_back(condition.term());
  return terms;
}

[[noreturn]] void miswired(const Model& model, VariableId id, std::string_view fault) {
  const Variable& variable = model.variables[id];
  throw BrokenInvariant(fmt::format("\"{}\" of {} {}", variable.name, model.objects[variable.object].id, fault),
                        std::source_location::current());
}

}  // namespace

Term Condition::term() const {
  ensure(conditions_ != nullptr, "a condition is set before it is used");
  return term_;
}

VariableId Condition::variable() const {
  ensure(!term().is_gate() && !term_.negated(), "this condition is a plain variable");
  return term_.variable();
}

Condition operator!(Condition condition) {
  const Term negated = !condition.term();
  return {*condition.conditions_, negated};
}

Condition operator&&(Condition left, Condition right) {
  const std::array both{left.term(), right.term()};
  return {*left.conditions_, left.conditions_->all_of(both)};
}

Condition operator||(Condition left, Condition right) { return !(!left && !right); }

ObjectId Wiring::add_object(const std::string& id) {
  const ObjectId object = model_.objects.add({.id = id});
  model_.objects[object].alive = wire(object, "alive", id + " is heard on the bus", constant(true)).variable();
  return object;
}

Condition Wiring::alive(ObjectId object) { return {model_.conditions, Term(model_.objects[object].alive)}; }

Condition Wiring::constant(bool value) { return {model_.conditions, value ? Term::always() : Term::never()}; }

Condition Wiring::all_of(std::span<const Condition> conditions) {
  return {model_.conditions, model_.conditions.all_of(terms_of(conditions))};
}

Condition Wiring::any_of(std::span<const Condition> conditions) {
  return {model_.conditions, model_.conditions.any_of(terms_of(conditions))};
}

Condition Wiring::input(ObjectId object, std::string name, std::string meaning) {
  const Condition variable = declare(object, std::move(name), std::move(meaning));
  is_input_[variable.variable()] = true;
  return variable;
}

Condition Wiring::declare(ObjectId object, std::string name, std::string meaning) {
  const VariableId variable = model_.variables.add({object, std::move(name), std::move(meaning)});
  model_.objects[object].variables.push_back(variable);
  is_input_.add(false);
  return {model_.conditions, Term(variable)};
}

void Wiring::define(Condition variable, Condition value) { add_cell({}, {&value, 1}, {&variable, 1}); }

Condition Wiring::wire(ObjectId object, std::string name, std::string meaning, Condition value) {
  const Condition variable = declare(object, std::move(name), std::move(meaning));
  define(variable, value);
  return variable;
}

Condition Wiring::timer(ObjectId object, std::string name, std::string meaning, Condition running, Rounds delay) {
  const Condition variable = declare(object, std::move(name), std::move(meaning));
  add_cell({.kind = CellKind::timer, .delay = delay}, {&running, 1}, {&variable, 1});
  return variable;
}

void Wiring::declare_states(ObjectId object, const std::string& name, const std::string& subject, const Chart& chart,
                            std::span<Condition> states) {
  for (std::size_t state = 0; state < states.size(); ++state) {
    std::string words(chart.states[state]);
    std::ranges::replace(words, '_', ' ');
    states[state] =
        declare(object, fmt::format("{}.{}", name, chart.states[state]), fmt::format("{} is {}", subject, words));
  }
}

void Wiring::add_cell(Cell cell, std::span<const Condition> inputs, std::span<const Condition> outputs) {
  const auto id = static_cast<CellId>(model_.cells.size());
  cell.inputs = terms_of(inputs);
  for (const Condition output : outputs) {
    const VariableId variable = output.variable();
    if (model_.variables[variable].writer || is_input_[variable]) miswired(model_, variable, "has two writers");
    model_.variables[variable].writer = id;
    cell.outputs.push_back(variable);
  }
  model_.cells.add(std::move(cell));
  model_.objects[owner_of(model_, id)].cells.push_back(id);
}

Model Wiring::finish() {
  for (const Object& object : model_.objects) {
    std::unordered_set<std::string_view> names;
    for (const VariableId id : object.variables) {
      const Variable& variable = model_.variables[id];
      if (!variable.writer && !is_input_[id]) miswired(model_, id, "has no writer");
      if (!names.insert(variable.name).second) miswired(model_, id, "is declared twice");
    }
  }
  lay_out(model_);
  return std::move(model_);
}

}  // namespace tappet::runtime
