#include "railway/yard/road_guard.hpp"

#include <algorithm>
#include <utility>

#include "railway/crossings.hpp"

namespace tappet::railway {

RoadGuard::RoadGuard(const Layout& layout, const Settings& settings, CrossingId crossing)
    : barriers_(layout.crossings[crossing].barriers),
      warning_(settings.crossing_warning),
      healthy_travel_(std::max(settings.barrier_travel, Duration(1))),
      slow_travel_(std::max(settings.barrier_timeout, healthy_travel_) * 3 / 2),
      limit_(settings.closure_limit),
      allowance_(closure_allowance(layout, settings, crossing)),
      reading_{.up = barriers_} {}

void RoadGuard::hold_open(bool open, Duration until) { held_until_ = open ? std::optional(until) : std::nullopt; }

bool RoadGuard::run(Duration from, Duration to) {
  now_ = to;
  const Duration lapse = std::clamp(held_until_.value_or(from), from, to);
  if (held_until_ > from) {
    move_barriers(false, lapse - from);
    // The lights show for as long as the barriers are not quite up.
    if (travel_ <= 0) closed_since_.reset();
  }
  if (held_until_ <= to) {
    held_until_.reset();
    closed_since_ = closed_since_.value_or(lapse);
    const bool lifted = faults_.has(FieldFault::barriers_lifted);
    move_barriers(!lifted, to - (lifted ? lapse : std::max(lapse, *closed_since_ + warning_)));
  }

  const bool dark = faults_.has(FieldFault::road_lights_out) || faults_.has(FieldFault::road_lights_falsely_proved);
  lit_since_ = closed_since_ && !dark ? std::optional(lit_since_.value_or(lapse)) : std::nullopt;
  const RoadState state = judge();
  return std::exchange(state_, state) != state;
}

void RoadGuard::move_barriers(bool down, Duration running) {
  const bool jammed = faults_.has(FieldFault::barriers_stuck) || faults_.has(FieldFault::barriers_falsely_detected);
  if (!barriers_ || jammed || running <= Duration::zero()) return;
  const Duration whole = faults_.has(FieldFault::barriers_slow) ? slow_travel_ : healthy_travel_;
  // Rounding must not leave them a hair short after exactly their time.
  constexpr double hair = 1e-9;
  const double share = (in_seconds(running) / in_seconds(whole)) + hair;
  travel_ = std::clamp(travel_ + (down ? share : -share), 0.0, 1.0);
}

RoadState RoadGuard::judge() const {
  if (!closed_since_) return RoadState::open;
  if (!warned() || !stops_traffic()) return RoadState::unprotected;
  return closed_for() > limit_ ? RoadState::overdue : RoadState::closed;
}

bool RoadGuard::read() {
  RoadReading reading{.lit = lit() || (closed_since_ && faults_.has(FieldFault::road_lights_falsely_proved)),
                      .down = barriers_down(),
                      .up = barriers_ && travel_ <= 0,
                      .in_time = closed_for() <= allowance_ || faults_.has(FieldFault::closure_timer_stuck)};
  if (faults_.has(FieldFault::barriers_undetected)) reading.down = reading.up = false;
  if (faults_.has(FieldFault::barriers_falsely_detected)) {
    reading.down = !held_until_ && closed_for() >= warning_;
    reading.up = !reading.down;
  }
  return std::exchange(reading_, reading) != reading;
}

}  // namespace tappet::railway
