#include "verify/prove/geographic/handshakes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "statecharts/geographic/charts.hpp"

namespace tappet::verify::prove::geographic {

Handshakes::Handshakes(Survey& survey, Claims& claims) : survey_(&survey), claims_(&claims) {
  for (const statecharts::LockIndication& lock : survey.logic.locks) {
    if (lock.held.is_gate()) continue;
    if (survey.model.cells[cell_of(&lock)].chart != &statecharts::geographic::LockChart::chart()) continue;
    locks_[cell_of(&lock)] = &lock;
  }
}

void Handshakes::wire(Scope& scope, CellId machine, std::initializer_list<std::string_view> inputs) const {
  scope.cells.insert(machine);
  for (const std::string_view input : inputs) scope.pins.insert(pin(machine, input));
}

std::string Handshakes::words(Lock lock) const { return name_of(survey_->model, cell_of(lock)); }

Handshakes::Lock Handshakes::leader_of(Lock lock) const {
  for (const VariableId variable : survey_->variables_in(pin(cell_of(lock), "spent"))) {
    const auto found = locks_.find(survey_->writer(variable));
    if (found != locks_.end() && found->first < cell_of(lock)) return found->second;
  }
  return nullptr;
}

std::vector<CellId> Handshakes::timers_of(Lock lock) const {
  return leader_of(lock) == nullptr ? timers_in(pin(cell_of(lock), "spent")) : std::vector<CellId>{};
}

std::vector<CellId> Handshakes::timers_in(Pin pin) const {
  std::vector<CellId> timers;
  for (const VariableId variable : survey_->variables_in(pin)) {
    const CellId writer = survey_->writer(variable);
    if (survey_->model.cells[writer].kind == runtime::CellKind::timer) timers.push_back(writer);
  }
  return timers;
}

bool Handshakes::yields_to(Lock lock, Lock rival) const {
  return std::ranges::any_of(survey_->variables_in(pin(cell_of(lock), "grantable")), [&](VariableId verdict) {
    return std::ranges::count(survey_->variables_in(Pin{survey_->writer(verdict), 0}), rival->held.variable()) > 0;
  });
}

Fact Handshakes::stands(Lock lock) const {
  return [locked = state(cell_of(lock), "locked"), held = lock->held.variable()](Observer& at) {
    const Bit set = at.value(locked);
    return at.circuit().since(set, at.value(held));
  };
}

Scope Handshakes::pair_scope(Lock lock) const {
  Scope scope;
  const CellId route = survey_->chart_of(lock->route);
  wire(scope, route, {"ready", "granted", "proved", "drained"});
  for (const CellId timer : timers_in(pin(route, "drained"))) scope.keep(survey_->model, timer);
  wire(scope, cell_of(lock), {"asked", "withdrawn", "idle"});
  return scope;
}

Scope Handshakes::handshake_scope(Lock lock) const {
  Scope scope = pair_scope(lock);
  wire(scope, cell_of(lock), {"confirmed", "spent"});
  for (const CellId timer : timers_of(lock)) scope.keep(survey_->model, timer);
  if (leader_of(lock) != nullptr) {
    scope.unread = {state(survey_->chart_of(lock->route), "sweeping"), state(cell_of(lock), "assumed")};
  }
  return scope;
}

ClaimId Handshakes::succession(Lock lock) {
  if (const auto found = successions_.find(lock); found != successions_.end()) return found->second;
  const Lock leader = leader_of(lock);
  const auto broken = [reader = owner_of(survey_->model, cell_of(lock)), granted = state(cell_of(leader), "granted"),
                       locked = state(cell_of(leader), "locked"), free = state(cell_of(leader), "free"),
                       withdrawing = state(survey_->chart_of(lock->route), "withdrawing"),
                       stands = stands(leader)](Observer& at) {
    const Bit same_attempt = !at.value(withdrawing);
    const Bit led = at.circuit().since(at.seen(reader, granted) || at.seen(reader, locked), same_attempt);
    return at.circuit().since(led && at.seen(reader, free), same_attempt) && stands(at);
  };
  return successions_[lock] = claims_->add(
             {Standing::lemma,
              "succession",
              fmt::format("{} does not stand once {} has seen it granted and then free", words(leader), words(lock)),
              broken,
              {pair_scope(leader)}});
}

ClaimId Handshakes::handshake(Lock lock) {
  if (const auto found = handshakes_.find(lock); found != handshakes_.end()) return found->second;
  Argument argument{handshake_scope(lock)};
  if (const Lock leader = leader_of(lock)) argument.uses = {handshake(leader), succession(lock)};
  return handshakes_[lock] = claims_->add({Standing::lemma, "handshake", words(lock) + " stands while its route is set",
                                           [set = survey_->is_set(lock->route), stands = stands(lock)](Observer& at) {
                                             return set(at) && !stands(at);
                                           },
                                           std::move(argument)});
}

ClaimId Handshakes::exclusion(Lock one, Lock other) {
  Scope scope;
  for (const Lock lock : {one, other}) {
    wire(scope, cell_of(lock), {"grantable"});
    for (const VariableId verdict : survey_->variables_in(pin(cell_of(lock), "grantable"))) {
      scope.keep(survey_->model, survey_->writer(verdict));
    }
  }
  return claims_->add({Standing::lemma,
                       "exclusion",
                       fmt::format("{} and {} never both stand", words(one), words(other)),
                       [first = stands(one), second = stands(other)](Observer& at) { return first(at) && second(at); },
                       {scope}});
}

ClaimId Handshakes::stillness(Lock lock) {
  if (const auto found = stillnesses_.find(lock); found != stillnesses_.end()) return found->second;
  const Device device = lock->device;
  Scope scope;
  wire(scope, cell_of(lock), {"confirmed"});
  scope.unread = {state(cell_of(lock), "granted")};
  if (const auto open = survey_->line(device, Line::open_road)) {
    wire(scope, survey_->writer(*open), {"unused"});
  } else {
    const CellId machine = survey_->writer(survey_->line(device, Line::drive_normal).value());
    wire(scope, machine, {"to_normal", "to_reverse"});
    const VariableId movable = find_variable(survey_->model, owner_of(survey_->model, machine), "movable").value();
    scope.keep(survey_->model, survey_->writer(movable));
    scope.unread.insert(state(machine, "moving"));
  }
  return stillnesses_[lock] =
             claims_->add({Standing::lemma,
                           "stillness",
                           fmt::format("{} is not driven while {} stands", survey_->words(device), words(lock)),
                           [stands = stands(lock), driven = survey_->is_driven(device)](Observer& at) {
                             return stands(at) && driven(at);
                           },
                           {scope}});
}

Argument Handshakes::never_both_set(RouteId one, RouteId other) {
  // The sections of the paths come first, and their handshakes are the ones most often needed anyway.
  for (const Lock ours : survey_->locks(one)) {
    for (const Lock theirs : survey_->locks(other, ours->device)) {
      if (!yields_to(ours, theirs) || !yields_to(theirs, ours)) continue;
      return {.uses = {handshake(ours), handshake(theirs), exclusion(ours, theirs)}};
    }
  }
  return {};
}

Argument Handshakes::undriven_while_set(RouteId route, Device device) {
  const std::vector<Lock> locks = survey_->locks(route, device);
  if (locks.empty()) return {};
  return {.uses = {handshake(locks.front()), stillness(locks.front())}};
}

}  // namespace tappet::verify::prove::geographic
