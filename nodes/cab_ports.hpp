#pragma once

// The yard's side of the train computers' field ports: odometry into readings, and leases into authority and brake.

#include <functional>
#include <vector>

#include "nodes/installation.hpp"
#include "railway/simple_network.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::nodes {

class CabPorts {
 public:
  using Readings = Indexed<bus::NodeId, std::vector<std::byte>>;

  /// The installation must outlive the ports.
  explicit CabPorts(const Installation& installation);

  /// Brings the cabs' lines up to date, and adds to `news` each controller for which one changed.
  void read(const railway::Yard& yard, Readings& readings, std::vector<bus::NodeId>& news);

  /// `until` gives the end of a lease, in yard time.
  void command(railway::Yard& yard, bus::NodeId controller, bus::Bytes leases,
               const std::function<Duration(std::byte)>& until) const;

 private:
  struct Pin {
    std::size_t index = 0;  ///< Among its controller's readings or leases.
    const statecharts::FieldLine* line = nullptr;
  };
  struct Port {
    bus::NodeId controller{};
    std::vector<Pin> inputs;
    std::vector<Pin> outputs;
    bool read_empty = false;  ///< It had no train when it was last read.
  };

  [[nodiscard]] bool reading(const railway::Yard& yard, const railway::Train* train,
                             const statecharts::FieldLine& line) const;

  Indexed<railway::CabId, Port> ports_;
  railway::Orientation orientation_;
  std::vector<railway::Limit> in_reach_;  ///< Of the train that is being read.
};

}  // namespace tappet::nodes
