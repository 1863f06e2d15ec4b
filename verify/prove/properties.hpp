#pragma once

// The properties that a layout and its control table ask of any model with routes and signals.

#include "verify/prove/survey.hpp"

namespace tappet::verify::prove {

/// A model's own arguments for the properties that rest on a protocol. They may add lemmas as they are called. Without
/// them, each property is tried on the cells by which the objects concerned hear of each other.
struct Reasoning {
  std::function<Argument(RouteId one, RouteId other)> never_both_set;
  std::function<Argument(RouteId route, railway::PointId point)> undriven_while_set;
  std::function<Argument(RouteId route, railway::CrossingId crossing)> unopened_while_set;  ///< May be empty.
};

void add_table_properties(Survey& survey, Claims& claims, const std::optional<Reasoning>& reasoning);

/// Those alone, for a model that has no reasoning and no trains.
[[nodiscard]] Claims table_claims(const railway::Station& station, const statecharts::Logic& logic, bool with_trains);

}  // namespace tappet::verify::prove
