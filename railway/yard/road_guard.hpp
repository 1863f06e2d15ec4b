#pragma once

// The equipment of one level crossing: road lights, barriers, and a time relay.
//
// Its one output holds the road open. Whatever takes that away, be it an order, a dead node or a cut cable, gives the
// same orderly closure: the lights at once, and the barriers after the warning time. So the safe state stops the road
// without dropping a barrier on anyone.
//
// The time relay is here and not in the logic, because the road is also closed while the controller is dead or frozen,
// and a controller cannot tell for how long it was.

#include <cstdint>
#include <optional>

#include "railway/yard/device.hpp"

namespace tappet::railway {

/// Without barriers, neither `down` nor `up` is ever true.
struct RoadReading {
  bool lit = false;
  bool down = false;
  bool up = false;
  bool in_time = true;  ///< A train that is let through now will arrive within the closure limit.
  bool operator==(const RoadReading&) const = default;
};

/// How things really stand.
enum class RoadState : std::uint8_t {
  open,         ///< No closure has begun.
  unprotected,  ///< The lights have not shown for the warning time, or the barriers are not down.
  closed,
  overdue,  ///< Closed for longer than the limit.
};

class RoadGuard {
 public:
  /// The barriers start up.
  RoadGuard(const Layout& layout, const Settings& settings, CrossingId crossing);

  void hold_open(bool open, Duration until);
  void set_fault(FieldFault fault, bool present) { faults_.set(fault, present); }

  /// Returns whether the state changed.
  bool run(Duration from, Duration to);
  /// Returns whether the reading changed.
  bool read();
  [[nodiscard]] const RoadReading& reading() const { return reading_; }

  // The truth.
  [[nodiscard]] bool has_fault(FieldFault fault) const { return faults_.has(fault); }
  [[nodiscard]] RoadState state() const { return state_; }
  [[nodiscard]] bool lit() const { return lit_since_.has_value(); }
  [[nodiscard]] bool barriers_down() const { return travel_ >= 1; }
  /// Nothing can drive on to the track: the barriers are down or, if there are none, the lights have given warning.
  [[nodiscard]] bool stops_traffic() const { return barriers_ ? barriers_down() : warned(); }
  /// Since the road was last open.
  [[nodiscard]] Duration closed_for() const { return now_ - closed_since_.value_or(now_); }

 private:
  [[nodiscard]] bool warned() const { return lit_since_ && now_ - *lit_since_ >= warning_; }
  void move_barriers(bool down, Duration running);
  [[nodiscard]] RoadState judge() const;

  bool barriers_;
  Duration warning_;
  Duration healthy_travel_;
  Duration slow_travel_;
  Duration limit_;
  Duration allowance_;

  Duration now_{};
  std::optional<Duration> held_until_;
  std::optional<Duration> closed_since_;
  std::optional<Duration> lit_since_;
  double travel_ = 0;  ///< From 0 when up to 1 when down.
  FieldFaults faults_;
  RoadState state_ = RoadState::open;
  RoadReading reading_;
};

}  // namespace tappet::railway
