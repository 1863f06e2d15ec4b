#pragma once

#include <memory>
#include <optional>

#include "bus/endpoint.hpp"
#include "bus/link.hpp"

namespace tappet::nodes {

/// What one life of a node is given by whoever starts it.
struct Attachment {
  bus::Keys keys;
  bus::Key field_key;
  bus::Incarnation incarnation{};
  bus::NoticeSink notices;
  std::shared_ptr<bus::Decoder> shared_decoder;
  std::shared_ptr<bus::ExchangeMemory> shared_memory;
  std::optional<Duration> proposed_time;

  [[nodiscard]] bus::EndpointOptions for_endpoint(bus::NodeId self, std::vector<bus::NodeId> subscriptions) const {
    return {self, std::move(subscriptions), keys, incarnation, notices, shared_decoder, proposed_time};
  }

  /// A request older than the longest lease could do nothing.
  [[nodiscard]] bus::LinkOptions for_link(const bus::Schedule& schedule) const {
    return {field_key,    configuration_hash(schedule), incarnation, schedule.round * (schedule.hold + 3), notices,
            shared_memory};
  }
};

}  // namespace tappet::nodes
