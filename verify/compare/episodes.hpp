#pragma once

// Stimuli that are fixed beforehand: tests made from the control table, and what happens in a scenario.

#include "faultinject/scenario.hpp"
#include "nodes/installation.hpp"
#include "verify/compare/stimulus.hpp"

namespace tappet::verify::compare {

/// The sections of the path are occupied and cleared as by a train that ends up in the last one.
[[nodiscard]] Episode train_through(const railway::Route& route);

/// The route with a train, cancelled, and released in an emergency. Then each of its conditions is made false in
/// turn, once before the request and once with the signal at proceed.
[[nodiscard]] std::vector<Episode> table_tests(const railway::Station& station, const statecharts::Logic& logic,
                                               railway::RouteId route);

/// Runs the scenario with its yard, and writes down the orders, the bars and the readings as they reach the logic.
/// Faults of nodes and of the bus are not stimuli, because models have different nodes. Throws InputError.
[[nodiscard]] Episode record(const nodes::Installation& installation, const faultinject::Scenario& scenario);

}  // namespace tappet::verify::compare
