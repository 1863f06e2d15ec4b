#pragma once

// The documents that the API serves, as text. docs/api.md describes each.

#include <span>
#include <string>

#include "nodes/monitor/feed.hpp"

namespace tappet::nodes::monitor {

/// What never changes: the diagram, the devices, the routes and the lines.
[[nodiscard]] std::string station_json(const Installation& installation, const Powers& powers);

/// A chart's states and ranked transitions. Driving the chart to find them can take half a second.
[[nodiscard]] std::string chart_json(const runtime::Chart& chart);

[[nodiscard]] std::string state_json(const Installation& installation, const Moment& moment);
[[nodiscard]] std::string bus_json(const Installation& installation, const Moment& moment);
/// The object's machines with their active states, and why each of their conditions is false.
[[nodiscard]] std::string object_json(const Installation& installation, const Moment& moment, ObjectId object);
[[nodiscard]] std::string log_json(std::span<const Entry> entries);

/// In Prometheus's text format.
[[nodiscard]] std::string metrics_text(const Installation& installation, const Moment& moment);

}  // namespace tappet::nodes::monitor
