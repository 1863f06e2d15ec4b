#pragma once

// A route's conditions as a relay engineer draws them: contacts in series and in parallel that feed a coil.
// They are drawn from the wired cells, so they show what runs.

#include <string>

#include "statecharts/logic.hpp"

namespace tappet::statecharts::functional {

/// The summarising relays of a route of the functional model; with `all`, its timers and its charts' inputs too.
[[nodiscard]] std::string rungs_of(const runtime::Model& model, const railway::Route& route, bool all);

}  // namespace tappet::statecharts::functional
