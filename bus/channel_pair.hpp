#pragma once

#include <array>
#include <optional>
#include <vector>

#include "bus/endpoint.hpp"
#include "bus/logbook.hpp"
#include "bus/relay_log.hpp"

namespace tappet::bus {

/// A node's two channels together: how far each can be trusted, and what they prove of a peer's frame.
class ChannelPair {
 public:
  ChannelPair(const Schedule& schedule, NodeId self);

  void note_sent(Instant now, std::uint64_t fingerprint);
  /// False for a relay that is no newer than the channel's last.
  [[nodiscard]] bool add(Instant now, Port channel, const Relay& relay);

  /// Once a round: decides which channels are up, and which are fit for telling the time.
  void judge(Instant now, Logbook& logbook);

  /// For our next frame. `offset` is our global time less our local time.
  [[nodiscard]] std::array<wire::Citation, 2> citations(Duration offset) const;

  /// A moment before the frame was made, or long_ago if it proves none.
  [[nodiscard]] Instant made_after(const wire::Frame& frame) const;

  /// The global time of the frame's sender less our local time, if the frame is fresh and shows it.
  [[nodiscard]] std::optional<Duration> offset_of(const wire::Frame& frame, Instant now, Duration own_offset) const;

  [[nodiscard]] bool up(Port channel) const { return channels_[index_of(channel)].up; }
  [[nodiscard]] ChannelStatus status(Instant now, Port channel) const;

 private:
  struct Channel {
    RelayLog log;
    bool up = false;
    bool tells_time = false;
    std::vector<NodeId> members;
    Rejections rejections;
  };
  struct Sent {
    std::uint64_t fingerprint = 0;
    Instant at = long_ago;
  };

  [[nodiscard]] RelayLog::Echo find_echo(const Relay& relay) const;

  NodeId self_;
  Duration round_;
  Duration proof_life_;
  Duration down_after_;
  std::array<Channel, 2> channels_;
  std::array<Sent, 16> sent_{};
  std::uint64_t sent_count_ = 0;
};

}  // namespace tappet::bus
