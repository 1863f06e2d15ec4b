#pragma once

// A controller on the bus and the field link.
//
// It publishes only in rounds for which it has fresh readings. A field link that falters therefore looks like lost
// frames, and its delay is counted within the readers' `hold` instead of being added to it.

#include <vector>

#include "nodes/attachment.hpp"
#include "nodes/controller.hpp"

namespace tappet::nodes {

class ControllerProcess final : public bus::Process, private bus::Application {
 public:
  /// The schedule and the plan must outlive the process.
  ControllerProcess(const bus::Schedule& schedule, const ControllerPlan& plan, const Attachment& attachment,
                    bus::Instant now);

  void receive(bus::Instant now, bus::Port port, bus::Bytes bytes, bus::Outbox& outbox) override;
  void wake(bus::Instant now, bus::Outbox& outbox) override;
  [[nodiscard]] bus::Instant next_deadline() const override { return endpoint_.next_deadline(); }

  [[nodiscard]] Controller& controller() { return controller_; }
  [[nodiscard]] const bus::Endpoint& endpoint() const { return endpoint_; }

 private:
  bool step(const bus::Step& step, std::span<std::byte> payload) override;

  const bus::Schedule* schedule_;
  Controller controller_;
  bus::Endpoint endpoint_;
  bus::LinkClient field_;
  std::vector<std::byte> readings_;
  bus::Instant readings_asked_ = bus::long_ago;
  std::optional<bus::Bytes> leases_to_send_;
};

}  // namespace tappet::nodes
