#pragma once

// The distributed signal boxes of Basagiannis and Katsaros. docs/signal-box.md describes the model.

#include "statecharts/logic.hpp"

namespace tappet::statecharts::signal_box {

/// Why the station is no network of one-way resources; none if it is.
[[nodiscard]] std::vector<railway::Finding> objections(const railway::Station& station);

/// There must be no objection to the station.
[[nodiscard]] Logic wire(const railway::Station& station, const WiringOptions& options);

[[nodiscard]] std::vector<const runtime::Chart*> charts();

}  // namespace tappet::statecharts::signal_box
