#pragma once

// Lamps, point machines, track circuits and level crossings: what each is told, really does, and reports.
//
// Nearly all of a station is at rest in any one round. So only the devices that time alone can change (a lit lamp, a
// running motor, a flickering section, a level crossing) are visited on each step, and only those that were touched are
// read again.

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/random.hpp"
#include "railway/station.hpp"
#include "railway/yard/device.hpp"
#include "railway/yard/road_guard.hpp"

namespace tappet::railway {

class Equipment {
 public:
  Equipment(const Layout& layout, const Settings& settings);

  /// A lamp is that of a signal, or the admit lamp of a line end.
  void light(Limit lamp, Aspect aspect, Duration until);
  void drive(PointId point, std::optional<Position> towards, Duration until);
  void hold_open(CrossingId crossing, bool open, Duration until) { guards_[crossing].hold_open(open, until); }
  void set_fault(FieldFault fault, Device device, bool present);
  /// A train came on to, or left, one of the section's tracks.
  void shunt(SectionId section);
  void unshunt(SectionId section);

  /// An advance of the yard is one `begin`, any number of `run`, and one `read`.
  void begin();
  void run(Duration from, Duration to);
  void read();

  [[nodiscard]] bool occupied(SectionId section) const { return circuits_[section].reading; }
  [[nodiscard]] std::optional<Position> detected(PointId point) const { return machines_[point].reading; }
  [[nodiscard]] Lamps lamps(Limit lamp) const { return head(lamp).reading; }
  [[nodiscard]] std::span<const Device> changed() const { return changed_; }

  // The truth.
  [[nodiscard]] bool has_fault(FieldFault fault, Device device) const;
  [[nodiscard]] const RoadGuard& guard(CrossingId crossing) const { return guards_[crossing]; }
  [[nodiscard]] bool shunted(SectionId section) const { return circuits_[section].shunts > 0; }
  [[nodiscard]] std::optional<Position> lie(PointId point) const { return machines_[point].lie(); }
  [[nodiscard]] Aspect aspect(Limit lamp) const { return head(lamp).aspect(); }
  [[nodiscard]] bool disregarded(SignalId signal) const {
    return signals_[signal].faults.has(FieldFault::signal_passed_at_stop);
  }
  /// Includes every lamp that shows proceed.
  [[nodiscard]] std::span<const Limit> live_lamps() const { return live_lamps_; }
  /// The points whose blades moved since `begin`.
  [[nodiscard]] std::span<const PointId> moved_points() const { return moved_points_; }
  /// Grows whenever an aspect, the lie of a point or the state of a road may have changed.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

 private:
  struct Head {
    Aspect commanded = Aspect::stop;
    Duration until{};
    FieldFaults faults;
    bool live = false;
    Lamps reading;

    [[nodiscard]] Aspect aspect() const {
      if (faults.has(FieldFault::lamp_out)) return Aspect::stop;
      if (commanded != Aspect::stop && commanded != Aspect::off) return commanded;
      return faults.has(FieldFault::lamp_stuck_at_proceed) ? Aspect::caution : Aspect::stop;
    }
  };

  struct Machine {
    double travel = 0;  ///< From 0 at normal to 1 at reverse.
    std::optional<Position> motor;
    Duration until{};
    Position last_driven = Position::normal;
    Position cranked = Position::normal;
    FieldFaults faults;
    bool live = false;
    std::optional<Position> reading = Position::normal;

    [[nodiscard]] std::optional<Position> lie() const {
      if (travel <= 0) return Position::normal;
      return travel >= 1 ? std::optional(Position::reverse) : std::nullopt;
    }
  };

  struct Circuit {
    std::uint32_t shunts = 0;
    FieldFaults faults;
    bool glitch = false;
    bool reading = false;
  };

  struct Flicker {
    SectionId section{};
    Duration next_change{};
  };

  [[nodiscard]] const Head& head(Limit lamp) const {
    const auto* signal = std::get_if<SignalId>(&lamp);
    return signal != nullptr ? signals_[*signal] : admit_lamps_[std::get<PlaceId>(lamp)];
  }
  Head& head(Limit lamp);
  void wake(Limit lamp);
  void wake(PointId point);
  void set_point_fault(FieldFault fault, PointId point, bool present);
  void set_section_fault(FieldFault fault, SectionId section, bool present);
  /// Each returns whether the device has come to rest.
  bool run_lamp(Limit lamp, Duration to);
  bool run_machine(PointId point, Duration from, Duration to);
  /// Each returns whether the reading changed.
  bool read(SectionId section);
  bool read(PointId point);
  bool read(Limit lamp);
  bool read(CrossingId crossing) { return guards_[crossing].read(); }

  Duration healthy_throw_;
  Duration slow_throw_;
  Indexed<SignalId, Head> signals_;
  Indexed<PlaceId, Head> admit_lamps_;
  Indexed<PointId, Machine> machines_;
  Indexed<SectionId, Circuit> circuits_;
  Indexed<CrossingId, RoadGuard> guards_;
  std::vector<Limit> live_lamps_;
  std::vector<PointId> live_machines_;
  std::vector<Flicker> flickers_;
  Random rhythm_{0};
  std::vector<Device> touched_;
  std::vector<Device> changed_;
  std::vector<PointId> moved_points_;
  std::uint64_t revision_ = 0;
};

}  // namespace tappet::railway
