#pragma once

#include <memory>

#include "bus/health.hpp"
#include "bus/keys.hpp"
#include "bus/process.hpp"
#include "bus/schedule.hpp"

namespace tappet::bus {

class Decoder;

struct CouplerOptions {
  Port channel = Port::channel_a;
  Key admission;
  Incarnation incarnation{};
  NoticeSink notices;
  std::shared_ptr<Decoder> shared_decoder;  ///< Optional; see make_shared_decoder.
};

/// The hub and guardian of one channel. It admits one frame from each node in a round, and relays the round as one
/// message. It follows the nodes' time, and has no say in it.
class Coupler final : public Process {
 public:
  /// The schedule must outlive the coupler.
  Coupler(const Schedule& schedule, CouplerOptions options, Instant now);
  ~Coupler() override;

  void receive(Instant now, Port port, Bytes bytes, Outbox& outbox) override;
  void wake(Instant now, Outbox& outbox) override;
  [[nodiscard]] Instant next_deadline() const override;

  [[nodiscard]] const Rejections& rejections() const;

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace tappet::bus
