#include "bus/channel_pair.hpp"

#include <algorithm>

namespace tappet::bus {

ChannelPair::ChannelPair(const Schedule& schedule, NodeId self)
    : self_(self),
      round_(schedule.round),
      proof_life_(schedule.proof_life()),
      down_after_(schedule.round * (schedule.hold + 2)),
      channels_{{{RelayLog(round_)}, {RelayLog(round_)}}} {}

void ChannelPair::note_sent(Instant now, std::uint64_t fingerprint) {
  sent_[++sent_count_ % sent_.size()] = {fingerprint, now};
}

bool ChannelPair::add(Instant now, Port channel, const Relay& relay) {
  Channel& state = channels_[index_of(channel)];
  if (!state.log.is_new(now, relay)) return false;
  state.log.add(now, relay, find_echo(relay));
  state.members = relay.members;
  if (relay.rejections) state.rejections = *relay.rejections;
  return true;
}

RelayLog::Echo ChannelPair::find_echo(const Relay& relay) const {
  if (relay.positions[self_] == Relay::absent) return {};
  const wire::Entry& entry = relay.entries[relay.positions[self_]];
  for (std::uint64_t back = 0; back < sent_.size() && back < sent_count_; ++back) {
    const Sent& sent = sent_[(sent_count_ - back) % sent_.size()];
    if (sent.fingerprint == entry.fingerprint) return {sent.at, entry.residence};
  }
  return {};
}

void ChannelPair::judge(Instant now, Logbook& logbook) {
  const std::array trips{channels_[0].log.round_trip(now), channels_[1].log.round_trip(now)};
  // A steady delay would shift our clock, and make old frames look new. It cannot hide from a round trip.
  const Duration longest_trip = std::min({round_ * 3 / 8, trips[0], trips[1]}) + (round_ / 8);
  for (const Port port : channels) {
    Channel& channel = channels_[index_of(port)];
    channel.tells_time = trips[index_of(port)] <= longest_trip;
    const bool up = now - channel.log.last_echo() <= down_after_;
    if (up != channel.up) logbook.tell(now, to_string(port), up ? "is up" : "is down: our frames no longer come back");
    channel.up = up;
  }
}

std::array<wire::Citation, 2> ChannelPair::citations(Duration offset) const {
  const auto cite = [&](const Channel& channel) {
    const RelayLog::Record& relay = channel.log.latest();
    return wire::Citation{
        relay.serial, relay.digest,
        channel.tells_time ? std::optional(relay.received.time_since_epoch() + offset) : std::nullopt};
  };
  return {cite(channels_[0]), cite(channels_[1])};
}

Instant ChannelPair::made_after(const wire::Frame& frame) const {
  Instant latest = long_ago;
  for (std::size_t each = 0; each < channels_.size(); ++each) {
    const RelayLog::Record* const cited = channels_[each].log.find(frame.citations[each]);
    if (cited != nullptr) latest = std::max(latest, cited->made_after);
  }
  return latest;
}

std::optional<Duration> ChannelPair::offset_of(const wire::Frame& frame, Instant now, Duration own_offset) const {
  Duration best{};
  Duration least_error = Duration::max();
  for (std::size_t each = 0; each < channels_.size(); ++each) {
    const wire::Citation& citation = frame.citations[each];
    const RelayLog::Record* const cited = channels_[each].log.find(citation);
    if (!channels_[each].tells_time || !citation.received || cited == nullptr || now - cited->made_after > proof_life_)
      continue;
    // Of two readings, believe the one that asks for less, so that one faulty coupler cannot move a clock.
    const Duration offset = *citation.received - cited->received.time_since_epoch();
    if (const Duration error = std::chrono::abs(offset - own_offset); error < least_error) {
      best = offset;
      least_error = error;
    }
  }
  // A node that took a time which no frame can carry would never be heard again.
  const Duration global = now.time_since_epoch() + best;
  if (least_error == Duration::max() || global < Duration::zero() || global > wire::furthest_time / 2)
    return std::nullopt;
  return best;
}

ChannelStatus ChannelPair::status(Instant now, Port channel) const {
  const Channel& state = channels_[index_of(channel)];
  return {state.up, now - state.log.last_heard() <= down_after_ ? state.members : std::vector<NodeId>{},
          state.rejections};
}

}  // namespace tappet::bus
