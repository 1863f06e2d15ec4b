#pragma once

#include "railway/layout.hpp"
#include "railway/yaml/value.hpp"

namespace tappet::railway::yaml {

/// The layout in the top-level map of a station file.
[[nodiscard]] Layout read_layout(const Value& root);

/// The id of a map's entry, with the "name" inside it.
[[nodiscard]] Element read_element(const Value& entry);

}  // namespace tappet::railway::yaml
