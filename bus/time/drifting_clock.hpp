#pragma once

#include <cstdint>

#include "base/error.hpp"
#include "bus/process.hpp"

namespace tappet::bus {

/// A local clock with an offset and a drift against true time.
class DriftingClock {
 public:
  [[nodiscard]] Instant read(Duration time) const {
    const Duration elapsed = time - since_;
    return reading_ + elapsed + Duration(static_cast<std::int64_t>(static_cast<double>(elapsed.count()) * drift_));
  }

  /// A true time, within nanoseconds of the first, at which the clock has reached the reading.
  [[nodiscard]] Duration reaches(Instant reading) const {
    if (drift_ == 0) return since_ + (reading - reading_);
    const double elapsed = static_cast<double>((reading - reading_).count()) / (1 + drift_);
    Duration time = since_ + Duration(static_cast<std::int64_t>(elapsed));
    for (Duration stride(1); read(time) < reading; stride *= 2) time += stride;
    return time;
  }

  void step(Duration step) { reading_ += step; }

  void set_drift(Duration time, double ppm) {
    ensure(ppm > -1e6, "a clock runs forwards");
    reading_ = read(time);
    since_ = time;
    drift_ = ppm / 1e6;
  }

 private:
  Duration since_{};
  Instant reading_;
  double drift_ = 0;
};

}  // namespace tappet::bus
