#include "verify/compare/cosimulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::compare {
namespace {

constexpr std::uint64_t most_stretch = 10'000;
constexpr std::size_t most_details = 12;
constexpr std::uint64_t most_steps_to_settle = 20'000;

const railway::Station* without_lines(const railway::Station& station) {
  if (station.layout.lines.empty()) return &station;
  const railway::BlockLine& line = *station.layout.lines.begin();
  throw InputError(
      {station.file, line.line},
      fmt::format("line {} cannot be co-simulated: no stimulus sets its direction; use prove or campaign", line.id));
}

/// As far as the longest timer's count allows.
std::uint32_t stretch_for(const std::array<Contender, 2>& contenders) {
  std::uint64_t longest = 1;
  for (const Contender& contender : contenders) {
    for (const runtime::Cell& cell : contender.logic.model.cells) longest = std::max(longest, index_of(cell.delay));
  }
  return static_cast<std::uint32_t>(std::min(most_stretch, UINT32_MAX / longest));
}

}  // namespace

std::string_view name_of(Discord discord) {
  constexpr std::array<std::string_view, 3> names{"disagreement", "unsafe", "unsettled"};
  return names.at(index_of(discord));
}

Cosimulation::Cosimulation(const railway::Station& station, const std::array<Contender, 2>& contenders)
    : station_(without_lines(station)),
      names_{contenders[0].name, contenders[1].name},
      stretch_(stretch_for(contenders)),
      specimens_{Specimen(contenders[0].logic, stretch_), Specimen(contenders[1].logic, stretch_)},
      watches_{SafetyWatch(station.layout, specimens_[0], field_), SafetyWatch(station.layout, specimens_[1], field_)},
      observables_(observables_of(station.layout, contenders[0].logic, contenders[1].logic)) {}

std::optional<Upset> Cosimulation::reset() {
  const railway::Layout& layout = station_->layout;
  field_ = {.sections = {layout.sections.size(), Occupancy::clear},
            .points = {layout.points.size(), railway::Position::normal}};
  raced_ = false;
  upset_.reset();
  give(Restart{});
  conclude();
  give(Wait{station_->settings.release_delay + specimen().logic().timing.round});
  for (const auto& [order, line] : specimen().desk().commands) {
    if (order.verb == statecharts::Verb::confirm_standing) give(order);
  }
  conclude();
  return std::exchange(upset_, {});
}

std::optional<Upset> Cosimulation::play(const Stimulus& stimulus) {
  if (stimulus.next_after && !std::exchange(raced_, true)) {
    for (SafetyWatch& watch : watches_) watch.begin_race();
  }
  std::visit([this](const auto& event) { give(event); }, stimulus.event);
  if (stimulus.next_after) {
    for (std::uint32_t round = 0; round < *stimulus.next_after; ++round) step();
  } else {
    conclude();
  }
  return std::exchange(upset_, {});
}

void Cosimulation::give(const Order& order) {
  for (Specimen& each : specimens_) each.signal(order, true);
  raised_.push_back(order);
}

void Cosimulation::give(const Bar& bar) {
  field_.bars[bar.device] = bar.imposed;
  for (Specimen& each : specimens_) each.sense(bar);
}

void Cosimulation::give(const Reading& reading) {
  field_.sections[reading.section] = reading.occupancy;
  for (Specimen& each : specimens_) each.sense(reading);
}

void Cosimulation::give(const Detection& detection) {
  field_.points[detection.point] = detection.position;
  for (Specimen& each : specimens_) each.sense(detection);
}

void Cosimulation::give(const LampChange& change) {
  field_.failed_lamps[change.device] = change.health;
  if (change.health == LampHealth::healthy) field_.failed_lamps.erase(change.device);
  for (Specimen& each : specimens_) each.sense(change);
}

void Cosimulation::give(const RoadChange& change) {
  field_.roads.erase(change.crossing);
  if (change.reading) field_.roads.emplace(change.crossing, *change.reading);
  for (Specimen& each : specimens_) each.sense(change);
}

// The models are judged after every timer on the way, so one that runs out too early is caught.
void Cosimulation::give(const Wait& wait) {
  const std::uint64_t end = round_ + (index_of(specimen().logic().timing.rounds_in(wait.time)) * stretch_);
  while (round_ < end && !upset_) {
    skip(std::min(idle_rounds(), end - round_));
    if (round_ < end) conclude();
  }
}

void Cosimulation::give(const Restart& /*restart*/) {
  raised_.clear();
  for (Specimen& each : specimens_) each.restart(field_);
}

std::uint64_t Cosimulation::idle_rounds() const {
  return std::min(specimens_[0].idle_rounds(), specimens_[1].idle_rounds());
}

void Cosimulation::skip(std::uint64_t rounds) {
  for (Specimen& each : specimens_) each.skip(rounds);
  round_ += rounds;
}

void Cosimulation::step() {
  for (Specimen& each : specimens_) each.step();
  ++round_;
  if (watcher_) watcher_();
  if (!raced_) return;
  for (std::size_t side = 0; side < 2; ++side) note_breach(side, watches_.at(side).in_race());
}

void Cosimulation::settle() {
  // Longer than any short timer, and than the lead that one model's railway timer can have over the other's.
  const std::uint64_t calm = 8 * index_of(specimen().logic().timing.reaction_rounds());
  for (std::uint64_t steps = 0; steps < most_steps_to_settle; ++steps) {
    const std::uint64_t idle = idle_rounds();
    if (idle >= calm) return;
    skip(idle);
    step();
  }
  if (upset_) return;
  const std::size_t side = specimens_[0].idle_rounds() < calm ? 0 : 1;
  upset_ = {Discord::unsettled,
            {fmt::format("{} is still changing after {} rounds", name(side), most_steps_to_settle)}};
}

void Cosimulation::conclude() {
  settle();
  if (!raised_.empty()) {
    for (const Order& order : std::exchange(raised_, {})) {
      const std::array accepted{specimens_[0].desk().commands.at(order).accepted,
                                specimens_[1].desk().commands.at(order).accepted};
      if (!raced_ && specimens_[0].holds(accepted[0]) != specimens_[1].holds(accepted[1])) {
        note_difference(
            "the order to " + words_for(station_->layout, specimen().logic().routes, order) + " is accepted", accepted);
      }
      for (Specimen& each : specimens_) each.signal(order, false);
    }
    settle();
  }
  judge();
}

void Cosimulation::judge() {
  if (!raced_) {
    for (const auto& [name, terms] : observables_) {
      if (specimens_[0].holds(terms[0]) != specimens_[1].holds(terms[1])) note_difference(name, terms);
    }
  }
  for (std::size_t side = 0; side < 2; ++side) note_breach(side, watches_.at(side).when_settled());
}

void Cosimulation::note_difference(const std::string& name, std::array<Term, 2> terms) {
  if (!upset_) upset_ = Upset{Discord::disagreement, {}};
  if (upset_->kind != Discord::disagreement || upset_->details.size() == most_details) return;
  const std::string detail = fmt::format("only in {}: {}", names_.at(specimens_[0].holds(terms[0]) ? 0 : 1), name);
  if (std::ranges::find(upset_->details, detail) == upset_->details.end()) upset_->details.push_back(detail);
}

void Cosimulation::note_breach(std::size_t side, const std::optional<std::string>& breach) {
  if (breach && !upset_) upset_ = {Discord::unsafe, {fmt::format("in {}: {}", name(side), *breach)}};
}

}  // namespace tappet::verify::compare
