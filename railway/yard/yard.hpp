#pragma once

// The physical world: equipment, and trains whose drivers see nothing but the lamps.
//
// Time is counted from the making of the yard. Outputs and faults act from the moment of the last `advance`, and show
// in the readings after the next. Every output is a lease, so a controller that falls silent leaves its device safe.
// An `advance` costs time in proportion to the trains, the live leases and the changes, whatever the station's size.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "railway/station.hpp"
#include "railway/yard/cab.hpp"
#include "railway/yard/device.hpp"
#include "railway/yard/equipment.hpp"
#include "railway/yard/event.hpp"
#include "railway/yard/ground.hpp"
#include "railway/yard/train.hpp"

namespace tappet::railway {

/// A copy is an independent yard. It keeps no reference to the station.
class Yard {
 public:
  /// No trains, signals at stop, points normal, barriers up.
  explicit Yard(const Station& station);

  /// Time never runs backwards.
  void advance(Duration now);
  [[nodiscard]] Duration now() const { return now_; }
  [[nodiscard]] const Layout& layout() const { return ground_->layout(); }

  // Outputs. Each replaces the device's last, and holds while the time is before `until`.
  void show(SignalId signal, Aspect aspect, Duration until);
  /// Without a position, stops the motor.
  void drive(PointId point, std::optional<Position> towards, Duration until);
  void admit(PlaceId line_end, bool lit, Duration until);
  /// A road that is not held open closes by itself.
  void hold_open(CrossingId crossing, bool open, Duration until) { equipment_.hold_open(crossing, open, until); }

  // Readings, as the equipment reports them, faults and all.
  [[nodiscard]] bool occupied(SectionId section) const { return equipment_.occupied(section); }
  [[nodiscard]] std::optional<Position> detected(PointId point) const { return equipment_.detected(point); }
  [[nodiscard]] Lamps lamps(SignalId signal) const { return equipment_.lamps(signal); }
  [[nodiscard]] bool admitting(PlaceId line_end) const { return equipment_.lamps(line_end).proceed; }
  [[nodiscard]] const RoadReading& road(CrossingId crossing) const { return equipment_.guard(crossing).reading(); }
  /// The devices whose reading the last `advance` changed.
  [[nodiscard]] std::span<const Device> changed() const { return equipment_.changed(); }

  /// From now on every train carries a control computer, which acts within `reaction`, and no more than `count` are in
  /// the yard. Signals are unlit markers, and the aspect of one says whether any train has authority past it.
  void fit_cabs(std::size_t count, Duration reaction);
  /// A computer's outputs. Without a time, each is withdrawn.
  void release_brake(CabId cab, std::optional<Duration> until);
  void authorise(CabId cab, Limit past, std::optional<Duration> until);
  [[nodiscard]] const Indexed<CabId, Cab>& cabs() const { return cabs_; }
  [[nodiscard]] const Supervision& supervision() const { return supervision_; }

  /// The fault must apply to the device.
  void set_fault(FieldFault fault, Device device);
  void repair(FieldFault fault, Device device);

  /// One more train waits outside. Each lighting of the admit lamp lets one in.
  void offer_train(PlaceId line_end);
  void withdraw_trains(PlaceId line_end);
  [[nodiscard]] std::size_t waiting(PlaceId line_end) const;
  /// Stands a train at a main signal, over the points as they lie. Nothing if it does not fit there, if it would
  /// share a section with another, or if it would stand on a road. Where cabs are fitted it needs a spare one.
  std::optional<TrainId> place_train(SignalId signal, std::optional<CabId> cab = std::nullopt);
  /// Takes a train away, as having completed or not. Trains that leave at a line end complete by themselves, and a
  /// standing train reverses by itself when the signal behind it clears.
  void complete(TrainId train);
  void remove(TrainId train);

  /// What trains did in the last `advance`, and what was done to them just before it.
  [[nodiscard]] std::span<const TrainEvent> events() const { return events_; }
  [[nodiscard]] std::uint64_t trains_completed() const { return completed_; }

  // Ground truth, for the oracle, the traffic and the panel; never for the logic.
  [[nodiscard]] std::span<const Train> trains() const { return trains_; }
  /// Nothing while the blades are between their end positions.
  [[nodiscard]] std::optional<Position> lie(PointId point) const { return equipment_.lie(point); }
  /// What a driver sees; stop if dark.
  [[nodiscard]] Aspect aspect(SignalId signal) const { return equipment_.aspect(signal); }
  /// Null once it has gone. The pointer holds until the yard next changes.
  [[nodiscard]] const Train* find(TrainId train) const;
  [[nodiscard]] const Ground& ground() const { return *ground_; }
  [[nodiscard]] const Equipment& equipment() const { return equipment_; }
  /// Whether a train stands or runs across the place.
  [[nodiscard]] bool under_train(PlaceId place) const { return trains_over_[place] > 0; }
  /// Grows whenever an aspect, the lie of a point, or the tracks beneath a train may have changed.
  [[nodiscard]] std::uint64_t revision() const { return revision_ + equipment_.revision(); }

 private:
  /// The trains outside a line end.
  struct Queue {
    std::size_t waiting = 0;
    bool lighting_used = false;
  };

  void step(Duration to);
  void run(Train& train, Duration step);
  void carry_front(Train& train);
  void carry_rear(Train& train);
  void reverse_if_signalled(Train& train);
  [[nodiscard]] bool may_pass(const Train& train, SignalId signal) const;
  [[nodiscard]] std::optional<CabId> cab_admitted_at(PlaceId line_end) const;
  [[nodiscard]] std::optional<CabId> spare_cab() const;
  void let_trains_in();
  void find_collisions();
  void wreck(Train& train);
  TrainId add(Train train);
  void take_away(TrainId train, TrainEventKind how);
  void report(TrainEventKind kind, const Train& train, Limit at, std::optional<TrainId> other = std::nullopt);

  // Keep count of what is on each track and place, so that collisions are sought only when there can be one.
  void cover(TrackId track);
  void uncover(TrackId track);
  void count_in(std::uint32_t& trains);
  void count_out(std::uint32_t& trains);

  std::shared_ptr<const Ground> ground_;
  Equipment equipment_;
  Duration now_{};
  std::vector<Train> trains_;  ///< In order of id.
  Indexed<CabId, Cab> cabs_;
  Supervision supervision_;
  Indexed<PlaceId, Queue> queues_;
  Indexed<TrackId, std::uint32_t> trains_on_;
  Indexed<PlaceId, std::uint32_t> trains_over_;
  std::size_t crowded_ = 0;  ///< Tracks and places with more than one train.
  std::vector<TrainEvent> events_;
  std::vector<TrainEvent> new_events_;
  std::uint32_t trains_made_ = 0;
  std::uint64_t completed_ = 0;
  std::uint64_t revision_ = 0;
};

}  // namespace tappet::railway
