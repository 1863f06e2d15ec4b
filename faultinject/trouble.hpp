#pragma once

// Which objects a run's faults entitle to misbehave. Every other object must go on as if nothing had happened.

#include <span>

#include "faultinject/injector.hpp"

namespace tappet::faultinject {

/// The objects whose node or device was struck. The bus must hide whatever is confined to one of its channels.
[[nodiscard]] Indexed<nodes::ObjectId, bool> troubled_by(const nodes::Installation& installation,
                                                         std::span<const Injector::Strike> strikes);

}  // namespace tappet::faultinject
