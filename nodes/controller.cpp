#include "nodes/controller.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tappet::nodes {

std::vector<bus::NodeId> ControllerPlan::peers() const {
  std::vector<bus::NodeId> ids(subscriptions.size());
  std::ranges::transform(subscriptions, ids.begin(), &Subscription::peer);
  return ids;
}

Controller::Controller(const ControllerPlan& plan, std::uint32_t hold)
    : plan_(&plan), hold_(hold), engine_(plan.slice), leases_(plan.outputs.size()) {
  ensure(hold + 2 <= UINT8_MAX, "a lease fits a byte");
}

void Controller::hear(std::size_t subscription, bus::Bytes payload) {
  for (const ControllerPlan::Part& part : plan_->subscriptions[subscription].parts) {
    const std::size_t size = plan_->slice.heard[part.heard].size;
    engine_.hear(part.heard, payload.empty() ? payload : payload.subspan(part.offset, size));
  }
}

void Controller::sense(bus::Bytes readings) {
  const bool known = readings.size() == plan_->readings_size();
  for (std::size_t line = 0; line < plan_->inputs.size(); ++line) {
    engine_.sense(plan_->inputs[line], known && runtime::bit_at(readings, line));
  }
}

bus::Bytes Controller::leases(std::span<const bus::View> views) {
  for (std::size_t line = 0; line < leases_.size(); ++line) {
    const ControllerPlan::Output& output = plan_->outputs[line];
    leases_[line] = std::byte{};
    if (!engine_.value(output.address)) continue;

    std::uint32_t oldest = 0;
    for (const ControllerPlan::Reliance& reliance : output.reliances) {
      if (!engine_.value(reliance.when)) continue;
      for (const std::uint32_t view : reliance.subscriptions) oldest = std::max(oldest, views[view].age);
    }
    leases_[line] = static_cast<std::byte>(hold_ + 2 - std::min(oldest, hold_));
  }
  return leases_;
}

}  // namespace tappet::nodes
