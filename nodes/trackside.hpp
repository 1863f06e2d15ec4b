#pragma once

// The yard's side of the field ports: it turns a controller's leases into lamps and motors, and the equipment into
// readings. This is the seam at which real equipment would take the yard's place.

#include <map>
#include <vector>

#include "nodes/cab_ports.hpp"
#include "nodes/installation.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::nodes {

class Trackside {
 public:
  /// The installation must outlive the trackside.
  explicit Trackside(const Installation& installation);

  void advance(Duration now);

  /// Leases are counted from `since`, in yard time. Leases of the wrong size are ignored, and the old ones run out.
  void command(bus::NodeId controller, bus::Bytes leases, Duration since);

  [[nodiscard]] bus::Bytes readings(bus::NodeId controller) const { return readings_[controller]; }
  /// The controllers whose readings the last advance may have changed.
  [[nodiscard]] const std::vector<bus::NodeId>& news() const { return news_; }

  [[nodiscard]] railway::Yard& yard() { return yard_; }
  [[nodiscard]] const railway::Yard& yard() const { return yard_; }

 private:
  struct Reader {
    bus::NodeId controller{};
    std::size_t bit = 0;
    statecharts::Line line{};
  };

  /// A device has two output lines: normal and reverse, or proceed and clear. Each indexes a controller's leases. One
  /// with a single line has it as both.
  struct Driven {
    railway::Device device;
    std::size_t first = 0;
    std::size_t second = 0;
    std::vector<std::pair<railway::Aspect, std::size_t>> further_aspects;
    bool on = false;
  };

  void read(railway::Device device, const Reader& reader);
  [[nodiscard]] Duration end_of(std::byte lease, Duration since) const;
  void drive(const Driven& driven, bus::Bytes leases, Duration since);

  const Installation* installation_;
  railway::Yard yard_;
  CabPorts cabs_;
  std::multimap<railway::Device, Reader> readers_;
  Indexed<bus::NodeId, std::vector<Driven>> driven_;
  Indexed<bus::NodeId, std::vector<std::byte>> readings_;
  std::vector<bus::NodeId> news_;
};

}  // namespace tappet::nodes
