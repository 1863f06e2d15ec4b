#include "nodes/yard_process.hpp"

#include <algorithm>

namespace tappet::nodes {

YardProcess::YardProcess(YardNode& node, const Attachment& attachment, bus::Instant now)
    : node_(&node),
      round_(node.installation().schedule.round),
      endpoint_(node.installation().schedule,
                attachment.for_endpoint(node.workstation().node(), node.workstation().subscriptions()),
                node.workstation(), now),
      field_(node.installation().controllers.size(), attachment.for_link(node.installation().schedule)),
      last_tick_(now - (round_ / 2)) {}

void YardProcess::receive(bus::Instant now, bus::Port port, bus::Bytes bytes, bus::Outbox& outbox) {
  if (port != bus::Port::field) {
    endpoint_.receive(now, port, bytes, outbox);
    return;
  }
  const auto request = field_.receive(now, bytes);
  if (!request) return;
  Trackside& trackside = node_->trackside();
  if (request->delivery) {
    const Duration since_tick = (request->delivery->made_after - last_tick_) * node_->installation().options.speed;
    trackside.command(request->client, request->delivery->payload, node_->now() + since_tick);
  }
  // A reply is taken as the truth of its moment, so it must not lag behind it.
  catch_up(now);
  outbox.send(bus::Port::field, field_.reply(trackside.readings(request->client)));
}

void YardProcess::wake(bus::Instant now, bus::Outbox& outbox) {
  catch_up(now);
  endpoint_.wake(now, outbox);
}

bus::Instant YardProcess::next_deadline() const { return std::min(last_tick_ + round_, endpoint_.next_deadline()); }

void YardProcess::catch_up(bus::Instant now) {
  while (last_tick_ + round_ <= now) {
    last_tick_ += round_;
    node_->tick();
  }
}

}  // namespace tappet::nodes
