#include "faultinject/prober.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "faultinject/reaction.hpp"
#include "railway/crossings.hpp"
#include "railway/walk.hpp"

namespace tappet::faultinject {
namespace {

using nodes::Verb;
using railway::RouteId;
using railway::RouteState;

}  // namespace

Prober::Prober(nodes::YardNode& yard, nodes::Workstation& signaller)
    : yard_(&yard), signaller_(&signaller), logic_(&yard.installation().logic), train_(yard, signaller) {
  signaller.listen([this](const bus::Step&) {
    for (const nodes::Outcome& outcome : signaller_->desk().outcomes()) {
      if (outcome.order.verb != Verb::set) continue;
      const auto attempt = std::ranges::find(tries_, std::get<RouteId>(outcome.order.target), &Try::route);
      if (attempt == tries_.end() || attempt->stage != Stage::asked) continue;
      attempt->answer = outcome;
      attempt->since = yard_->now();
    }
  });
}

void Prober::begin(const std::vector<RouteId>& routes, Duration patience,
                   const Indexed<nodes::ObjectId, bool>& troubled) {
  // Routes that an earlier series has cancelled are still waited for.
  std::erase_if(tries_, [&](const Try& attempt) {
    return attempt.stage != Stage::cancelled || std::ranges::count(routes, attempt.route) > 0;
  });
  being_tried_ = {logic_->routes.size(), false};
  for (const Try& attempt : tries_) being_tried_[attempt.route] = true;
  for (const RouteId route : routes) tries_.push_back({route});
  patience_ = patience;

  trusted_locks_ = decltype(trusted_locks_)(logic_->routes.size());
  for (const statecharts::LockIndication& lock : logic_->locks) {
    if (!troubled[logic_->devices.at(lock.device).object]) trusted_locks_[lock.route].push_back(lock.held);
  }
}

bool Prober::finished() const {
  return std::ranges::all_of(tries_, [](const Try& attempt) { return attempt.stage >= Stage::cancelled; });
}

std::vector<Prober::Result> Prober::advance() {
  const railway::Settings& settings = yard_->installation().station.settings;
  const Duration longest_release =
      settings.approach_release + settings.release_delay + (20 * logic_->timing.reaction_bound());
  std::vector<Result> results;
  for (Try& attempt : tries_) {
    std::optional<Result> result;
    const Duration waited = yard_->now() - attempt.since;
    switch (attempt.stage) {
      case Stage::waiting: result = start(attempt); break;
      case Stage::asked:
        result = logic_->route_indications[attempt.route].automatic ? follow_automatic(attempt) : follow(attempt);
        if (result) train_.take_away();
        break;
      case Stage::resting:
        if (waited > 3 * logic_->timing.reaction_bound()) ask(attempt);
        break;
      case Stage::cancelled:
        if (state(attempt.route) == RouteState::idle || waited > longest_release) attempt.stage = Stage::over;
        break;
      case Stage::over: break;
    }
    being_tried_[attempt.route] = attempt.stage != Stage::waiting && attempt.stage != Stage::over;
    if (result) results.push_back(std::move(*result));
  }
  return results;
}

std::optional<Prober::Result> Prober::start(Try& attempt) {
  const std::vector<RouteId>& conflicts = logic_->routes[attempt.route].conflicts;
  if (std::ranges::any_of(conflicts, [&](RouteId other) -> bool { return being_tried_[other]; })) return std::nullopt;
  if (train_.busy()) return std::nullopt;
  const RouteState shown = state(attempt.route);
  if ((shown != RouteState::idle && shown != RouteState::unknown) || obstructed(attempt.route)) {
    attempt.stage = Stage::over;
    return Result{attempt.route, Finding::passed_over};
  }
  if (!train_.bring_to(attempt.route)) {
    attempt.stage = Stage::over;
    return Result{attempt.route, Finding::no_train};
  }
  attempt.first_asked = yard_->now();
  ask(attempt);
  return std::nullopt;
}

std::optional<Prober::Result> Prober::follow(Try& attempt) {
  const Duration waited = yard_->now() - attempt.since;
  const Duration bound = logic_->timing.reaction_bound();
  const railway::Settings& settings = yard_->installation().station.settings;
  const Duration longest_setting =
      (4 * settings.point_timeout) + (40 * bound) + crossing_wait(settings, logic_->routes[attempt.route]);
  const bool accepted = attempt.answer && attempt.answer->result == nodes::Result::done;
  if (accepted && cleared(attempt.route)) {
    cancel(attempt);
    return Result{attempt.route, Finding::set};
  }
  if (accepted || !attempt.answer) {
    if (waited <= (accepted ? 3 * bound : longest_setting)) return std::nullopt;
    cancel(attempt);
    return Result{attempt.route, Finding::not_set, accepted ? "its signal did not clear" : "it was never answered"};
  }

  // Someone else may have asked for it meanwhile, or for a route that conflicts with it.
  const RouteState shown = state(attempt.route);
  const bool in_use =
      shown == RouteState::setting || shown == RouteState::proceed ||
      (shown == RouteState::releasing && patience_ > Duration::zero() && engaged(attempt.route) && waited > 3 * bound);
  if (in_use || obstructed(attempt.route)) {
    attempt.stage = Stage::over;
    return Result{attempt.route, Finding::passed_over};
  }
  if (shown == RouteState::releasing && waited <= 3 * bound) return std::nullopt;
  if (yard_->now() - attempt.first_asked < patience_) {
    attempt.stage = Stage::resting;
    return std::nullopt;
  }
  attempt.stage = Stage::over;
  return Result{attempt.route, Finding::not_set, joined(attempt.answer->reasons, "; ")};
}

/// Asking has set the line its way, if that could be done. No desk answers for it.
std::optional<Prober::Result> Prober::follow_automatic(Try& attempt) {
  const Duration bound = logic_->timing.reaction_bound();
  const bool lit = lamp_lit(yard_->yard(), logic_->routes[attempt.route]);
  if (!lit && yard_->now() - attempt.since <= 8 * bound) return std::nullopt;
  const bool passed_over = !lit && obstructed(attempt.route);
  if (!lit && !passed_over && yard_->now() - attempt.first_asked < patience_) {
    ask(attempt);
    return std::nullopt;
  }
  cancel(attempt);
  attempt.stage = Stage::over;
  if (lit || passed_over) return Result{attempt.route, lit ? Finding::set : Finding::passed_over};
  const auto reasons = signaller_->picture().why_not(logic_->route_indications[attempt.route].proved);
  return Result{attempt.route, Finding::not_set, reasons.empty() ? "its signal did not clear" : joined(reasons, "; ")};
}

void Prober::ask(Try& attempt) {
  attempt.stage = Stage::asked;
  attempt.since = yard_->now();
  attempt.answer.reset();
  signaller_->request(attempt.route);
}

void Prober::cancel(Try& attempt) {
  attempt.stage = Stage::cancelled;
  attempt.since = yard_->now();
  signaller_->cancel(attempt.route);
}

RouteState Prober::state(RouteId route) const {
  if (logic_->route_indications[route].automatic) return signaller_->state(route);
  return nodes::state_of(logic_->route_indications[route], signaller_->picture());
}

bool Prober::engaged(RouteId route) const {
  const RouteState shown = state(route);
  if (shown != RouteState::releasing && shown != RouteState::unknown) return shown != RouteState::idle;
  return std::ranges::any_of(trusted_locks_[route],
                             [&](runtime::Term held) { return signaller_->picture().holds(held); });
}

bool Prober::obstructed(RouteId route) const {
  const railway::Route& row = logic_->routes[route];
  const railway::Yard& yard = yard_->yard();
  const auto trodden = [&](railway::SectionId section) { return yard.equipment().shunted(section); };
  const auto pinned = [&](railway::PointSetting setting) {
    const auto section = section_of(yard.layout(), setting.point);
    return yard.lie(setting.point) != setting.position && (!section || trodden(*section));
  };
  const auto pinned_with_partners = [&](railway::PointSetting setting) {
    return pinned(setting) || std::ranges::any_of(yard.layout().points[setting.point].coupled,
                                                  [&](auto partner) { return pinned({partner, setting.position}); });
  };
  const bool line_in_use = row.direction && !signaller_->picture().holds(logic_->route_indications[route].prepared) &&
                           std::ranges::any_of(yard.layout().lines[row.direction->line].blocks, trodden);
  // Traffic on another track can keep a road closed until it is overdue.
  const auto kept_closed = [&](railway::CrossingId crossing) {
    const auto keeps = [&](RouteId other) {
      return other != route && std::ranges::count(logic_->routes[other].crossings, crossing) > 0 && engaged(other);
    };
    return !yard.road(crossing).in_time && (std::ranges::any_of(sections_of(yard.layout(), crossing), trodden) ||
                                            std::ranges::any_of(logic_->routes.ids(), keeps));
  };
  return line_in_use || std::ranges::any_of(row.crossings, kept_closed) || std::ranges::any_of(row.sections, trodden) ||
         std::ranges::any_of(row.overlap_sections, trodden) || std::ranges::any_of(row.points, pinned_with_partners) ||
         std::ranges::any_of(row.overlap_points, pinned_with_partners) ||
         std::ranges::any_of(row.flank_points, pinned_with_partners) ||
         std::ranges::any_of(row.conflicts, [&](RouteId other) { return engaged(other); });
}

bool Prober::cleared(RouteId route) const {
  const railway::Route& row = logic_->routes[route];
  const railway::Yard& yard = yard_->yard();
  const auto* place = std::get_if<railway::PlaceId>(&row.entry);
  const bool has_lamp = place == nullptr || yard.layout().places[*place].kind == railway::PlaceKind::line_end;
  // A waiting train may have taken the route at once.
  return !has_lamp || lamp_lit(yard, row) || (!row.sections.empty() && yard.equipment().shunted(row.sections.front()));
}

}  // namespace tappet::faultinject
