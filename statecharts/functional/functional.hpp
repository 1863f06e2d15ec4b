#pragma once

// The functional model: one central interlocking, organised by function and driven by the control table.
// It shares the station and the runtime with the geographic model, and none of its charts or conditions.

#include <string>
#include <vector>

#include "statecharts/logic.hpp"

namespace tappet::statecharts::functional {

[[nodiscard]] Logic wire(const railway::Station& station, const WiringOptions& options);

/// The same under the protocol of Lindegaard, Viuf and Haxthausen: a route excludes its rivals until its train has
/// left all of it, opens only towards a signal at stop, and cannot be cancelled while it is open.
[[nodiscard]] Logic wire_strict(const railway::Station& station, const WiringOptions& options);

[[nodiscard]] std::vector<const runtime::Chart*> charts();

/// How the name of every variable of this route begins.
[[nodiscard]] std::string prefix_of(const railway::Route& route);

}  // namespace tappet::statecharts::functional
