#pragma once

// The moments at which faults strike. A story is a few timed commands that take one route through part of its life.
// It is rehearsed without faults, to learn when each phase comes; a run repeats it exactly up to its fault.

#include <optional>
#include <string>
#include <vector>

#include "faultinject/scenario.hpp"
#include "nodes/installation.hpp"

namespace tappet::faultinject {

struct Phase {
  std::optional<railway::RouteId> route;  ///< Empty for the station at rest.
  std::string name;
  Duration at{};
  std::vector<ScenarioStep> story;  ///< In order, each with its time.
};

/// Those that the route really goes through: there are none with a train if no train can be brought to it.
[[nodiscard]] std::vector<Phase> phases_of(const nodes::Installation& installation, railway::RouteId route);

/// With all points normal, and with all reverse.
[[nodiscard]] std::vector<Phase> phases_at_rest(const nodes::Installation& installation);

/// What an operator may do to a route besides setting and cancelling it: bars, releases left unconfirmed, and
/// restarting the workstation in the middle of an order.
[[nodiscard]] Phase operator_tour(const nodes::Installation& installation, railway::RouteId route);

/// Both stations' decisions, which set a line that way. They reverse it if it is set the other way.
[[nodiscard]] std::vector<ScenarioStep> direction_steps(const railway::Layout& layout, railway::Direction direction);

/// The points of its path, overlap and flanks.
[[nodiscard]] std::vector<railway::PointSetting> points_of(const railway::Route& route);

[[nodiscard]] ScenarioStep throw_step(const railway::Layout& layout, railway::PointSetting setting);

}  // namespace tappet::faultinject
