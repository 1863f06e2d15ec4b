#pragma once

// The automatic signaller: it offers trains at the line ends, asks for their routes, and clears up after faults.

#include <cstdint>
#include <optional>
#include <vector>

#include "railway/traffic/interlocking.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {

/// A copy goes with a copy of the yard. It keeps no reference to the station.
class Traffic {
 public:
  Traffic(const Station& station, std::uint64_t seed);

  /// Call after every `advance` of the yard. Trains that others put in the yard are taken over.
  void step(Yard& yard, Interlocking& interlocking);

  /// While false, no new train is brought in, so the station empties.
  void set_admitting(bool admitting);
  /// No train is in the area or on its way in, and every route that traffic asked for is idle again.
  [[nodiscard]] bool at_rest() const;
  /// A train that has stood for longer than the patience.
  [[nodiscard]] static std::optional<TrainId> stalled(const Yard& yard, Duration patience);

  /// The fewest routes that bring a train from outside to this route's entry: an admission first, and the route itself
  /// last. The train reverses between two of them where the second does not begin at the exit of the first. Empty if
  /// no train can get there, and one must be placed.
  [[nodiscard]] std::vector<RouteId> journey_to(RouteId route) const;
};

}  // namespace tappet::railway
