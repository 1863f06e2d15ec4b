#include "faultinject/campaign/coverage.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"

namespace tappet::faultinject {
namespace {

struct KnownExcuse {
  std::string_view chart;
  std::string_view from;
  std::string_view to;
  Excuse excuse;
};

constexpr Excuse drained_first{Obstacle::wiring,
                               "a route goes idle only after its signal has seen every lock drained, so a lock that it "
                               "has asked for hears the withdrawal first"};
constexpr Excuse undetected_point{
    Obstacle::field_fault,
    "a point that is heard and can be driven must have lost detection: the field fault undetected"};

constexpr std::array known_excuses{
    KnownExcuse{"lock", "granted", "ready", drained_first},
    KnownExcuse{"lock", "locked", "ready", drained_first},
    KnownExcuse{"point", "lost", "moving_normal", undetected_point},
    KnownExcuse{"point", "lost", "moving_reverse", undetected_point},
};

}  // namespace

Catalogue::Catalogue(const runtime::Model& model) {
  for (const runtime::Cell& cell : model.cells) {
    const auto known = [&](const Part& part) { return part.table.chart == cell.chart; };
    if (cell.chart == nullptr || std::ranges::any_of(parts_, known)) continue;
    parts_.push_back({runtime::extract_table(*cell.chart), transitions_.size()});
    const runtime::TransitionTable& table = parts_.back().table;
    for (std::size_t from = 0; from < table.configurations.size(); ++from) {
      for (std::size_t to = 0; to < table.configurations.size(); ++to) {
        if (to == from || std::ranges::find(table.next[from], to) == table.next[from].end()) continue;
        transitions_.push_back({cell.chart, table.configurations[from], table.configurations[to], name_of(table, from),
                                name_of(table, to)});
      }
    }
  }
}

const Catalogue::Part& Catalogue::part_of(const runtime::Chart& chart) const {
  const auto part = std::ranges::find_if(parts_, [&](const Part& each) { return each.table.chart == &chart; });
  ensure(part != parts_.end(), "a running chart is in its model");
  return *part;
}

std::size_t Catalogue::find(const runtime::Chart& chart, runtime::StateSet before, runtime::StateSet after) const {
  std::size_t index = part_of(chart).first;
  while (index < transitions_.size() && (transitions_[index].before != before || transitions_[index].after != after))
    ++index;
  ensure(index < transitions_.size() && transitions_[index].chart == &chart, "a chart keeps to its table");
  return index;
}

runtime::StateSet Catalogue::next(const runtime::Chart& chart, runtime::StateSet before,
                                  runtime::InputSet inputs) const {
  const runtime::TransitionTable& table = part_of(chart).table;
  const auto from = std::ranges::find(table.configurations, before);
  if (from == table.configurations.end()) return before;
  return table.configurations[table.next[static_cast<std::size_t>(from - table.configurations.begin())][inputs]];
}

std::optional<Excuse> excuse_for(const ChartTransition& transition) {
  for (const KnownExcuse& known : known_excuses) {
    if (known.chart == transition.chart->name && known.from == transition.from && known.to == transition.to)
      return known.excuse;
  }
  return std::nullopt;
}

}  // namespace tappet::faultinject
