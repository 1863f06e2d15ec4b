#include "bus/relay_log.hpp"

namespace tappet::bus {

bool RelayLog::is_new(Instant now, const Relay& relay) const {
  if (last_heard_ == long_ago) return true;
  // Another incarnation is either a restarted coupler or a recording. Only the former follows a silence.
  return relay.incarnation == coupler_ ? relay.serial > serial_ : now - last_heard_ > 2 * round_;
}

void RelayLog::add(Instant now, const Relay& relay, const std::optional<Echo>& echo) {
  if (relay.incarnation != coupler_) coupler_clock_.clear();
  coupler_ = relay.incarnation;
  serial_ = relay.serial;
  last_heard_ = now;
  coupler_clock_.add(now, relay.stamp);
  if (echo) {
    last_echo_ = now;
    own_clock_.add(now, echo->sent.time_since_epoch() + echo->residence);
  }
  records_[serial_ % records_.size()] = {.serial = static_cast<std::uint32_t>(serial_),
                                         .digest = relay.digest,
                                         .received = Instant(relay.stamp - *coupler_clock_.offset(now, round_)),
                                         .made_after = echo ? echo->sent : long_ago};
}

std::optional<Duration> RelayLog::round_trip(Instant now) const {
  // Our own clock, read through the coupler, is slow by exactly the round trip.
  const std::optional<Duration> offset = own_clock_.offset(now, round_);
  return offset ? std::optional(std::max(-*offset, Duration::zero())) : std::nullopt;
}

}  // namespace tappet::bus
