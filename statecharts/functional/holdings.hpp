#pragma once

// A row of the control table, read as what the route holds and for how long.
//
// A route gives up its holdings in stages: one for each section of its path, then its protection, and its overlap.
// The conflict list says which routes exclude it, and the holdings say until which of their stages.

#include <optional>
#include <set>
#include <vector>

#include "statecharts/logic.hpp"

namespace tappet::statecharts::functional {

/// Counts the sections of the path, and then the two stages below.
enum class Stage : std::uint32_t {};

[[nodiscard]] inline Stage protection_stage(const railway::Route& route) {
  return static_cast<Stage>(route.sections.size());
}
[[nodiscard]] inline Stage overlap_stage(const railway::Route& route) {
  return static_cast<Stage>(route.sections.size() + 1);
}

struct Holding {
  Device device;
  Role role{};
  Stage stage{};
  std::optional<railway::Position> position;
};

struct Row {
  std::vector<Holding> holdings;
  std::set<std::pair<RouteId, Stage>> excluded_by;
  std::set<Stage> stages;  ///< Those at which it has something to give up.
};

[[nodiscard]] Indexed<RouteId, Row> read_table(const railway::Layout& layout,
                                               const Indexed<RouteId, railway::Route>& routes);

}  // namespace tappet::statecharts::functional
