#include "verify/compare/safety.hpp"

#include <fmt/core.h>

#include "railway/walk.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::compare {

using railway::PointId;
using railway::RouteId;
using statecharts::Line;
using statecharts::words_for;

SafetyWatch::SafetyWatch(const railway::Layout& layout, const Specimen& specimen, const Field& field)
    : layout_(&layout),
      specimen_(&specimen),
      field_(&field),
      clashes_(clashing_routes(layout, specimen.logic().routes)),
      driven_(layout.points.size()),
      rounds_trodden_(layout.points.size()) {}

bool SafetyWatch::driven(PointId point) const {
  return specimen_->output(point, Line::drive_normal) || specimen_->output(point, Line::drive_reverse);
}

bool SafetyWatch::at_proceed(RouteId route) const {
  return specimen_->holds(specimen_->logic().route_indications[route].proceed);
}

void SafetyWatch::begin_race() {
  for (const PointId point : driven_.ids()) {
    const auto section = section_of(*layout_, point);
    const bool clear = section && field_->sections[*section] == Occupancy::clear;
    driven_[point] = driven(point);
    rounds_trodden_[point] = clear ? 0 : index_of(specimen_->logic().timing.reaction_rounds());
  }
}

std::optional<std::string> SafetyWatch::in_race() {
  for (const PointId point : driven_.ids()) {
    const auto section = section_of(*layout_, point);
    const bool clear = section && field_->sections[*section] == Occupancy::clear;
    rounds_trodden_[point] = clear ? 0 : rounds_trodden_[point] + 1;
    const bool starts = driven(point) && !driven_[point];
    driven_[point] = driven(point);
    if (starts && rounds_trodden_[point] > index_of(specimen_->logic().timing.reaction_rounds())) {
      return words_for(*layout_, point) + " starts to move though its section is not clear";
    }
  }
  for (const RouteId id : clashes_.ids()) {
    if (!at_proceed(id)) continue;
    if (auto breach = intrusion(id)) return breach;
  }
  return std::nullopt;
}

std::optional<std::string> SafetyWatch::intrusion(RouteId id) const {
  const auto& routes = specimen_->logic().routes;
  for (const RouteId rival : clashes_[id]) {
    if (at_proceed(rival))
      return fmt::format("conflicting routes {} and {} are both at proceed", routes[id].id, routes[rival].id);
  }
  for (const railway::PointSetting setting : needed_points(*layout_, routes[id])) {
    if (driven(setting.point))
      return fmt::format("{} moves while route {} is at proceed", words_for(*layout_, setting.point), routes[id].id);
  }
  for (const railway::CrossingId crossing : routes[id].crossings) {
    if (specimen_->output(crossing, Line::open_road))
      return fmt::format("{} is held open while route {} is at proceed", words_for(*layout_, crossing), routes[id].id);
  }
  return std::nullopt;
}

std::optional<std::string> SafetyWatch::lack(const railway::Route& route) const {
  for (const auto* sections : {&route.sections, &route.overlap_sections}) {
    for (const railway::SectionId section : *sections) {
      if (field_->sections[section] != Occupancy::clear) return words_for(*layout_, section) + " is not clear";
    }
  }
  for (const auto [point, position] : needed_points(*layout_, route)) {
    if (field_->points[point] != position) return words_for(*layout_, point) + " is not detected in position";
  }
  for (const railway::CrossingId crossing : route.crossings) {
    if (!field_->roads.contains(crossing)) continue;
    const auto [lit, down, up, in_time] = field_->roads.at(crossing);
    const bool barred = !layout_->crossings[crossing].barriers || (down && !up);
    if (!lit || !barred || !in_time) return words_for(*layout_, crossing) + " does not read as closed";
  }
  for (const railway::SignalId signal : route.held_signals) {
    if (field_->failed_lamps.contains(signal) || specimen_->output(signal, Line::show_proceed)) {
      return words_for(*layout_, signal) + " is not at stop";
    }
  }
  return std::nullopt;
}

std::optional<std::string> SafetyWatch::when_settled() const {
  for (const RouteId id : clashes_.ids()) {
    if (!at_proceed(id)) continue;
    const railway::Route& route = specimen_->logic().routes[id];
    if (auto breach = intrusion(id)) return breach;
    if (const auto missing = lack(route)) return fmt::format("route {} is at proceed though {}", route.id, *missing);
  }
  return std::nullopt;
}

}  // namespace tappet::verify::compare
