#pragma once

// The physical layer of the models in which each device has an object to work it: track circuits, points and lamps.
// A model says what it wants of a device, and this drives it, reads it back and fills in its indications.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "statecharts/geographic/charts.hpp"
#include "statecharts/groundwork.hpp"

namespace tappet::statecharts {

/// With no time to stand, the section is never found `stood_in`.
runtime::Instance<geographic::TrackCircuitChart> wire_track_circuit(Groundwork& plant, railway::SectionId id,
                                                                    std::optional<Duration> time_to_stand);

struct PointMachine {
  runtime::Instance<geographic::PointChart> machine;
  Condition operable;  ///< It has not just failed or lost detection.

  [[nodiscard]] Condition lies(railway::Position position) const {
    return position == railway::Position::normal ? machine.normal : machine.reverse;
  }
};

/// Connects the machine and defines `operable`. `wanted` is called once for each position, and may wire cells that run
/// before the machine. The alarm is left to the caller, and the result is the machine's own reason for one.
[[nodiscard]] Condition drive_point(Groundwork& plant, railway::PointId id, const PointMachine& point,
                                    const std::function<Condition(railway::Position)>& wanted);

/// A signal, or a line end or buffer stop at which a route begins.
struct Lamps {
  std::string prefix;  ///< Of the names of its variables, where it shares its object.
  runtime::Instance<geographic::LampChart> lamp;
  Condition proceed_lit;
  Condition at_stop;
  Condition at_proceed;
  std::vector<RouteId> routes;  ///< Those that begin here.
};

/// Fills in all but the routes.
void declare_lamps(Groundwork& plant, Device device, const std::string& prefix, Lamps& lamps);

/// Shows proceed while one of its routes is `cleared`, which must be a plain variable, or while the main signal that it
/// repeats does. The routes' indications must be complete, since the lease follows what they need.
void drive_lamps(Groundwork& plant, Device device, const Lamps& lamps, const std::function<Condition(RouteId)>& cleared,
                 const std::function<Condition(railway::SignalId)>& at_proceed);

/// Where a train could be too near to stop at the signal, allowing for late news of it and a late lamp.
[[nodiscard]] railway::Approach braking_approach(const Groundwork& plant, railway::SignalId signal);

}  // namespace tappet::statecharts
