#pragma once

// The physical world: equipment, and trains whose drivers see nothing but the lamps.
//
// Time is counted from the making of the yard. Outputs and faults act from the moment of the last `advance`, and show
// in the readings after the next. Every output is a lease, so a controller that falls silent leaves its device safe.
// An `advance` costs time in proportion to the trains, the live leases and the changes, whatever the station's size.

#include <cstdint>
#include <optional>
#include <span>

#include "railway/station.hpp"
#include "railway/yard/device.hpp"
#include "railway/yard/event.hpp"
#include "railway/yard/train.hpp"

namespace tappet::railway {

/// A copy is an independent yard. It keeps no reference to the station.
class Yard {
 public:
  /// No trains, signals at stop, points normal.
  explicit Yard(const Station& station);

  /// Time never runs backwards.
  void advance(Duration now);
  [[nodiscard]] Duration now() const;
  [[nodiscard]] const Layout& layout() const;

  // Outputs. Each replaces the device's last, and holds while the time is before `until`.
  void show(SignalId signal, Aspect aspect, Duration until);
  /// Without a position, stops the motor.
  void drive(PointId point, std::optional<Position> towards, Duration until);
  void admit(PlaceId line_end, bool lit, Duration until);

  // Readings, as the equipment reports them, faults and all.
  [[nodiscard]] bool occupied(SectionId section) const;
  [[nodiscard]] std::optional<Position> detected(PointId point) const;
  [[nodiscard]] Lamps lamps(SignalId signal) const;
  [[nodiscard]] bool admitting(PlaceId line_end) const;
  /// The devices whose reading the last `advance` changed.
  [[nodiscard]] std::span<const Device> changed() const;

  /// The fault must apply to the device.
  void set_fault(FieldFault fault, Device device);
  void repair(FieldFault fault, Device device);

  /// One more train waits outside. Each lighting of the admit lamp lets one in.
  void offer_train(PlaceId line_end);
  void withdraw_trains(PlaceId line_end);
  [[nodiscard]] std::size_t waiting(PlaceId line_end) const;
  /// Stands a train at a main signal, over the points as they lie. Nothing if it does not fit there, or if it would
  /// share a section with another.
  std::optional<TrainId> place_train(SignalId signal);
  /// Takes a train away, as having completed or not. Trains that leave at a line end complete by themselves, and a
  /// standing train reverses by itself when the signal behind it clears.
  void complete(TrainId train);
  void remove(TrainId train);

  /// What trains did in the last `advance`, and what was done to them just before it.
  [[nodiscard]] std::span<const TrainEvent> events() const;
  [[nodiscard]] std::uint64_t trains_completed() const;

  // Ground truth, for the oracle, the traffic and the panel; never for the logic.
  [[nodiscard]] std::span<const Train> trains() const;
  /// Nothing while the blades are between their end positions.
  [[nodiscard]] std::optional<Position> lie(PointId point) const;
  /// What a driver sees; stop if dark.
  [[nodiscard]] Aspect aspect(SignalId signal) const;
};

}  // namespace tappet::railway
