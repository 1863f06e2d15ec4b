#pragma once

// The station as traffic sees it: the places where a train can come to rest, and the routes between them.
//
// A signal alone does not say what a standing train is in the way of. That depends on where its tail lies, and on the
// locks that it keeps if it is longer than its last section. So a berth is a signal or buffer stop together with the
// way the train came, and it lists each route that the interlocking might refuse for as long as the train stands there.
// Locks that run out with time, such as an overlap, are left out: they delay a train but cannot trap it.

#include <cstdint>
#include <optional>
#include <vector>

#include "railway/station.hpp"

namespace tappet::railway {

enum class BerthId : std::uint32_t {};

struct Move {
  RouteId route{};
  std::optional<BerthId> to;  ///< Empty if the train leaves the area.
  bool reverses = false;
};

struct Berth {
  Limit at;
  std::vector<Heading> body;       ///< From the rear to the signal or buffer stop.
  std::optional<SignalId> behind;  ///< The signal that governs the train if it reverses, if it can.
  std::vector<RouteId> kept;       ///< The routes that the train has not yet freed.
  std::vector<RouteId> blocks;     ///< Sorted.
  std::vector<Move> moves;
  bool placeable = false;  ///< A train can be placed here, however the points lie.
};

struct BerthGraph {
  Indexed<RouteId, Route> routes;
  Indexed<RouteId, std::vector<RouteId>> rivals;  ///< Those that cannot be set, or safely used, at the same time.
  Indexed<BerthId, Berth> berths;                 ///< First a berth for each signal and buffer stop, with no past.
  std::vector<Move> admissions;
};

/// Routes that no train could follow from their entry to their exit are in no move.
[[nodiscard]] BerthGraph find_berths(const Station& station);

}  // namespace tappet::railway
