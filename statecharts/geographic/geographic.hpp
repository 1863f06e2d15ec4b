#pragma once

#include "statecharts/logic.hpp"

namespace tappet::statecharts::geographic {

/// An object for each section, point and signal, and no coordinator. docs/rules.md explains the protocol.
[[nodiscard]] Logic wire(const railway::Station& station, const WiringOptions& options);

[[nodiscard]] std::vector<const runtime::Chart*> charts();

}  // namespace tappet::statecharts::geographic
