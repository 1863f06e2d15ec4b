#pragma once

// The part of `compare` that runs trains under each of two models.

#include <array>
#include <nlohmann/json_fwd.hpp>
#include <string>

#include "verify/compare/service.hpp"

namespace tappet::cli {

struct ServiceReport {
  std::array<std::string, 2> models;
  std::array<verify::compare::Service, 2> services;

  /// Each names its model, and the node that was dead.
  [[nodiscard]] std::vector<std::string> hazards() const;
};

/// Fails at most `outages` controllers of each in turn.
[[nodiscard]] ServiceReport compare_service(const std::array<nodes::Installation, 2>& installations,
                                            const faultinject::Scenario& scenario, std::size_t outages);

void print_service(const ServiceReport& report);
[[nodiscard]] nlohmann::ordered_json to_json(const ServiceReport& report);

}  // namespace tappet::cli
