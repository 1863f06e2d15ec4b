#include "verify/prove/signal_box/meetings.hpp"

#include <fmt/core.h>

namespace tappet::verify::prove::signal_box {

ClaimId Meetings::lemma(const char* rule, const std::string& sentence, Fact broken, Argument argument) {
  const auto [found, is_new] = lemmas_.try_emplace(sentence);
  if (is_new) found->second = claims_->add({Standing::lemma, rule, sentence, std::move(broken), std::move(argument)});
  return found->second;
}

CellId Meetings::pass_of(RouteId route) const {
  return survey_->writer(survey_->locks(route).front()->held.variable());
}

Fact Meetings::outstanding(RouteId route) const {
  const CellId node = survey_->chart_of(route);
  return [proceed = survey_->state(node, "proceed"), withdrawing = survey_->state(node, "withdrawing")](Observer& at) {
    const Bit set = at.value(proceed);
    return at.circuit().since(set, set || !at.value(withdrawing));
  };
}

Fact Meetings::stands(RouteId route) const {
  const CellId pass = pass_of(route);
  return [granted = survey_->state(pass, "granted"), out = survey_->state(pass, "out")](Observer& at) {
    const Bit set = at.value(granted);
    return at.circuit().since(set, at.value(out));
  };
}

Scope Meetings::meeting_scope(RouteId route) const {
  const CellId node = survey_->chart_of(route);
  const CellId pass = pass_of(route);
  Scope scope{.cells = {node, pass}};
  for (const char* input : {"ready", "proved", "drained"}) scope.pins.insert(survey_->pin(node, input));
  for (const char* input : {"asked", "withdrawn", "idle"}) scope.pins.insert(survey_->pin(pass, input));
  for (const VariableId rest : survey_->variables_in(survey_->pin(node, "drained"))) {
    scope.keep(survey_->model, survey_->writer(rest));
  }
  return scope;
}

Scope Meetings::granting_scope(RouteId route) const {
  const Pin grantable = survey_->pin(pass_of(route), "grantable");
  Scope scope{{grantable.cell}, {grantable}};
  for (const VariableId verdict : survey_->variables_in(grantable))
    scope.keep(survey_->model, survey_->writer(verdict));
  return scope;
}

ClaimId Meetings::rendezvous(RouteId route) {
  return lemma("rendezvous",
               fmt::format("the pass for route {} stands while it is outstanding", survey_->routes[route].id),
               [outstanding = outstanding(route), stands = stands(route)](Observer& at) {
                 return outstanding(at) && !stands(at);
               },
               {meeting_scope(route)});
}

ClaimId Meetings::vouching(RouteId route) {
  const Pin vouched = survey_->pin(survey_->chart_of(route), "vouched");
  Argument argument{meeting_scope(route), {rendezvous(route)}};
  argument.scope.pins.insert(vouched);
  return lemma(
      "vouching", fmt::format("the box does not vouch for route {} while it is outstanding", survey_->routes[route].id),
      [outstanding = outstanding(route), vouched, node = survey_->logic.route_indications[route].owner](Observer& at) {
        return at.circuit().earlier(outstanding(at)) && at.steps(node) && at.pin(vouched);
      },
      std::move(argument));
}

ClaimId Meetings::synchronizer(RouteId one, RouteId other) {
  if (other < one) std::swap(one, other);
  Scope scope = granting_scope(one);
  scope.add(granting_scope(other));
  return lemma("synchronizer",
               fmt::format("the passes for routes {} and {} never both stand", survey_->routes[one].id,
                           survey_->routes[other].id),
               [first = stands(one), second = stands(other)](Observer& at) { return first(at) && second(at); },
               {scope});
}

std::vector<ClaimId> Meetings::apart(RouteId one, RouteId other) {
  return {rendezvous(one), rendezvous(other), synchronizer(one, other)};
}

ClaimId Meetings::stillness(RouteId route, railway::PointId point) {
  const CellId machine = survey_->writer(survey_->line(point, Line::drive_normal).value());
  const ObjectId object = owner_of(survey_->model, machine);
  Argument argument{meeting_scope(route), {rendezvous(route)}};
  argument.scope.cells.insert(machine);
  for (const char* input : {"to_normal", "to_reverse"}) argument.scope.pins.insert(survey_->pin(machine, input));
  for (const std::string& wire : {std::string("movable"), "locked for " + survey_->routes[route].id}) {
    if (const auto variable = find_variable(survey_->model, object, wire)) {
      argument.scope.keep(survey_->model, survey_->writer(*variable));
    }
  }
  return lemma(
      "stillness",
      fmt::format("{} is not driven while route {} is outstanding", survey_->words(point), survey_->routes[route].id),
      [outstanding = outstanding(route), driven = survey_->is_driven(point)](Observer& at) {
        return outstanding(at) && driven(at);
      },
      std::move(argument));
}

}  // namespace tappet::verify::prove::signal_box
