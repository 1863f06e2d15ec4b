#pragma once

// The words in which the panel, the API and the exports show a picture. Silent always reads as "unknown".

#include <string_view>

#include "runtime/picture.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes::monitor {

/// "section", "point", "signal", "distant", "level-crossing", "line-end" or "buffer-stop".
[[nodiscard]] std::string_view kind_word(const railway::Layout& layout, railway::Device device);

/// A section is "clear" or "occupied"; a point "normal", "reverse", "moving" or "undetected"; a lamp "stop", "caution",
/// "clear" or "dark", and a block signal also "preliminary", "diverging" or "off". A level crossing is "open",
/// "closing", "closed", "expiring", "overdue", "opening" or "failed". Any may be "unknown".
[[nodiscard]] std::string_view state_word(railway::Device device, const statecharts::DeviceIndications& shown,
                                          const runtime::Picture& picture);

/// Empty if the lamp is silent or has failed dark.
[[nodiscard]] std::optional<railway::Aspect> aspect_shown(const statecharts::DeviceIndications& shown,
                                                          const runtime::Picture& picture);

/// "idle", "setting", "proceed", "stopped", "releasing" or "unknown".
[[nodiscard]] std::string_view state_word(const statecharts::RouteIndications& shown, const runtime::Picture& picture);

}  // namespace tappet::nodes::monitor
