#pragma once

#include <array>

#include "bus/process.hpp"

namespace tappet::bus {

/// Reads another clock from the stamps on its messages. Delay only ever makes that clock look slow, and a busy host
/// adds tens of milliseconds of it, so an average would be useless: the best of the last few stamps is the reading.
class ClockReading {
 public:
  static constexpr Duration none = Duration::min();

  void add(Instant now, Duration stamp) {
    samples_[count_++ % samples_.size()] = {now, stamp - now.time_since_epoch()};
  }
  void clear() { samples_.fill({}); }

  /// The other clock less ours, from the stamps of the last dozen rounds, or `none`.
  [[nodiscard]] Duration offset(Instant now, Duration round) const {
    const Instant since = now - (12 * round);
    Duration best = none;
    for (const Sample& sample : samples_) {
      if (sample.taken >= since && sample.offset > best) best = sample.offset;
    }
    return best;
  }

 private:
  struct Sample {
    Instant taken = long_ago;
    Duration offset{};
  };
  std::array<Sample, 8> samples_{};
  std::size_t count_ = 0;
};

}  // namespace tappet::bus
