#include "nodes/controller_process.hpp"

#include "base/bytes.hpp"

namespace tappet::nodes {

ControllerProcess::ControllerProcess(const bus::Schedule& schedule, const ControllerPlan& plan,
                                     const Attachment& attachment, bus::Instant now)
    : schedule_(&schedule),
      controller_(plan, schedule.hold),
      endpoint_(schedule, attachment.for_endpoint(plan.self, plan.peers()), *this, now),
      field_(plan.self, attachment.for_link(schedule)) {}

void ControllerProcess::receive(bus::Instant now, bus::Port port, bus::Bytes bytes, bus::Outbox& outbox) {
  if (port != bus::Port::field) {
    endpoint_.receive(now, port, bytes, outbox);
  } else if (const auto reply = field_.receive(now, bytes)) {
    readings_.assign(reply->payload.begin(), reply->payload.end());
    readings_asked_ = reply->made_after;
  }
}

void ControllerProcess::wake(bus::Instant now, bus::Outbox& outbox) {
  endpoint_.wake(now, outbox);
  if (leases_to_send_) outbox.send(bus::Port::field, field_.request(now, *leases_to_send_));
  leases_to_send_.reset();
}

bool ControllerProcess::step(const bus::Step& step, std::span<std::byte> payload) {
  for (const std::size_t changed : step.changed) {
    const bus::View& view = step.views[changed];
    controller_.hear(changed, view.silent ? bus::Bytes{} : view.payload);
  }
  // Half a round of slack, so that jitter does not decide between two whole numbers of rounds.
  const Duration age = step.now - readings_asked_ - (schedule_->round / 2);
  controller_.sense(age < schedule_->round * (schedule_->hold + 1) ? bus::Bytes(readings_) : bus::Bytes{});

  if (controller_.step()) copy_bytes(controller_.payload(), payload);
  leases_to_send_ = controller_.leases(step.views);
  return age < schedule_->round * 7 / 5;
}

}  // namespace tappet::nodes
