#include "nodes/desk.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::nodes {
namespace {

using statecharts::RouteId;

/// Rounds, for each round of hold: time for a few handshakes, each with frames lost both ways.
constexpr std::uint64_t patience = 8;
constexpr std::size_t most_waiting = 10'000;
constexpr std::size_t most_reasons_told = 4;

bool holds_locks_at(const statecharts::Logic& logic, const runtime::Picture& picture, RouteId route,
                    const std::set<railway::Device>& devices) {
  return std::ranges::any_of(logic.locks, [&](const statecharts::LockIndication& lock) {
    return lock.route == route && devices.contains(lock.device) && picture.holds(lock.held);
  });
}

/// The conditions that keep a route from being set, led by what a signaller would name first.
std::vector<std::string> objections_to(const statecharts::Logic& logic, const runtime::Picture& picture,
                                       RouteId route) {
  const std::vector<std::string> conditions = picture.why_not(logic.route_indications[route].feasible);
  if (conditions.empty()) return {};
  std::set<railway::Device> needed;
  for (const statecharts::LockIndication& lock : logic.locks) {
    if (lock.route == route) needed.insert(lock.device);
  }
  std::vector<std::string> reasons;
  for (const RouteId other : logic.routes[route].conflicts) {
    if (holds_locks_at(logic, picture, other, needed))
      reasons.push_back("it conflicts with route " + logic.routes[other].id);
  }
  reasons.insert(reasons.end(), conditions.begin(), conditions.end());
  // A conflict passes by itself, and a silent object does not.
  std::ranges::stable_partition(reasons, [](const std::string& reason) { return reason.ends_with(" is silent"); });
  return reasons;
}

std::vector<std::string> route_refusal(const statecharts::Logic& logic, const runtime::Picture& picture, Verb verb,
                                       RouteId id) {
  const statecharts::RouteIndications& route = logic.route_indications[id];
  const bool requested = picture.holds(route.setting) || picture.holds(route.proceed);
  const bool stopped = picture.holds(route.stopped);
  const bool releasing = picture.holds(route.releasing);
  if (!requested && !stopped && !releasing && !picture.holds(route.idle)) {
    return {"its signal has restarted, and waits for the release time or to be told that all trains stand"};
  }
  if (verb == Verb::cancel) return {releasing ? "a train has entered it, or it is being released" : "it is not set"};
  if (verb == Verb::confirm_release) return {"no release is waiting to be confirmed"};
  if (verb == Verb::release) {
    if (picture.holds(route.idle) || picture.holds(route.setting)) return {"it holds no locks for a train"};
    return {
        "it is being released already, which needs its signal proved at stop, and each section vacant or word that all "
        "trains stand"};
  }
  if (requested) return {"it has been requested already"};
  if (releasing) return {"it has not yet been released"};
  std::vector<std::string> reasons = objections_to(logic, picture, id);
  if (reasons.empty()) reasons = picture.why_not(stopped ? route.proved : route.settable);
  if (stopped) reasons.insert(reasons.begin(), "it cannot clear again as it is, and may need cancelling first");
  return reasons;
}

}  // namespace

std::string describe(const railway::Layout& layout, const statecharts::Logic& logic, const Outcome& outcome) {
  const std::string order = statecharts::words_for(layout, logic.routes, outcome.order);
  if (outcome.result == Result::done) {
    if (outcome.order.verb != Verb::set) return "accepted: " + order;
    return fmt::format("route {} is set", logic.routes[std::get<RouteId>(outcome.order.target)].id);
  }
  std::vector<std::string> told = outcome.reasons;
  if (told.size() > most_reasons_told) {
    told.resize(most_reasons_told - 1);
    told.push_back(fmt::format("and {} more", outcome.reasons.size() - told.size()));
  }
  return fmt::format("cannot {}: {}", order, joined(told, "; "));
}

Desk::Desk(const statecharts::Logic& logic, const statecharts::Source& source)
    : logic_(&logic), source_(&source), image_(logic.model.objects[source.object].image_size) {
  write(logic.model.objects[source.object].alive, true);
}

CommandNumber Desk::give(const Order& order, runtime::Term cue) {
  const auto line = source_->commands.find(order);
  const bool possible = line != source_->commands.end() && commands_.size() < most_waiting;
  commands_.push_back({{CommandNumber{++given_}, order}, possible ? &line->second : nullptr, cue});
  return commands_.back().outcome.number;
}

bool Desk::pending(const Order& order) const {
  return std::ranges::any_of(commands_, [&](const Command& command) { return command.outcome.order == order; });
}

void Desk::set_bar(railway::Device device, bool barred) { mark(bars_, device, barred); }

void Desk::force(railway::Device device, bool forced) { mark(forced_, device, forced); }

void Desk::mark(std::set<railway::Device>& marked, railway::Device device, bool value) {
  const runtime::VariableId line = source_->bars.at(device);
  if (value) {
    marked.insert(device);
  } else {
    marked.erase(device);
  }
  write(line, bars_.contains(device) || forced_.contains(device));
}

void Desk::step(const runtime::Picture& picture, std::uint64_t missed) {
  outcomes_.clear();
  if (commands_.empty()) return;

  std::set<decltype(Order::target)> engaged;
  std::vector<Command> left;
  for (Command& command : commands_) {
    command.age += 1 + missed;
    if (advance(command, !engaged.contains(command.outcome.order.target), picture)) {
      outcomes_.push_back(std::move(command.outcome));
      continue;
    }
    if (command.stage != Stage::setting) engaged.insert(command.outcome.order.target);
    left.push_back(std::move(command));
  }
  commands_ = std::move(left);
}

void Desk::forget_commands() {
  for (const auto& [order, line] : source_->commands) write(line.raised, false);
  commands_.clear();
  outcomes_.clear();
}

void Desk::write(runtime::VariableId variable, bool value) {
  const runtime::Model& model = logic_->model;
  runtime::set_bit(image_, model.variables[variable].bit - (model.objects[source_->object].image_start * 8), value);
}

bool Desk::advance(Command& command, bool first_for_target, const runtime::Picture& picture) {
  if (command.line == nullptr) {
    command.outcome.result = Result::refused;
    const auto* route = std::get_if<RouteId>(&command.outcome.order.target);
    const bool automatic = route != nullptr && logic_->route_indications[*route].automatic;
    command.outcome.reasons = {automatic ? "its signal is worked by the line" : "this desk cannot give that order now"};
    return true;
  }
  if (command.cue != runtime::Term::always()) {
    if (!picture.holds(command.cue) && command.age <= patience * index_of(logic_->timing.reaction_rounds()))
      return false;
    command.cue = runtime::Term::always();
    command.age = 0;
  }
  if (command.stage == Stage::setting) return follow_setting(command, picture);
  if (command.stage == Stage::raised && picture.holds(command.line->acknowledged)) return answered(command, picture);

  if (command.age > patience * (logic_->timing.hold + 1)) {
    if (command.stage == Stage::raised) write(command.line->raised, false);
    command.outcome.result = Result::expired;
    command.outcome.reasons =
        picture.why_not(command.stage == Stage::raised ? command.line->acknowledged : command.line->armed);
    if (command.outcome.reasons.empty()) command.outcome.reasons = {"earlier orders took too long"};
    return true;
  }
  if (command.stage == Stage::queued && first_for_target && picture.holds(command.line->armed)) {
    write(command.line->raised, true);
    command.stage = Stage::raised;
  }
  return false;
}

bool Desk::answered(Command& command, const runtime::Picture& picture) {
  write(command.line->raised, false);
  if (!picture.holds(command.line->accepted)) {
    command.outcome.result = Result::refused;
    command.outcome.reasons = refusal(command, picture);
    return true;
  }
  command.stage = Stage::setting;
  return command.outcome.order.verb != Verb::set || follow_setting(command, picture);
}

bool Desk::follow_setting(Command& command, const runtime::Picture& picture) const {
  const RouteId id = std::get<RouteId>(command.outcome.order.target);
  const statecharts::RouteIndications& route = logic_->route_indications[id];
  std::vector<std::string>& reasons = command.outcome.reasons;
  if (picture.holds(route.proceed) || picture.holds(route.stopped)) {
    reasons.clear();
    return true;
  }
  // The objection may be gone by the time that the request is seen to have failed.
  if (!picture.holds(route.feasible)) reasons = objections_to(*logic_, picture, id);
  if (picture.holds(route.setting)) return false;

  command.outcome.result = Result::refused;
  if (reasons.empty() && picture.silent(route.owner)) reasons = picture.why_not(route.setting);
  if (reasons.empty()) reasons = {"it was cancelled, or its locks did not all answer in time"};
  return true;
}

std::vector<std::string> Desk::refusal(const Command& command, const runtime::Picture& picture) const {
  const Order& order = command.outcome.order;
  if (!command.line->refusal.empty()) return {std::string(command.line->refusal)};
  if (order.verb == Verb::confirm_standing) return {"it is not waiting for that, or is not proved at stop"};
  const auto* id = std::get_if<RouteId>(&order.target);
  std::vector<std::string> reasons =
      id != nullptr ? route_refusal(*logic_, picture, order.verb, *id) : picture.why_not(command.line->permitted);
  if (reasons.empty()) reasons = {"a condition was false for a moment; ask again"};
  return reasons;
}

}  // namespace tappet::nodes
