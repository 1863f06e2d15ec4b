#pragma once

#include <vector>

#include "runtime/picture.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes {

/// The routes to request for a move from an entry to an exit, in running order; empty if no routes join the two.
/// It is the shortest chain that can be set now, which may be an alternative route. If none can, it is the one with the
/// fewest obstacles, and its refusal will name them.
[[nodiscard]] std::vector<railway::RouteId> find_chain(const railway::Layout& layout, const statecharts::Logic& logic,
                                                       const runtime::Picture& picture, const railway::Limit& entry,
                                                       const railway::Limit& exit);

/// Those of the chain that are not set yet. If some cannot be set, only those, so that the rest is not set in vain.
[[nodiscard]] std::vector<railway::RouteId> routes_to_request(const statecharts::Logic& logic,
                                                              const runtime::Picture& picture,
                                                              const std::vector<railway::RouteId>& chain);

}  // namespace tappet::nodes
