#pragma once

// A driver knows the line, and sees the lamps as far ahead as he needs to stop. He sees no other train.

#include <optional>

#include "railway/yard/cab.hpp"
#include "railway/yard/equipment.hpp"
#include "railway/yard/ground.hpp"
#include "railway/yard/train.hpp"

namespace tappet::railway {

/// Where the rails lead from the end of a link, over the points as they lie.
[[nodiscard]] inline std::optional<Heading> rails_on(const Link& link, const Equipment& equipment) {
  if (!link.point) return link.next[0];
  const std::optional<Position> lie = equipment.lie(*link.point);
  return lie ? link.next[index_of(*lie)] : std::nullopt;
}

/// What a driver does in one step.
struct Run {
  Metres distance;
  MetresPerSecond speed;          ///< At the end of the step.
  std::optional<Limit> short_of;  ///< The signal or buffer stop that he is stopping for.
  bool held = false;              ///< Its computer's brake has it at a stand.
};

[[nodiscard]] Run drive_train(const Ground& ground, const Equipment& equipment, const Train& train, Duration step);

/// The driver goes by the authority in his cab, and brakes early enough for the computer not to have to. Its brake
/// overrides him.
[[nodiscard]] Run drive_fitted_train(const Ground& ground, const Equipment& equipment, const Train& train,
                                     const Cab& cab, const Supervision& supervision, Duration step);

/// The speed from which a train that enters on this heading can stop at the first signal, whatever it shows.
[[nodiscard]] MetresPerSecond entry_speed(const Ground& ground, const Equipment& equipment, Heading inwards,
                                          const Supervision* supervision);

}  // namespace tappet::railway
