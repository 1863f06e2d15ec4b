#pragma once

// The yard node as the field links' server and a node on the bus. The railway moves by this process's own clock,
// whatever becomes of the bus.

#include "nodes/attachment.hpp"
#include "nodes/yard_node.hpp"

namespace tappet::nodes {

class YardProcess final : public bus::Process {
 public:
  /// The node must outlive the process. Its ticks fall half-way between those rounds that are counted from `now`.
  YardProcess(YardNode& node, const Attachment& attachment, bus::Instant now);

  void receive(bus::Instant now, bus::Port port, bus::Bytes bytes, bus::Outbox& outbox) override;
  void wake(bus::Instant now, bus::Outbox& outbox) override;
  [[nodiscard]] bus::Instant next_deadline() const override;

  [[nodiscard]] const bus::Endpoint& endpoint() const { return endpoint_; }

 private:
  void catch_up(bus::Instant now);

  YardNode* node_;
  Duration round_;
  bus::Endpoint endpoint_;
  bus::LinkServer field_;
  bus::Instant last_tick_;
};

}  // namespace tappet::nodes
