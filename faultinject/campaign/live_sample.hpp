#pragma once

#include "faultinject/campaign/summary.hpp"

namespace tappet::faultinject {

/// Plays a seeded sample of the runs against real processes, one after another, and again in the simulator.
/// The installation is the study's, or the same at a higher speed. No other thread may be running.
[[nodiscard]] std::vector<LiveRow> repeat_live(const Study& study, const Results& results,
                                               const nodes::Installation& installation, std::size_t count,
                                               const std::function<void(const std::string&)>& tell);

}  // namespace tappet::faultinject
