#pragma once

// The failed equipment that the signaller knows of. He learns as he would in life: a section stuck occupied shows on
// his panel, and anything else when a route will not set and a technician finds out why. So the interlocking meets the
// fault, and trains are then sent round it until it is repaired.

#include <vector>

#include "railway/yard/yard.hpp"

namespace tappet::railway {

class KnownFailures {
 public:
  /// Learns of every failure that keeps the route from being set.
  void investigate(const Yard& yard, const Route& route);
  /// Call after every `advance` of the yard.
  void watch(const Yard& yard);
  [[nodiscard]] bool prevent(const Yard& yard, const Route& route) const;

 private:
  void learn(Device device);

  std::vector<Device> devices_;
};

}  // namespace tappet::railway
