#pragma once

#include <vector>

#include "runtime/model.hpp"

namespace tappet::nodes {

/// Shares the model's first `count` objects evenly among at most `groups` nodes. Objects that read each other stay
/// together, so that a node's failure costs few routes. With a node for each object, they keep their order.
[[nodiscard]] std::vector<std::vector<runtime::ObjectId>> pack(const runtime::Model& model, std::size_t count,
                                                               std::size_t groups);

}  // namespace tappet::nodes
