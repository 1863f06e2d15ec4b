// The bodies of messages as plain structs, so that Cap'n Proto's lazy checks and exceptions stay in one file.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "bus/health.hpp"
#include "bus/keys.hpp"
#include "bus/schedule.hpp"

namespace tappet::bus::wire {

/// No time on the wire is further than this (18 years) from zero, so that sums of a few cannot overflow.
inline constexpr Duration furthest_time{std::int64_t{1} << 59};

/// More than the body of a frame or an exchange adds to its payload, or the head of a relay to its entries.
inline constexpr std::size_t body_overhead = 192;
inline constexpr std::size_t entry_size = 16;

/// Names the last relay that a frame's sender received on one channel.
struct Citation {
  std::uint32_t serial = 0;
  std::uint64_t digest = 0;          ///< Zero if there was none.
  std::optional<Duration> received;  ///< The sender's global time then, if the channel is fit for telling the time.
};

struct Frame {
  Incarnation incarnation{};
  std::uint64_t sequence = 0;
  Round round{};
  Duration phase{};  ///< When in the round it was sent.
  std::uint16_t epoch = 0;
  bool running = false;
  std::array<Citation, 2> citations;
  std::optional<Bytes> payload;
  std::optional<Health> health;
};

struct Entry {
  NodeId sender{};
  bool in_slot = false;
  std::uint64_t fingerprint = 0;
  Duration residence{};  ///< How long the coupler held the frame.
  std::size_t size = 0;
};

struct RelayHead {
  Incarnation incarnation{};
  std::uint64_t serial = 0;
  Round round{};
  Duration stamp{};  ///< The coupler's own clock.
  std::vector<Entry> entries;
  std::optional<Rejections> rejections;
};

/// A reading of the clock of one life of a process.
struct Stamp {
  Incarnation incarnation{};
  Instant time;
};

struct Exchange {
  Stamp stamp;
  std::uint64_t sequence = 0;
  std::optional<Stamp> echo;
  Bytes payload;
};

/// An exchange without them is not well formed.
[[nodiscard]] bool has_times_in_range(const Exchange& exchange);

/// Each writes a body at the front of `space`, which is aligned to a word, and returns its size. None allocates.
std::size_t encode(const Frame& frame, Duration round, std::span<std::byte> space);
std::size_t encode(const RelayHead& head, Duration round, std::span<std::byte> space);
std::size_t encode(const Exchange& exchange, std::span<std::byte> space);

/// Each reads an aligned body, and says whether it was well formed. Payloads point into the body.
[[nodiscard]] bool decode(Bytes body, Duration round, Frame& frame);
[[nodiscard]] bool decode(Bytes body, Duration round, RelayHead& head);
[[nodiscard]] bool decode(Bytes body, Exchange& exchange);

}  // namespace tappet::bus::wire
