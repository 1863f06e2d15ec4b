// What one node has heard on one channel, kept so that it can judge its peers' frames.
//
// Every frame cites the last relay that its sender received, and a relay lists the fingerprints of its frames. If a
// peer cites a relay that listed one of our frames, the peer's frame was made after ours was sent. That is a nonce
// echoed between every pair of nodes in every round, in constant space, and it trusts no coupler and no other clock.
// The same citation says when the peer received that relay, which compares the two clocks at a single event.
#pragma once

#include <array>

#include "bus/time/clock_reading.hpp"
#include "bus/wire/decoder.hpp"

namespace tappet::bus {

class RelayLog {
 public:
  struct Record {
    std::uint32_t serial = 0;
    std::uint64_t digest = 0;
    Instant received;               ///< As it would have been without delay on the way or a late wake-up.
    Instant made_after = long_ago;  ///< When we sent the frame that it listed.
  };

  /// Our own frame in a relay, if there was one.
  struct Echo {
    Instant sent = long_ago;
    Duration residence{};
  };

  explicit RelayLog(Duration round) : round_(round) {}

  /// False for a relay that is no newer than the last.
  [[nodiscard]] bool is_new(Instant now, const Relay& relay) const;
  void add(Instant now, const Relay& relay, const Echo& echo);

  [[nodiscard]] const Record& latest() const { return records_[serial_ % records_.size()]; }
  [[nodiscard]] const Record* find(const wire::Citation& citation) const {
    const Record& record = records_[citation.serial % records_.size()];
    return citation.digest != 0 && record.digest == citation.digest ? &record : nullptr;
  }

  [[nodiscard]] Instant last_heard() const { return last_heard_; }
  [[nodiscard]] Instant last_echo() const { return last_echo_; }
  /// The shortest that our frames have lately spent on the way out and back, or the longest duration.
  [[nodiscard]] Duration round_trip(Instant now) const;

 private:
  Duration round_;
  Incarnation coupler_{};
  std::uint64_t serial_ = 0;
  Instant last_heard_ = long_ago;
  Instant last_echo_ = long_ago;
  ClockReading coupler_clock_;
  ClockReading own_clock_;
  std::array<Record, 16> records_{};
};

}  // namespace tappet::bus
