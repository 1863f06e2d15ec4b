// A node's attachment to the bus. This header is the contract that safety logic may rely on.
//
//  1. With no loss, the step of round r sees exactly each peer's payload of round r - 1, whatever the slots.
//  2. A view is kept through `hold` missed rounds, and is then silent. Age is measured on the reader's own clock, so a
//     process that wakes from a pause trusts nothing that it held.
//  3. Views of a peer never go back in time, across either side's restart, a resynchronisation or a merge. A restarted
//     reader sees only payloads made after its restart. A peer's restart need not show as silence.
//  4. From any step to the n-th after it, at least 0.98 n - 1 rounds pass on the local clock.
//  5. There is no step while the node looks for the global time. The next step is told how many rounds were missed.
//
// A node that hears nobody still steps, with every peer silent. A node that nobody hears soon sees every peer silent.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "bus/health.hpp"
#include "bus/keys.hpp"
#include "bus/process.hpp"
#include "bus/schedule.hpp"

namespace tappet::bus {

struct View {
  NodeId peer{};
  bool silent = true;
  std::uint32_t age = 0;  ///< Missed rounds: 0 for the payload of the round before, and at most `hold`.
  Bytes payload;          ///< Of the peer's size, and all zeros while it is silent.
};

/// Valid only during Application::step.
struct Step {
  Instant now;
  Round round{};                         ///< For display. It jumps, either way, when the node resynchronises.
  std::uint64_t missed = 0;              ///< Rounds without a step since the last step.
  std::span<const View> views;           ///< In the order of the subscriptions.
  std::span<const std::size_t> changed;  ///< The views whose payload or silence differs from the last step's.
};

class Application {
 public:
  virtual ~Application() = default;

  /// `payload` starts as zeros and keeps what the last step left in it. Return false to publish nothing this round.
  /// An exception passes to the driver, and nothing is sent.
  virtual bool step(const Step& step, std::span<std::byte> payload) = 0;
};

class Decoder;

/// Lets the endpoints and couplers of one thread verify and decode identical bytes only once. It changes no result.
[[nodiscard]] std::shared_ptr<Decoder> make_shared_decoder(const Schedule& schedule, const Keys& keys);

struct EndpointOptions {
  NodeId self{};
  std::vector<NodeId> subscriptions;  ///< Each at most once. The node's own payload comes back without the network.
  Keys keys;
  Incarnation incarnation{};
  NoticeSink notices;
  std::shared_ptr<Decoder> shared_decoder;  ///< Optional; ignored if made for another schedule or other keys.
  /// The global time to propose at the start; otherwise drawn from the incarnation. Nodes that start together with the
  /// same proposal keep it, and take their first step in the same round. Leave it out for a restart.
  std::optional<Duration> proposed_time;
};

/// What a node knows of a peer that it subscribes to.
struct PeerStatus {
  bool member = false;  ///< Its view was not silent at the last step.
  Health health;        ///< As it last broadcast.
};

/// What a node knows of a coupler.
struct ChannelStatus {
  bool up = false;              ///< It has lately carried this node's frames back.
  std::vector<NodeId> members;  ///< The nodes that its last relay had in their slots; none if it has gone quiet.
  Rejections rejections;        ///< The guardian's, as it last broadcast.
};

/// Uses both channels, and ignores the field port: a process with a field link wraps an Endpoint and a LinkClient.
class Endpoint final : public Process {
 public:
  /// The schedule and the application must outlive the endpoint. Steps happen only inside wake().
  Endpoint(const Schedule& schedule, EndpointOptions options, Application& application, Instant now);
  ~Endpoint() override;

  void receive(Instant now, Port port, Bytes bytes, Outbox& outbox) override;
  void wake(Instant now, Outbox& outbox) override;
  [[nodiscard]] Instant next_deadline() const override;

  /// Whether it holds the global time, and so steps.
  [[nodiscard]] bool running() const;
  [[nodiscard]] Duration global_time(Instant now) const;

  [[nodiscard]] Health health() const;
  [[nodiscard]] PeerStatus peer_status(NodeId peer) const;
  [[nodiscard]] ChannelStatus channel_status(Port channel) const;

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace tappet::bus
