#pragma once

// Starts and repairs faults on time. Faults may overlap: a host or device recovers when the last of its own has ended.

#include <functional>
#include <map>
#include <vector>

#include "faultinject/cluster.hpp"
#include "nodes/names.hpp"
#include "nodes/yard_node.hpp"

namespace tappet::faultinject {

using nodes::device_named;

class Injector {
 public:
  using Announcer = std::function<void(const std::string&)>;

  /// A fault that has begun, with what it hit.
  struct Strike {
    const FaultKind* kind = nullptr;
    std::vector<Host> hosts;
    std::optional<railway::Device> device;
  };

  Injector(nodes::YardNode& yard, Cluster& cluster, Announcer announcer = {});

  /// Throws InputError if the station or the driver has no place for the fault.
  void check(const Fault& fault) const { static_cast<void>(resolve(fault)); }
  /// A fault whose time has passed starts in the next apply_due.
  void add(const Fault& fault);
  void apply_due();

  /// Ends now every fault that has begun, or those on one target.
  void repair_all();
  void repair(const std::string& target);

  /// No fault is still to begin, or to be repaired.
  [[nodiscard]] bool exhausted() const { return next_due_ == Duration::max(); }
  /// Grows with every change of an affliction, or of a device's faults.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }
  [[nodiscard]] const Affliction& affliction(Host host) const;
  /// Those that have begun, and are not yet repaired.
  [[nodiscard]] std::vector<Fault> active() const;
  [[nodiscard]] bool any_afflicted() const { return !afflictions_.empty(); }
  /// In order, repaired or not.
  [[nodiscard]] const std::vector<Strike>& strikes() const { return strikes_; }

 private:
  enum class Stage : std::uint8_t { coming, active, over };

  struct Planned {
    Fault fault;
    std::vector<Host> hosts;
    std::optional<railway::Device> device;
    Stage stage = Stage::coming;

    [[nodiscard]] Duration due() const;
  };

  [[nodiscard]] Planned resolve(const Fault& fault) const;
  [[nodiscard]] std::vector<Host> hosts_named(const Fault& fault) const;
  void change(Planned& planned, Stage stage);
  void reassess(Host host);

  nodes::YardNode* yard_;
  Cluster* cluster_;
  Announcer announcer_;
  std::vector<Planned> faults_;
  std::vector<Strike> strikes_;
  std::map<Host, Affliction> afflictions_;
  Affliction health_;
  Duration next_due_ = Duration::max();
  std::uint64_t revision_ = 0;
};

}  // namespace tappet::faultinject
