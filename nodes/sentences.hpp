#pragma once

// What the narrator and the monitor's log both tell of, so that they tell it in the same words.

#include <string>

#include "railway/yard/event.hpp"
#include "runtime/picture.hpp"
#include "statecharts/logic.hpp"

namespace tappet::nodes {

/// "train 1 stopped at signal S1"; or "at marker S1", where trains carry computers.
[[nodiscard]] std::string train_sentence(const railway::Layout& layout, const statecharts::Logic& logic,
                                         const railway::TrainEvent& event);

/// Of a device whose alarm holds: "point P1 is not as commanded".
[[nodiscard]] std::string alarm_sentence(const railway::Layout& layout, const statecharts::Logic& logic,
                                         railway::Device device, const runtime::Picture& picture);

/// Of a route that has lost its proceed aspect. The reasons may be empty.
[[nodiscard]] std::string stop_sentence(const railway::Route& route, const std::string& reasons);

}  // namespace tappet::nodes
