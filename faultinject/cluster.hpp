#pragma once

// What a fault can do to a running cluster, whichever driver runs it.

#include <array>
#include <variant>

#include "bus/schedule.hpp"
#include "bus/simulated/network.hpp"
#include "faultinject/fault.hpp"

namespace tappet::faultinject {

/// A node, or the coupler of a channel.
using Host = std::variant<bus::NodeId, bus::Port>;

/// The sum of the faults that a host suffers at one moment. The default is health.
struct Affliction {
  using Direction = bus::simulated::Direction;

  bool dead = false;
  bool paused = false;
  std::array<std::array<bus::simulated::Impairment, 2>, bus::port_count> wires{};  ///< By port, then direction.
  bus::simulated::Noise noise;
  double drift_ppm = 0;

  [[nodiscard]] bool halted() const { return dead || paused; }
  [[nodiscard]] bool cut(bus::Port port, Direction direction) const {
    return halted() || wires[index_of(port)][index_of(direction)].loss >= 1;
  }
  [[nodiscard]] bool cut(bus::Port port) const { return cut(port, Direction::send) || cut(port, Direction::receive); }
};

class Cluster {
 public:
  virtual ~Cluster() = default;

  /// Throws InputError if this driver cannot cause the fault. Asked before the run starts.
  virtual void require(const Fault& fault) const = 0;

  /// Brings the host into this condition. One that was dead and no longer is starts afresh.
  virtual void afflict(Host host, const Affliction& affliction) = 0;
  virtual void step_clock(Host host, Duration step) = 0;
};

}  // namespace tappet::faultinject
