#pragma once

// Finds what a user has named. Each throws InputError, with a suggestion.

#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes {

/// The sections, points, signals, level crossings, line ends and buffer stops.
[[nodiscard]] std::vector<railway::Device> devices_of(const railway::Layout& layout);

[[nodiscard]] railway::Device device_named(const railway::Layout& layout, const std::string& id, const Origin& origin);

[[nodiscard]] railway::PointId point_named(const railway::Layout& layout, const std::string& id, const Origin& origin);

/// A device that an operator can bar.
[[nodiscard]] railway::Device barrable_named(const railway::Layout& layout, const statecharts::Logic& logic,
                                             const std::string& id, const Origin& origin);

/// A main signal, line end or buffer stop.
[[nodiscard]] railway::Limit limit_named(const railway::Layout& layout, const std::string& id, const Origin& origin);

[[nodiscard]] std::optional<railway::RouteId> find_route(const statecharts::Logic& logic, const std::string& id);
[[nodiscard]] railway::RouteId route_named(const statecharts::Logic& logic, const std::string& id,
                                           const Origin& origin);

}  // namespace tappet::nodes
