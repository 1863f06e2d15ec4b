#include "railway/traffic/banker.hpp"

#include <algorithm>
#include <utility>

namespace tappet::railway {
namespace {

/// Beyond one step for each berth, how many a check takes before it asks about no further train.
constexpr std::size_t spare_steps = 2048;

std::size_t pop(std::vector<std::size_t>& stack) {
  const std::size_t top = stack.back();
  stack.pop_back();
  return top;
}

}  // namespace

Banker::Banker(std::shared_ptr<const Plan> plan)
    : plan_(std::move(plan)), obstacles_(plan_->routes().size()), marks_(plan_->berths().size()) {}

void Banker::set_goal(JourneyId journey, std::optional<BerthId> goal) {
  while (accounts_.size() <= index_of(journey)) accounts_.add({});
  if (const std::optional<BerthId> old = std::exchange(accounts_[journey].goal, goal)) {
    for (const RouteId route : plan_->berths()[*old].blocks) std::erase(obstacles_[route], journey);
  }
  if (!goal) return;
  for (const RouteId route : plan_->berths()[*goal].blocks) obstacles_[route].push_back(journey);
}

bool Banker::try_goal(JourneyId journey, std::optional<BerthId> goal, const Open& open) {
  const std::optional<BerthId> old = accounts_[journey].goal;
  set_goal(journey, goal);
  if (can_complete(journey, open)) return true;
  set_goal(journey, old);
  return false;
}

bool Banker::can_complete(JourneyId journey, const Open& open) {
  ++check_;
  steps_.clear();
  return search(journey, open);
}

/// Depth first, nearest end first, and over free routes before any that another train must leave. It recurses once at
/// most for each train.
bool Banker::search(JourneyId journey, const Open& open) {
  accounts_[journey].tried = check_;
  const Mark this_search = ++searches_;
  const std::size_t free_base = free_steps_.size();
  const std::size_t blocked_base = blocked_steps_.size();
  free_steps_.push_back(steps_.size());
  steps_.push_back({{.to = accounts_[journey].goal}, steps_.size()});

  bool completes = false;
  while (free_steps_.size() > free_base || blocked_steps_.size() > blocked_base) {
    const bool blocked = free_steps_.size() == free_base;
    const std::size_t step = pop(blocked ? blocked_steps_ : free_steps_);
    const Move move = steps_[step].move;
    if (move.to && marks_[*move.to].visited == this_search) continue;
    if (blocked && !make_free(move.route, journey, open)) continue;

    completes = !move.to || plan_->ends_journey(*move.to) || marks_[*move.to].leads_out == check_;
    if (completes) {
      accounts_[journey].completed = check_;
      mark_way_out(step);
      break;
    }
    marks_[*move.to].visited = this_search;
    const auto consider = [&](const Move& onward) {
      if (!open.route(onward.route)) return;
      (is_free(onward.route, journey) ? free_steps_ : blocked_steps_).push_back(steps_.size());
      steps_.push_back({onward, step});
    };
    if (open.retreats) std::ranges::for_each(plan_->retreats(*move.to), consider);
    const std::vector<Move>& moves = plan_->berths()[*move.to].moves;
    std::for_each(moves.rbegin(), moves.rend(), consider);
  }
  free_steps_.resize(free_base);
  blocked_steps_.resize(blocked_base);
  return completes;
}

bool Banker::is_free(RouteId route, JourneyId journey) const {
  return std::ranges::all_of(obstacles_[route],
                             [&](JourneyId other) { return other == journey || accounts_[other].completed == check_; });
}

bool Banker::make_free(RouteId route, JourneyId journey, const Open& open) {
  return std::ranges::all_of(obstacles_[route], [&](JourneyId other) {
    if (other == journey || accounts_[other].completed == check_) return true;
    return accounts_[other].tried != check_ && steps_.size() < marks_.size() + spare_steps && search(other, open);
  });
}

void Banker::mark_way_out(std::size_t last_step) {
  for (std::size_t step = last_step;; step = steps_[step].before) {
    if (const std::optional<BerthId> berth = steps_[step].move.to) marks_[*berth].leads_out = check_;
    if (steps_[step].before == step) return;
  }
}

}  // namespace tappet::railway
