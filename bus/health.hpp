// What the bus tells of itself: counters for a monitor, and notices for a log. Nothing safe may depend on these.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "bus/process.hpp"

namespace tappet::bus {

/// Why a message was rejected. The numbers are part of the wire format.
enum class Cause : std::uint8_t {
  malformed,            ///< Not a message of this kind and version.
  wrong_key,            ///< Labelled with another key.
  wrong_configuration,  ///< Labelled with another schedule or application.
  bad_code,             ///< Corrupted or forged.
  repeated,             ///< No newer than a message already accepted.
  late,                 ///< Too old to use.
  early,                ///< From a round that has not begun.
  unproved,             ///< Without proof that it was made recently.
  off_slot,             ///< Outside the guardian's window.
  babbling,             ///< A second frame in one round.
};
inline constexpr std::size_t cause_count = 10;

/// "wrong_key", as in the enumeration.
[[nodiscard]] std::string_view to_string(Cause cause);

struct Rejections {
  std::array<std::uint32_t, cause_count> counts{};

  [[nodiscard]] std::uint32_t operator[](Cause cause) const { return counts[static_cast<std::size_t>(cause)]; }
  [[nodiscard]] std::uint64_t total() const;
  bool operator==(const Rejections&) const = default;
};

/// A node's account of itself since it started, which it also broadcasts every few rounds.
struct Health {
  Duration deviation{};                  ///< Its clock less the fault-tolerant average, when last measured.
  std::uint32_t missed_rounds = 0;       ///< Rounds without a step, since the first step.
  std::uint32_t resynchronisations = 0;  ///< Times that it fell silent because it had lost the global time.
  std::uint32_t views_lost = 0;          ///< Times that one of its views fell silent.
  std::array<bool, 2> channel_up{};      ///< Whether each channel has lately carried its own frames back.
  Rejections rejections;

  bool operator==(const Health&) const = default;
};

/// Takes one line for the log. Lines are throttled, and none holds a key. May be empty.
using NoticeSink = std::function<void(const std::string&)>;

/// "channel A", "channel B" or "the field link".
[[nodiscard]] std::string_view to_string(Port port);

}  // namespace tappet::bus
