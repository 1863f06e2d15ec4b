#pragma once

// The distributed control system of Haxthausen and Peleska: switch boxes along the line, a control computer on each
// train, and no signals. docs/switch-box.md explains it.

#include "statecharts/logic.hpp"

namespace tappet::statecharts::switch_box {

[[nodiscard]] Logic wire(const railway::Station& station, const WiringOptions& options);
[[nodiscard]] std::vector<const runtime::Chart*> charts();
[[nodiscard]] std::vector<railway::Finding> objections(const railway::Station& station);

}  // namespace tappet::statecharts::switch_box
