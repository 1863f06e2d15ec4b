#pragma once

// The command layer of any model whose objects each hear their own orders and bars.

#include <map>

#include "statecharts/boundary.hpp"

namespace tappet::statecharts {

/// Wires an object to hear an order from every source. The result holds for one round each time that the order comes
/// while it is permitted.
Condition hear(runtime::Wiring& wiring, Logic& logic, const railway::Layout& layout, ObjectId object,
               const Order& order, Condition permitted);

/// Latches each operator's bar in the object of each device. Gives, for each device, that it is not barred.
[[nodiscard]] std::map<Device, Condition> wire_bars(runtime::Wiring& wiring, Logic& logic,
                                                    const railway::Layout& layout);

}  // namespace tappet::statecharts
