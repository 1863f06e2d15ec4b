#pragma once

// What a scenario can expect of an element. Lamps, blades and occupation are read from the yard itself; what only
// the logic knows, such as locks and route states, is read from the bus.

#include <functional>
#include <map>
#include <string>

#include "base/error.hpp"
#include "nodes/names.hpp"
#include "nodes/yard_node.hpp"

namespace tappet::faultinject {

using nodes::find_route;
using nodes::route_named;

/// Whether the last command for each route was refused, or expired.
using Refusals = std::map<railway::RouteId, bool>;

struct Expectation {
  std::string wanted;  ///< "S1: stop"
  std::function<bool()> holds;
  std::function<std::string()> found;  ///< "S1 is caution, heard"
};

/// Throws InputError if there is no such element, or it has no such state. The yard and refusals must outlive the
/// result.
[[nodiscard]] Expectation expect(const nodes::YardNode& yard, const Refusals& refusals, const std::string& element,
                                 const std::string& state, const Origin& origin);

}  // namespace tappet::faultinject
