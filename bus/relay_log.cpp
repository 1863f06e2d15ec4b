#include "bus/relay_log.hpp"

namespace tappet::bus {

bool RelayLog::is_new(Instant now, const Relay& relay) const {
  if (last_heard_ == long_ago) return true;
  // Another incarnation is either a restarted coupler or a recording. Only the former follows a silence.
  return relay.incarnation == coupler_ ? relay.serial > serial_ : now - last_heard_ > 2 * round_;
}

void RelayLog::add(Instant now, const Relay& relay, const Echo& echo) {
  if (relay.incarnation != coupler_) coupler_clock_.clear();
  coupler_ = relay.incarnation;
  serial_ = relay.serial;
  last_heard_ = now;
  coupler_clock_.add(now, relay.stamp);
  if (echo.sent != long_ago) {
    last_echo_ = now;
    own_clock_.add(now, echo.sent.time_since_epoch() + echo.residence);
  }
  // The coupler's stamps are not trusted to move the moment further than any reading lasts.
  const Instant received = std::max(Instant(relay.stamp - coupler_clock_.offset(now, round_)), now - (12 * round_));
  records_[serial_ % records_.size()] = {.serial = static_cast<std::uint32_t>(serial_),
                                         .digest = relay.digest,
                                         .received = received,
                                         .made_after = echo.sent};
}

Duration RelayLog::round_trip(Instant now) const {
  // Our own clock, read through the coupler, is slow by exactly the round trip.
  const Duration offset = own_clock_.offset(now, round_);
  return offset == ClockReading::none ? Duration::max() : std::max(-offset, Duration::zero());
}

}  // namespace tappet::bus
