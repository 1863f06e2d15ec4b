#pragma once

// The controllers and couplers of one installation, as child processes on loopback with keys made for this run.
// A kill is SIGKILL and a pause is SIGSTOP. The other faults are done by a shim inside each process.

#include <map>
#include <memory>
#include <optional>

#include "faultinject/live/shim.hpp"
#include "nodes/attachment.hpp"
#include "nodes/installation.hpp"
#include "nodes/launch/child.hpp"

namespace tappet::faultinject {

class ProcessCluster final : public Cluster {
 public:
  /// `program` is a `tappet`. Nothing runs until start(). The installation must outlive the cluster.
  ProcessCluster(const nodes::Installation& installation, std::string program, std::uint64_t seed);
  ~ProcessCluster() override;

  void start(const bus::zeromq::Address& field);

  [[nodiscard]] bus::zeromq::ChannelAddress address(bus::Port channel) const;
  /// For a node in the supervising process.
  [[nodiscard]] nodes::Attachment attachment() const;

  /// A sentence for each process that has ended, since the last call, without being told to.
  [[nodiscard]] std::vector<std::string> take_losses();
  /// Whether the host's process has ended, for whatever reason.
  [[nodiscard]] bool gone(Host host) const { return !members_.at(host).child; }

  void require(const Fault& fault) const override;
  void afflict(Host host, const Affliction& affliction) override;
  void step_clock(Host host, Duration step) override;

 private:
  struct Member {
    ShimOrder order;
    std::unique_ptr<nodes::launch::Child> child;
    std::optional<bus::Descriptor> orders;
  };

  [[nodiscard]] std::string name_of(Host host) const;
  [[nodiscard]] std::vector<std::string> arguments_for(Host host, nodes::launch::Handover& handover) const;
  void spawn(Host host, Member& member);
  static void tell(const Member& member);

  const nodes::Installation* installation_;
  std::string program_;
  Random random_;
  bus::Keys keys_{bus::generate_key(), bus::generate_key()};
  bus::Key field_key_ = bus::generate_key();
  std::array<std::array<nodes::launch::ReservedPort, 2>, 2> ports_;  ///< By channel: for frames, and for relays.
  bus::zeromq::Address field_;
  std::map<Host, Member> members_;
  std::vector<std::unique_ptr<nodes::launch::Child>> dying_;  ///< Waiting for them would hold up the yard.
};

}  // namespace tappet::faultinject
