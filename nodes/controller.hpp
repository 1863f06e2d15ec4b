#pragma once

// What a trackside node does each round, whatever carries its messages. It knows no railway: only its slice, which
// peers' payloads hold the images that it reads, and which variables are field lines.

#include <cstdint>
#include <span>
#include <vector>

#include "bus/endpoint.hpp"
#include "runtime/engine.hpp"

namespace tappet::nodes {

/// Everything that one controller is given, besides the schedule and the keys.
struct ControllerPlan {
  struct Part {
    std::uint32_t heard = 0;   ///< Indexes Slice::heard.
    std::uint32_t offset = 0;  ///< Of that image, in the peer's payload.
  };
  struct Subscription {
    bus::NodeId peer{};
    std::vector<Part> parts;
  };
  struct Reliance {
    runtime::VariableId when{};
    std::vector<std::uint32_t> subscriptions;
  };
  struct Output {
    runtime::VariableId address{};
    std::vector<Reliance> reliances;
  };

  bus::NodeId self{};
  runtime::Slice slice;
  std::vector<Subscription> subscriptions;
  std::vector<runtime::VariableId> inputs;  ///< The field's readings have a bit for each.
  std::vector<Output> outputs;              ///< The leases have a byte for each.

  [[nodiscard]] std::vector<bus::NodeId> peers() const;
  [[nodiscard]] std::size_t readings_size() const { return (inputs.size() + 7) / 8; }
};

class Controller {
 public:
  /// The plan must outlive the controller.
  Controller(const ControllerPlan& plan, std::uint32_t hold);

  /// An empty payload means that the peer is silent.
  void hear(std::size_t subscription, bus::Bytes payload);
  /// Readings of any size but the right one mean that nothing is known of the field.
  void sense(bus::Bytes readings);

  /// Says whether the payload has changed.
  bool step() { return engine_.step(); }
  [[nodiscard]] bus::Bytes payload() const { return engine_.published(); }

  /// For each output, the rounds for which it is on, counted from the yard's last reply, which came a round ago.
  ///
  /// A lease ends one round after the evidence behind it would, had this node stayed awake to see that. So a node that
  /// freezes while a peer's view is ageing adds nothing to the reaction time.
  [[nodiscard]] bus::Bytes leases(std::span<const bus::View> views);

  [[nodiscard]] runtime::Engine& engine() { return engine_; }

 private:
  const ControllerPlan* plan_;
  std::uint32_t hold_;
  runtime::Engine engine_;
  std::vector<std::byte> leases_;
};

}  // namespace tappet::nodes
