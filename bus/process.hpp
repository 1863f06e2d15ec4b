// The seam between a pure core and whatever drives it: sockets and a real clock (bus/zeromq), or a simulated network
// (bus/simulated). A core has no socket, clock, thread or global, so it behaves the same under both.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <span>

#include "base/duration.hpp"

namespace tappet::bus {

using Bytes = std::span<const std::byte>;

/// The monotonic clock of one process. Its readings mean nothing to any other process.
struct LocalClock {};
using Instant = std::chrono::time_point<LocalClock, Duration>;
inline constexpr Instant never = Instant::max();
/// Earlier than any reading of a clock, yet safe to subtract from one.
inline constexpr Instant long_ago{Duration(-(std::int64_t{1} << 62))};

/// Each port is a star, with a coupler or the field server at its hub.
enum class Port : std::uint8_t { channel_a, channel_b, field };
inline constexpr std::size_t port_count = 3;
inline constexpr std::array<Port, 2> channels{Port::channel_a, Port::channel_b};

class Outbox {
 public:
  virtual ~Outbox() = default;

  /// Copies the bytes and never blocks; they may be lost. A node's message goes to the hub, and a coupler's to every
  /// node. The field server's goes to the sender of the message that it is receiving.
  virtual void send(Port port, Bytes bytes) = 0;
};

class Process {
 public:
  virtual ~Process() = default;

  /// The bytes are untrusted, need not be aligned, and last only for the call.
  virtual void receive(Instant now, Port port, Bytes bytes, Outbox& outbox) = 0;

  /// Called once the deadline has passed, after the messages that were waiting. An early call does no harm.
  virtual void wake(Instant now, Outbox& outbox) = 0;

  /// Asked after every call. It may lie in the past, or be `never`.
  [[nodiscard]] virtual Instant next_deadline() const = 0;
};

}  // namespace tappet::bus
