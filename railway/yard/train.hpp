#pragma once

// A train is measured along its own line of travel, like a tape that it unrolls: the front is at one reading, the rear
// a train's length behind, and each track beneath it covers a range of readings. Moving changes one number.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "railway/station.hpp"

namespace tappet::railway {

/// Trains are numbered from 1 in order of appearance, and no number is used twice.
enum class TrainId : std::uint32_t {};
enum class CabId : std::uint32_t {};

/// "train 7"
[[nodiscard]] std::string train_name(TrainId train);

/// A track, and the readings of the tape at its two ends.
struct Stretch {
  Heading heading;
  Metres from;
  Metres to;
};

struct Train {
  TrainId id{};
  std::vector<Stretch> body;  ///< The tracks beneath it, from the rear to the front. Never empty.
  Metres front;               ///< Beyond the body while it leaves the area.
  Metres rear;                ///< Short of the body while it enters.
  MetresPerSecond speed;
  std::optional<Duration> standing_since;
  std::optional<Limit> standing_at;  ///< The signal or buffer stop before which it stands.
  bool leaving = false;              ///< Its front has passed a line end.
  bool wrecked = false;              ///< It has derailed or collided, and stays where it is until it is removed.
  std::optional<CabId> cab;          ///< Its computer's, in a yard whose trains carry one.
};

}  // namespace tappet::railway
