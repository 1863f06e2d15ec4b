#include "runtime/conditions.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tappet::runtime {

Term Conditions::all_of(std::span<const Term> parts) {
  std::vector<Term> flat;
  const auto add = [&](Term term) {
    if (std::ranges::find(flat, term) == flat.end()) flat.push_back(term);
  };
  for (const Term part : parts) {
    ensure(!part.is_gate() || index_of(part.gate()) < size(), "a gate names only earlier gates");
    if (part == Term::never()) return Term::never();
    if (part.is_gate() && !part.negated()) {
      std::ranges::for_each(terms(part.gate()), add);
    } else {
      add(part);
    }
  }
  if (flat.empty()) return Term::always();
  if (flat.size() == 1) return flat.front();
  terms_.insert(terms_.end(), flat.begin(), flat.end());
  starts_.push_back(static_cast<std::uint32_t>(terms_.size()));
  return Term(static_cast<GateId>(size() - 1));
}

Term Conditions::any_of(std::span<const Term> parts) {
  std::vector<Term> negated(parts.begin(), parts.end());
  for (Term& part : negated) part = !part;
  return !all_of(negated);
}

void Conditions::for_each_variable(Term term, const std::function<void(VariableId)>& visit) const {
  if (!term.is_gate()) {
    visit(term.variable());
    return;
  }
  for (const Term part : terms(term.gate())) for_each_variable(part, visit);
}

Term Conditions::copy(const Conditions& source, Term term, const std::function<Term(VariableId)>& replace) {
  if (!term.is_gate()) return replace(term.variable()).negated_if(term.negated());
  const auto originals = source.terms(term.gate());
  std::vector<Term> parts(originals.begin(), originals.end());
  for (Term& part : parts) part = copy(source, part, replace);
  return all_of(parts).negated_if(term.negated());
}

}  // namespace tappet::runtime
