#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "railway/yard/train.hpp"

namespace tappet::railway {

enum class TrainEventKind : std::uint8_t {
  entered,         ///< At a line end.
  placed,          ///< Standing at a signal.
  passed,          ///< A main signal at proceed.
  passed_at_stop,  ///< A main signal at stop, or dark.
  stopped,         ///< At a signal or buffer stop.
  reversed,        ///< It now faces the signal.
  completed,       ///< It left at the line end, or was taken away from the signal or buffer stop.
  derailed,        ///< At a point or buffer stop.
  collided,        ///< Near the place.
  removed,         ///< Taken away without completing.
};

struct TrainEvent {
  TrainEventKind kind = TrainEventKind::entered;
  Duration time{};
  TrainId train{};
  Limit at;
  std::optional<TrainId> other;  ///< In a collision.
};

/// "signal A", "point P1", "line end West"
[[nodiscard]] std::string limit_name(const Layout& layout, Limit limit);

/// "train 3 passed signal A"
[[nodiscard]] std::string describe(const Layout& layout, const TrainEvent& event);

}  // namespace tappet::railway
