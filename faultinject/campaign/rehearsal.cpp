#include "faultinject/campaign/rehearsal.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "nodes/line_state.hpp"
#include "railway/block_line.hpp"
#include "railway/crossings.hpp"
#include "railway/walk.hpp"

namespace tappet::faultinject {

using railway::Position;
using railway::RouteId;
using railway::RouteState;

Rehearsal::Rehearsal(const nodes::Installation& installation, RouteId route)
    : installation_(&installation), route_(route), simulation_(simulate_logic(installation, {})) {
  while (!trial().yard().started()) simulation_->run_round();
}

void Rehearsal::tell(ScenarioStep step) {
  step.at = now() + round();
  trial().director().append(step);
  story_.push_back(std::move(step));
}

bool Rehearsal::in(RouteId route, RouteState state) {
  return nodes::state_of(installation_->logic.route_indications[route], trial().signaller().picture()) == state;
}

bool Rehearsal::until_state(RouteId route, RouteState state) {
  return until([&] { return in(route, state); }, patience());
}

std::optional<Duration> Rehearsal::until_released() {
  std::optional<Duration> unlocked;
  const auto held = [&](const statecharts::LockIndication& lock) {
    return lock.route == route_ && trial().signaller().picture().holds(lock.held);
  };
  const auto idle = [&] {
    if (!unlocked && std::ranges::none_of(installation_->logic.locks, held)) unlocked = now() - round();
    return in(route_, RouteState::idle);
  };
  return idle() || until(idle, patience()) ? unlocked : std::nullopt;
}

void Rehearsal::throw_points_wrong() {
  bool thrown = false;
  for (const auto [point, position] : points_of(row())) {
    if (position == Position::reverse) continue;
    tell(throw_step(yard().layout(), {point, Position::reverse}));
    thrown = true;
  }
  if (thrown) wait(installation_->station.settings.point_throw + (2 * installation_->logic.timing.reaction_bound()));
}

void Rehearsal::wait(Duration time) {
  until([] { return false; }, time);
}

bool Rehearsal::set_line_for(RouteId route) {
  const auto prepared = [&] {
    return trial().signaller().picture().holds(installation_->logic.route_indications[route].prepared);
  };
  if (prepared()) return true;
  for (ScenarioStep& step : direction_steps(yard().layout(), installation_->logic.routes[route].direction.value()))
    tell(std::move(step));
  const bool set = until(prepared, patience());
  wait(installation_->logic.timing.reaction_bound());
  return set;
}

void Rehearsal::mark_line(const std::string& doing) {
  const railway::Direction direction = row().direction.value();
  const auto ends = [&] {
    std::vector<std::string> words;
    for (const railway::Direction each : {direction, opposite(direction)}) {
      const statecharts::DirectionIndications& end = installation_->logic.directions.at(each);
      const runtime::Picture& picture = trial().signaller().picture();
      words.push_back(fmt::format("{} {}", yard().layout().signals[home_of(yard().layout(), each)].id,
                                  nodes::state_word(end, picture)));
      for (const auto& [verb, wanted] : end.decisions) {
        if (picture.holds(wanted)) words.back() += fmt::format(" to {}", nodes::decision_word(verb));
      }
    }
    return joined(words);
  };
  for (std::string last = ends();
       until([&] { return ends() != last; }, 4 * installation_->logic.timing.reaction_bound());) {
    last = ends();
    mark(fmt::format("line being {}, {}", doing, last), now() - round());
  }
}

bool Rehearsal::bring_train_by(RouteId rear) {
  const railway::Route& way = installation_->logic.routes[rear];
  if (!set_line_for(rear) || !offer_train(way.entry)) return false;
  if (std::holds_alternative<railway::SignalId>(way.entry) && !is_automatic(yard().layout(), way))
    tell({Action::set, way.id});
  return until_state(rear, RouteState::proceed);
}

bool Rehearsal::offer_train(railway::Limit where) {
  const auto* place = std::get_if<railway::PlaceId>(&where);
  if (place != nullptr && yard().layout().places[*place].kind != railway::PlaceKind::line_end) return false;
  tell({Action::train, element_of(yard().layout(), where).id});
  wait(round());
  return trial().director().failures().empty();
}

std::vector<Phase> Rehearsal::phases() {
  for (Phase& phase : phases_) phase.story = story_;
  return phases_;
}

Duration Rehearsal::patience() const {
  const railway::Settings& settings = installation_->station.settings;
  return settings.overlap_release + settings.approach_release + (4 * settings.point_timeout) +
         crossing_wait(settings, row());
}

}  // namespace tappet::faultinject
