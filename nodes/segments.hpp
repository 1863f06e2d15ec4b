#pragma once

// The directions of segments, as scenarios and the panel name them.

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "base/error.hpp"
#include "runtime/picture.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes {

inline constexpr std::array<std::string_view, 3> direction_words{"to-a", "to-b", "both-ways"};

/// The order that gives a section's segment one of those. Throws InputError if it has no direction to change.
[[nodiscard]] statecharts::Order direction_order(const railway::Layout& layout, const statecharts::Logic& logic,
                                                 const std::string& section, std::string_view direction,
                                                 const Origin& origin);

/// Nothing if the device has no direction, or it is not known.
[[nodiscard]] std::optional<std::string_view> direction_of(const statecharts::DeviceIndications& shown,
                                                           const runtime::Picture& picture);

}  // namespace tappet::nodes
