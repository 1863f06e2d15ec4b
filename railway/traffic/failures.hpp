#pragma once

// The failed equipment that the signaller knows of. He learns of a failure as he would in life: a route will not set,
// and a technician finds out why. So the interlocking meets every fault, and trains are then sent round it until it is
// repaired.

#include <vector>

#include "railway/yard/yard.hpp"

namespace tappet::railway {

class KnownFailures {
 public:
  /// Learns of every failure that keeps the route from being set.
  void investigate(const Yard& yard, const Route& route);
  void forget_repaired(const Yard& yard);
  [[nodiscard]] bool prevent(const Yard& yard, const Route& route) const;

 private:
  std::vector<Device> devices_;
};

}  // namespace tappet::railway
