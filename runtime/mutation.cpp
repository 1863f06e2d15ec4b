#include "runtime/mutation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/picture.hpp"

namespace tappet::runtime {
namespace {

void add_required(const Conditions& conditions, Term term, bool required, std::vector<Term>& found) {
  if (!term.is_gate()) {
    if (required && std::ranges::find(found, term) == found.end()) found.push_back(term);
    return;
  }
  for (const Term part : conditions.terms(term.gate())) {
    add_required(conditions, part.negated_if(term.negated()), !term.negated(), found);
  }
}

Term without(Conditions& conditions, Term term, bool required, Term dropped) {
  if (!term.is_gate()) return required && term == dropped ? Term::always() : term;
  const auto originals = conditions.terms(term.gate());
  std::vector<Term> parts(originals.begin(), originals.end());
  for (Term& part : parts) part = without(conditions, part.negated_if(term.negated()), !term.negated(), dropped);
  return term.negated() ? conditions.any_of(parts) : conditions.all_of(parts);
}

}  // namespace

std::vector<Mutation> mutations_of(const Model& model, CellId cell) {
  std::vector<Mutation> mutations;
  for (std::size_t input = 0; input < model.cells[cell].inputs.size(); ++input) {
    std::vector<Term> terms;
    add_required(model.conditions, model.cells[cell].inputs[input], true, terms);
    for (const Term term : terms) mutations.push_back({cell, input, term});
  }
  return mutations;
}

void apply(const Mutation& mutation, Model& model) {
  Term& input = model.cells[mutation.cell].inputs[mutation.input];
  input = without(model.conditions, input, true, mutation.term);
}

std::string describe(const Model& model, const Mutation& mutation) {
  const Chart* chart = model.cells[mutation.cell].chart;
  const std::string input = chart != nullptr ? fmt::format(", input {}", chart->inputs[mutation.input]) : "";
  return fmt::format("{}{}, without: {}", name_of(model, mutation.cell), input, describe(model, mutation.term));
}

}  // namespace tappet::runtime
