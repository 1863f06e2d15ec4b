#include "faultinject/campaign/story.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "faultinject/campaign/rehearsal.hpp"
#include "railway/block_line.hpp"
#include "railway/crossings.hpp"
#include "railway/walk.hpp"

namespace tappet::faultinject {
namespace {

using namespace std::chrono_literals;
using railway::Position;
using railway::RouteId;
using railway::RouteState;

constexpr Duration longest_journey = 30min;
/// Far less than any train needs to stop from line speed.
constexpr Duration last_moment = 3s;

Phase variation(const Phase& of, std::string name, Duration told, Duration at, std::initializer_list<Action> actions,
                const std::string& id) {
  Phase phase{of.route, std::move(name), at, of.story};
  for (const Action action : actions) phase.story.push_back({.action = action, .subject = id, .at = told});
  return phase;
}

std::vector<Phase> without_train(const nodes::Installation& installation, RouteId route) {
  Rehearsal play(installation, route);
  play.set_line_for(route);
  if (installation.logic.route_indications[route].automatic) {
    play.mark("proceed, no train", play.now() + play.round());
    return play.phases();
  }
  play.throw_points_wrong();
  play.tell({Action::set, play.row().id});
  const bool taken_up = play.until_state(route, RouteState::setting);
  play.mark("request heard", taken_up ? play.now() - play.round() : play.story().back().at.value());
  const Duration asked = play.now();
  if (!taken_up || !play.until_state(route, RouteState::proceed)) return play.phases();

  if (!points_of(play.row()).empty())
    play.mark("points moving", asked + (play.round() * ((play.now() - asked) / 2 / play.round())));
  play.mark("locked, about to clear", play.now() - (2 * play.round()));
  play.wait(2 * installation.logic.timing.reaction_bound());
  play.mark("proceed, no train", play.now());
  play.wait(4 * installation.logic.timing.reaction_bound());
  const Phase standing = play.phases().back();
  const Duration then = play.now();
  play.tell({Action::cancel, play.row().id});
  if (const auto unlocked = play.until_released()) play.mark("withdrawing", *unlocked);

  std::vector<Phase> phases = play.phases();
  const railway::Settings& settings = installation.station.settings;
  const Duration margin = 4 * installation.logic.timing.reaction_bound();
  phases.push_back(variation(standing, "emergency release, no train", then, then,
                             {Action::release, Action::confirm_release}, play.row().id));
  phases.back().story.push_back({.action = Action::say,
                                 .subject = "the emergency release time has passed",
                                 .at = then + settings.emergency_release + (2 * margin)});
  const auto onward = std::ranges::find_if(installation.logic.routes, [&](const railway::Route& other) {
    return other.entry == play.row().exit && std::holds_alternative<railway::SignalId>(other.entry) &&
           std::ranges::count(other.conflicts, route) == 0 && !is_automatic(installation.station.layout, other);
  });
  if (onward != installation.logic.routes.end()) {
    phases.push_back(variation(standing, "proceed, onward route set", then, then + settings.point_throw + margin,
                               {Action::set}, onward->id));
  }
  return phases;
}

/// The route is set with no train, left at proceed until its first level crossing is overdue, and then cancelled.
std::vector<Phase> with_road_closed(const nodes::Installation& installation, RouteId route) {
  if (installation.logic.routes[route].crossings.empty()) return {};
  Rehearsal play(installation, route);
  const Duration limit = installation.station.settings.closure_limit;
  const auto road = [&] { return play.yard().road(play.row().crossings.front()); };
  const auto mark_when = [&](const char* name, const auto& holds) {
    if (play.until(holds, limit + 1min)) play.mark(name, play.now() + (3 * play.round()));
  };
  const bool barriers = road().up;
  play.tell({Action::set, play.row().id});
  mark_when("road lights warning", [&] { return road().lit; });
  if (barriers) mark_when("barriers falling", [&] { return !road().up; });
  if (!play.until_state(route, RouteState::proceed)) return play.phases();
  std::vector<Phase> phases = play.phases();

  if (play.until([&] { return !road().in_time; }, limit)) play.mark("closure time running out", play.now());
  play.wait(run_in_time(play.yard().layout(), installation.station.settings, play.row().crossings.front()) +
            (3 * installation.logic.timing.reaction_bound()));
  play.mark("road closed for too long", play.now());
  play.wait(3 * installation.logic.timing.reaction_bound());
  play.tell({Action::cancel, play.row().id});
  if (barriers) mark_when("barriers rising", [&] { return !road().down; });
  const std::vector<Phase> all = play.phases();
  phases.insert(phases.end(), all.begin() + std::ssize(phases), all.end());
  return phases;
}

/// Empty unless the train does run into the route.
std::vector<Phase> with_train(const nodes::Installation& installation, RouteId route, std::optional<RouteId> rear) {
  Rehearsal play(installation, route);
  const railway::Route& row = play.row();
  const Duration bound = installation.logic.timing.reaction_bound();
  play.set_line_for(route);
  play.throw_points_wrong();
  if (row.sections.empty() || !(rear ? play.bring_train_by(*rear) : play.offer_train(row.entry))) return {};
  if (std::holds_alternative<railway::SignalId>(row.entry)) play.tell({Action::set, row.id});
  if (!play.until_state(route, RouteState::setting)) return {};
  play.mark("asking, train coming", play.now());
  if (!play.until_state(route, RouteState::proceed)) return {};
  const Duration cleared = play.now();

  std::optional<Duration> entered;
  std::vector<ScenarioStep> throws_before_the_train;
  for (const railway::SectionId section : row.sections) {
    if (!play.until([&] { return play.yard().occupied(section); }, longest_journey)) return {};
    entered = entered.value_or(play.now());
    for (const auto [point, position] : row.points) {
      if (section_of(play.yard().layout(), point) != section) continue;
      throws_before_the_train.push_back(throw_step(play.yard().layout(), {point, opposite(position)}));
      throws_before_the_train.back().at = std::max(*entered, play.now() - (2 * bound));
    }
    // Just long enough after for every reader to have heard of it.
    play.mark("train in " + play.yard().layout().sections[section].id, play.now() + (3 * play.round()));
  }
  const Duration close = std::max(cleared, *entered - (play.round() * (last_moment / play.round())));
  play.mark("proceed, train approaching", close);

  const auto over = [&] {
    return play.in(route, RouteState::idle) || play.yard().trains().empty() ||
           play.yard().trains().front().standing_since.has_value();
  };
  const auto first_left = [&] { return !play.yard().occupied(row.sections.front()); };
  if (!first_left() && play.until([&] { return first_left() || over(); }, longest_journey) && first_left())
    play.mark("first section just cleared", play.now() + play.round());
  play.until(over, longest_journey);
  if (!row.overlap_sections.empty() && !play.in(route, RouteState::idle)) play.mark("overlap timing", play.now());
  if (const auto unlocked = play.until_released()) play.mark("unlocking behind the train", *unlocked);

  std::vector<Phase> phases = play.phases();
  const Phase first = phases.front();
  phases.push_back(
      variation(first, "cancelled, train too close to stop", close, close + bound, {Action::cancel}, row.id));
  // Were the locks gone, the blades would be moving as the train arrives.
  std::ranges::copy(throws_before_the_train, std::back_inserter(phases.back().story));
  if (close > cleared)
    phases.push_back(
        variation(first, "cancelled, approach locked", cleared, cleared + (2 * bound), {Action::cancel}, row.id));
  phases.push_back(variation(first, "emergency release timing", *entered + bound, *entered + (3 * bound),
                             {Action::release, Action::confirm_release}, row.id));
  return phases;
}

/// A train runs past a block signal, and a second follows it.
std::vector<Phase> past_block_signal(const nodes::Installation& installation, RouteId route, RouteId rear) {
  Rehearsal play(installation, route);
  const railway::SectionId block = play.row().sections.front();
  const railway::SectionId approach = installation.logic.routes[rear].sections.back();
  const auto until = [&](railway::SectionId section, bool occupied) {
    return play.until([&] { return play.yard().occupied(section) == occupied; }, longest_journey);
  };
  if (!play.bring_train_by(rear) || !until(block, true)) return {};
  play.mark("proceed, train approaching", play.now() - (play.round() * (last_moment / play.round())));
  play.mark("train passing", play.now());
  until(approach, false);
  play.mark("train in " + play.yard().layout().sections[block].id, play.now() + (3 * play.round()));
  std::vector<Phase> phases = play.phases();

  play.wait(installation.station.settings.release_delay + (6 * installation.logic.timing.reaction_bound()));
  if (play.bring_train_by(rear) && until(approach, true)) {
    play.mark("second train following", play.now() + (3 * play.round()));
    phases.push_back(play.phases().back());
  }
  return phases;
}

/// The route's direction is set, reversed and released.
std::vector<Phase> changing_direction(const nodes::Installation& installation, RouteId route) {
  Rehearsal play(installation, route);
  const railway::Direction direction = play.row().direction.value();
  std::vector<ScenarioStep> releases = direction_steps(play.yard().layout(), direction);
  for (ScenarioStep& step : releases) step.detail = "release";
  std::vector<Phase> phases;
  for (const auto& [doing, steps] : {std::pair("set", direction_steps(play.yard().layout(), direction)),
                                     std::pair("reversed", direction_steps(play.yard().layout(), opposite(direction))),
                                     std::pair("released", releases)}) {
    for (const ScenarioStep& step : steps) play.tell(step);
    play.mark_line(doing);
    const std::vector<Phase> all = play.phases();
    phases.insert(phases.end(), all.begin() + std::ssize(phases), all.end());
  }
  return phases;
}

/// Those that can be set together with it; from a line end first, since such a train comes at speed.
std::vector<RouteId> routes_in_rear(const statecharts::Logic& logic, RouteId route) {
  std::vector<RouteId> rear;
  const railway::Route& row = logic.routes[route];
  if (!std::holds_alternative<railway::SignalId>(row.entry)) return rear;
  for (const RouteId other : logic.routes.ids()) {
    if (other != route && logic.routes[other].exit == row.entry && std::ranges::count(row.conflicts, other) == 0)
      rear.push_back(other);
  }
  std::ranges::stable_sort(rear, {}, [&](RouteId other) {
    return std::pair(std::holds_alternative<railway::SignalId>(logic.routes[other].entry),
                     logic.routes[other].sections.size());
  });
  return rear;
}

}  // namespace

std::vector<railway::PointSetting> points_of(const railway::Route& route) {
  std::vector<railway::PointSetting> points = route.points;
  points.insert(points.end(), route.overlap_points.begin(), route.overlap_points.end());
  points.insert(points.end(), route.flank_points.begin(), route.flank_points.end());
  return points;
}

std::vector<ScenarioStep> direction_steps(const railway::Layout& layout, railway::Direction direction) {
  return {{Action::line, layout.signals[home_of(layout, direction)].id, "send"},
          {Action::line, layout.signals[home_of(layout, opposite(direction))].id, "receive"}};
}

ScenarioStep throw_step(const railway::Layout& layout, railway::PointSetting setting) {
  return {Action::throw_point, layout.points[setting.point].id,
          setting.position == Position::normal ? "normal" : "reverse"};
}

std::vector<Phase> phases_of(const nodes::Installation& installation, RouteId route) {
  const statecharts::Logic& logic = installation.logic;
  const bool automatic = logic.route_indications[route].automatic;
  std::vector<Phase> phases;
  for (const RouteId rear : routes_in_rear(logic, route)) {
    phases = automatic ? past_block_signal(installation, route, rear) : with_train(installation, route, rear);
    if (!phases.empty()) break;
  }
  if (phases.empty() && !automatic) phases = with_train(installation, route, std::nullopt);
  std::ranges::move(without_train(installation, route), std::back_inserter(phases));
  std::ranges::move(with_road_closed(installation, route), std::back_inserter(phases));
  // The first route of each direction has its phases too.
  const auto direction = logic.routes[route].direction;
  if (direction && &*std::ranges::find(logic.routes, direction, &railway::Route::direction) == &logic.routes[route]) {
    std::ranges::move(changing_direction(installation, route), std::back_inserter(phases));
  }
  return phases;
}

std::vector<Phase> phases_at_rest(const nodes::Installation& installation) {
  const statecharts::Timing& timing = installation.logic.timing;
  const railway::Layout& layout = installation.station.layout;
  std::vector<Phase> phases{{std::nullopt, "at rest, points normal", timing.round}};
  if (layout.points.empty()) return phases;

  const Duration thrown = timing.round * index_of(timing.rounds_in(installation.station.settings.point_throw));
  phases.push_back({std::nullopt, "at rest, points reverse", thrown + (3 * timing.reaction_bound())});
  for (const railway::PointId point : layout.points.ids()) {
    phases.back().story.push_back(throw_step(layout, {point, Position::reverse}));
    phases.back().story.back().at = timing.round;
  }
  return phases;
}

Phase operator_tour(const nodes::Installation& installation, RouteId route) {
  Rehearsal play(installation, route);
  const std::string& id = play.row().id;
  const Duration pause = 3 * installation.logic.timing.reaction_bound();
  const auto tell = [&](Action action, const std::string& subject) {
    play.tell({action, subject});
    play.wait(pause);
  };
  play.set_line_for(route);
  play.tell({Action::set, id});
  play.until_state(route, RouteState::proceed);
  for (const railway::SectionId section : play.row().sections) {
    tell(Action::bar, play.yard().layout().sections[section].id);
    tell(Action::unbar, play.yard().layout().sections[section].id);
    tell(Action::set, id);
  }
  tell(Action::release, id);
  play.wait(30s);
  tell(Action::release, id);
  tell(Action::cancel, id);
  if (!installation.logic.route_indications[route].automatic) play.until_state(route, RouteState::idle);
  play.tell({Action::set, id});
  play.wait(play.round());
  tell(Action::fault, "restart:" + installation.logic.model.objects[installation.logic.operators.front().object].id);
  play.mark("bars, unconfirmed releases and a restart of the operator's workstation", play.now());
  return play.phases().front();
}

}  // namespace tappet::faultinject
