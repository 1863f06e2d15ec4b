#include "verify/prove/signal_box/waits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "railway/routes.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::prove::signal_box {
namespace {

/// From the layout, and not from the wiring: each section from which a train at line speed could not stop at the
/// signal, if the signal learns of it one reaction bound late and takes another to change.
std::set<railway::SectionId> within_braking_distance(const railway::Station& station, Device entrance, Duration bound) {
  const auto* signal = std::get_if<railway::SignalId>(&entrance);
  if (signal == nullptr) return {};
  const railway::Settings& settings = station.settings;
  const railway::Approach approach = approach_of(
      station, *signal, braking_distance(settings.line_speed, settings.braking) + (settings.line_speed * (2 * bound)));
  std::set<railway::SectionId> sections(approach.near.begin(), approach.near.end());
  for (const railway::Approach::Behind& behind : approach.behind) {
    sections.insert(behind.beyond.begin(), behind.beyond.end());
  }
  return sections;
}

}  // namespace

const std::vector<ClaimId>& Waits::of_approach(RouteId route) {
  const Device entrance = statecharts::entrance_of(survey_->routes[route]);
  const auto [found, is_new] = approaches_.try_emplace(entrance);
  std::vector<ClaimId>& all = found->second;
  if (!is_new) return all;

  const auto variable = [&](const char* name) {
    return find_variable(survey_->model, survey_->logic.route_indications[route].owner, name).value();
  };
  const std::string signal = survey_->words(entrance);
  const Duration bound = survey_->logic.timing.reaction_bound();
  const Timer release{variable("release time"), "approach-locking", "the release time of " + signal,
                      survey_->settings.approach_release, route};
  const Timer clear{variable("approach clear"), "approach-locking", "the wait for a clear approach to " + signal, bound,
                    route};
  all = {add_at_stop(release, entrance), add_at_stop(clear, entrance),
         add_confirmation(route, variable("trains stand"))};
  for (const railway::SectionId section : within_braking_distance(*station_, entrance, bound)) {
    all.push_back(add_clear(clear, section));
  }
  return all;
}

std::vector<ClaimId> Waits::of_abandonment(VariableId timer, const std::string& resource, RouteId route,
                                           const std::vector<railway::SectionId>& sections) {
  const Timer abandoned{timer, "hand-back", "the wait to abandon the permit for resource " + resource,
                        survey_->settings.approach_release, route};
  std::vector<ClaimId> all;
  all.reserve(sections.size());
  for (const railway::SectionId section : sections) all.push_back(add_clear(abandoned, section));
  return all;
}

/// The wait is too short, or has ended although `needed` was false in one of its object's last steps.
///
/// A proof lets a long timer end at any time after its first few steps. So a look back over those steps covers the
/// whole wait, and only its length has to be read from the cell.
Fact Waits::ends_without(const Timer& timer, Fact needed) const {
  const CellId id = survey_->writer(timer.ended);
  const runtime::Cell& cell = survey_->model.cells[id];
  const statecharts::Timing& timing = survey_->logic.timing;
  const bool long_enough = cell.kind == runtime::CellKind::timer && cell.delay >= timing.rounds_in(timer.least);
  const auto earlier_steps =
      std::min<std::size_t>(index_of(timing.rounds_in(timer.least)), 2 * (std::size_t{timing.hold} + 1));
  return [needed = std::move(needed), ended = timer.ended, object = owner_of(survey_->model, id), long_enough,
          earlier_steps](Observer& at) {
    const Bit holds = needed(at);
    Bit lasted = holds;
    for (std::size_t step = 0; step < earlier_steps; ++step) {
      const Bit before = at.circuit().latch(true);
      at.circuit().drive(before, choose(at.steps(object), lasted, before));
      lasted = holds && before;
    }
    return at.live(ended) && !(lasted && Bit(long_enough));
  };
}

Scope Waits::scope_of(const Timer& timer, const std::vector<VariableId>& lines) const {
  const CellId cell = survey_->writer(timer.ended);
  Scope scope = survey_->ways_to(cell, lines);
  scope.keep(survey_->model, cell);
  return scope;
}

/// A lamp reads back late. So a wait that has ended must not outlast the order to show proceed either.
ClaimId Waits::add_at_stop(const Timer& timer, Device signal) {
  const VariableId red = survey_->line(signal, Line::red_lit).value();
  const VariableId proceed = survey_->line(signal, Line::proceed_lit).value();
  const VariableId ordered = survey_->line(signal, Line::show_proceed).value();
  Scope scope = scope_of(timer, {red, proceed});
  scope.cells.insert(survey_->writer(ordered));
  const Fact early = ends_without(timer, [red, proceed](Observer& at) { return at.value(red) && !at.value(proceed); });
  return claims_->add({Standing::property,
                       timer.rule,
                       fmt::format("{} ends only when the lamp has been proved at stop for {}", timer.words,
                                   format_duration(timer.least)),
                       [early, ended = timer.ended, ordered](Observer& at) {
                         const Bit is_early = early(at);
                         return is_early || (at.live(ended) && at.circuit().earlier(at.value(ordered)));
                       },
                       {std::move(scope)},
                       {timer.route},
                       {signal}});
}

ClaimId Waits::add_clear(const Timer& timer, railway::SectionId section) {
  const VariableId clear = survey_->line(section, Line::clear).value();
  const VariableId occupied = survey_->line(section, Line::occupied).value();
  return claims_->add({Standing::property,
                       timer.rule,
                       fmt::format("{} ends only when {} has read clear for {}", timer.words, survey_->words(section),
                                   format_duration(timer.least)),
                       ends_without(timer,
                                    [clear, occupied, rounds = survey_->window()](Observer& at) {
                                      return !at.circuit().throughout(!at.live(clear) || at.value(occupied), rounds);
                                    }),
                       {scope_of(timer, {clear, occupied})},
                       {timer.route},
                       {section}});
}

ClaimId Waits::add_confirmation(RouteId route, VariableId told) {
  const Device entrance = statecharts::entrance_of(survey_->routes[route]);
  std::vector<VariableId> orders;
  const auto listen_to = [&](const statecharts::Source& source) {
    const auto line = source.commands.find({statecharts::Verb::confirm_standing, entrance});
    if (line != source.commands.end()) orders.push_back(line->second.raised);
  };
  listen_to(survey_->logic.traffic);
  std::ranges::for_each(survey_->logic.operators, listen_to);

  Scope scope = survey_->ways_to(survey_->writer(told), orders);
  scope.keep(survey_->model, survey_->writer(told));
  return claims_->add({Standing::property,
                       "approach-locking",
                       survey_->words(entrance) + " takes it that all trains stand only while it hears a desk say so",
                       [told, orders, signal = survey_->logic.route_indications[route].owner](Observer& at) {
                         Bit unfounded = at.live(told);
                         for (const VariableId order : orders) unfounded = unfounded && !at.view(signal, order);
                         return unfounded;
                       },
                       {std::move(scope)},
                       {route},
                       {entrance}});
}

}  // namespace tappet::verify::prove::signal_box
