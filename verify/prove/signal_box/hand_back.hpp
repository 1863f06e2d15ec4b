#pragma once

// The paper's own safeguard, which does not rest on a clear track circuit: a train takes the permit, and the permit
// comes back when the next box has let a train go.

#include "statecharts/signal_box/network.hpp"
#include "verify/prove/signal_box/waits.hpp"

namespace tappet::verify::prove::signal_box {

/// Adds nothing for a resource that has no next box.
void add_hand_back(Survey& survey, Claims& claims, const Meetings& meetings, Waits& waits,
                   const statecharts::signal_box::Resource& resource);

}  // namespace tappet::verify::prove::signal_box
