#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "base/duration.hpp"
#include "base/indexed.hpp"

namespace tappet::bus {

enum class NodeId : std::uint16_t {};

/// Global time divided by the length of a round.
enum class Round : std::int64_t {};

[[nodiscard]] constexpr Round operator+(Round round, std::int64_t count) {
  return Round{static_cast<std::int64_t>(round) + count};
}
[[nodiscard]] constexpr Round operator-(Round round, std::int64_t count) { return round + -count; }
[[nodiscard]] constexpr std::int64_t operator-(Round later, Round earlier) {
  return static_cast<std::int64_t>(later) - static_cast<std::int64_t>(earlier);
}

inline constexpr std::size_t most_nodes = 4096;
inline constexpr std::size_t largest_payload = 60'000;

struct Slot {
  std::string name;  ///< The node's, for notices.
  std::size_t payload_size = 0;

  bool operator==(const Slot&) const = default;
};

/// What every node and coupler of one bus must agree on. Whoever differs in anything here is shut out.
struct Schedule {
  Duration round = std::chrono::milliseconds(50);
  std::uint32_t hold = 4;         ///< The missed rounds through which a view is kept.
  Indexed<NodeId, Slot> slots;    ///< In the order of sending.
  std::uint64_t application = 0;  ///< A hash of whatever gives the payloads their meaning; see hash_of.

  [[nodiscard]] Duration start_of(Round which) const { return round * static_cast<std::int64_t>(which); }
  [[nodiscard]] Round round_at(Duration global_time) const { return Round{global_time / round}; }

  /// How far into each round the node steps and sends. All slots lie in the first eighth, which leaves the rest of the
  /// round to absorb late wake-ups.
  [[nodiscard]] Duration slot_offset(NodeId node) const {
    return round * static_cast<std::int64_t>(index_of(node)) / static_cast<std::int64_t>(8 * slots.size());
  }

  /// However wrong the clocks of all others are, no view is older than this on its reader's own clock.
  [[nodiscard]] Duration proof_life() const { return round * ((2 * hold) + 4); }

  bool operator==(const Schedule&) const = default;
};

/// Throws InputError if no bus can run on the schedule.
void validate(const Schedule& schedule);

/// The hash that every message carries.
[[nodiscard]] std::uint64_t configuration_hash(const Schedule& schedule);

/// 64 bits of BLAKE2b, the same on every machine.
[[nodiscard]] std::uint64_t hash_of(std::string_view text);

/// The size of the longest message that an honest process sends on a channel.
[[nodiscard]] std::size_t largest_message(const Schedule& schedule);

}  // namespace tappet::bus
