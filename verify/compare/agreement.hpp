#pragma once

// What it means for two models to agree: whenever both have settled, every observable has the same value in both.
// A model has settled when no variable changes any more, and only railway timers are counting.

#include <array>
#include <string>
#include <vector>

#include "statecharts/logic.hpp"

namespace tappet::verify::compare {

struct Observable {
  std::string name;  ///< What it says when true: "route A-1 is at proceed".
  std::array<runtime::Term, 2> terms;
};

/// The outputs to the field, the indications of routes and devices, and the locks. Both are wired to this layout.
[[nodiscard]] std::vector<Observable> observables_of(const railway::Layout& layout, const statecharts::Logic& first,
                                                     const statecharts::Logic& second);

/// It measures one of the station's times. A shorter timer only allows for the bus, and is part of settling.
[[nodiscard]] bool is_railway_timer(const runtime::Cell& cell, const statecharts::Timing& timing);

}  // namespace tappet::verify::compare
