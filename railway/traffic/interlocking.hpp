#pragma once

#include <cstdint>

#include "railway/station.hpp"

namespace tappet::railway {

enum class RouteState : std::uint8_t {
  unknown,    ///< Its signal is silent or restarting.
  idle,       ///< It holds nothing. A refused request ends here.
  setting,    ///< Also while a command is on its way.
  proceed,    ///< Its signal or admit lamp is lit.
  stopped,    ///< The signal is back at stop with the locks kept. A new request clears it again if all is well.
  releasing,  ///< A train is in it, or it was cancelled, or it is unlocking.
};

/// Any interlocking, as a signaller sees it. Routes are those of `working_routes`.
class Interlocking {
 public:
  virtual ~Interlocking() = default;

  virtual void request(RouteId route) = 0;
  virtual void cancel(RouteId route) = 0;
  /// Asks and confirms.
  virtual void emergency_release(RouteId route) = 0;

  [[nodiscard]] virtual RouteState state(RouteId route) const = 0;
  /// False while an object that the route needs is silent or barred.
  [[nodiscard]] virtual bool reachable(RouteId route) const = 0;
  /// Whether a request would be granted now. It lets a route be set close behind a train, as sections are released.
  [[nodiscard]] virtual bool settable(RouteId route) const = 0;
};

}  // namespace tappet::railway
