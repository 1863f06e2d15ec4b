#pragma once

// What a model does for the trains. It is read from the yard alone, so it means the same whatever the model's rules.

#include <string>
#include <vector>

#include "faultinject/scenario.hpp"
#include "verify/compare/figures.hpp"

namespace tappet::verify::compare {

/// Of one run.
struct Running {
  Duration length{};
  std::uint64_t trains = 0;  ///< That were in the area at any time.
  std::uint64_t completed = 0;
  railway::Metres distance;  ///< Run by all trains together.
  Duration train_time{};     ///< Spent by all trains together, in the area or outside a line end.
  Duration waiting{};        ///< The part of that for which they stood.
  Duration longest_wait{};   ///< Of one train at one place in the area.
  std::vector<std::string> hazards;
};

/// The same run with one controller dead throughout.
struct Outage {
  std::string node;
  std::size_t routes_lost = 0;
  Running running;
};

struct Service {
  BusLoad load;
  Running healthy;
  std::vector<Outage> outages;

  /// The share of the healthy run's distance that the trains did not run; negative if they ran further.
  [[nodiscard]] double lost_in(const Outage& outage) const;
};

/// Of more controllers than `most_outages`, an even sample is failed.
[[nodiscard]] Service service_of(const nodes::Installation& installation, const faultinject::Scenario& scenario,
                                 std::size_t most_outages);

}  // namespace tappet::verify::compare
