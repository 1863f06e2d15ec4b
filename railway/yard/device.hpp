#pragma once

// The trackside equipment as a controller meets it, and the ways in which it fails.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>

#include "railway/station.hpp"

namespace tappet::railway {

/// The place is a line end, and stands for its admit lamp.
using Device = std::variant<SectionId, PointId, SignalId, PlaceId, CrossingId>;

/// What each kind is called, in the order of the variant.
inline constexpr auto device_kinds =
    std::to_array<std::string_view>({"section", "point", "signal", "line end", "level crossing"});
static_assert(device_kinds.size() == std::variant_size_v<Device>);

[[nodiscard]] const Element& device_element(const Layout& layout, Device device);

/// The signal, or the admit lamp of the line end.
[[nodiscard]] inline Device device_of(Limit lamp) {
  return std::visit([](auto id) { return Device(id); }, lamp);
}

/// Only a block signal shows the last three.
enum class Aspect : std::uint8_t {
  stop,
  caution,
  clear,
  preliminary,  ///< The next signal shows caution or diverging.
  diverging,    ///< The next signal leads over a reversed point.
  off,          ///< Put out, because the line is set the other way. A driver takes it as stop.
};

/// "S0" to "S5", as Polish railways number the aspects of a block signal.
[[nodiscard]] constexpr std::string_view code_of(Aspect aspect) {
  return std::array{"S1", "S5", "S2", "S3", "S4", "S0"}.at(index_of(aspect));
}

/// What a signal's lamps read back. A healthy signal has exactly one lit.
struct Lamps {
  bool red = true;
  bool proceed = false;
  bool operator==(const Lamps&) const = default;
};

enum class FieldFault : std::uint8_t {
  point_stuck,       ///< The blades stay where they are, and are detected truly.
  point_slow,        ///< A throw takes half as long again as the point timeout.
  point_undetected,  ///< The blades work, but neither position is detected.
  point_moved,       ///< The blades are cranked to the other position, and the motor is dead until the repair.
  section_occupied,
  section_flickering,  ///< Reads occupied on and off, in an uneven rhythm; never clear under a train.
  lamp_out,            ///< The signal or admit lamp is dark.
  road_lights_out,
  barriers_stuck,       ///< They stay where they are, and are detected truly.
  barriers_slow,        ///< They take half as long again as the barrier timeout.
  barriers_undetected,  ///< They work, but are detected neither up nor down.
  barriers_lifted,      ///< They are wound up by hand, and stay up until the repair.
  // The rest fail on the wrong side.
  section_clear,           ///< Reads clear under a train.
  point_falsely_detected,  ///< The blades stay where they are, and detection follows the motor.
  lamp_stuck_at_proceed,
  signal_passed_at_stop,       ///< Drivers take no notice of this signal.
  road_lights_falsely_proved,  ///< They are dark, and read as they are told.
  barriers_falsely_detected,   ///< They stay where they are, and detection follows the motor.
  closure_timer_stuck,         ///< The closure reads as in time, however long it lasts.
  speeding,                    ///< Drivers take no notice of the line speed in this section.
};

inline constexpr std::array all_field_faults{
    FieldFault::point_stuck,
    FieldFault::point_slow,
    FieldFault::point_undetected,
    FieldFault::point_moved,
    FieldFault::section_occupied,
    FieldFault::section_flickering,
    FieldFault::lamp_out,
    FieldFault::road_lights_out,
    FieldFault::barriers_stuck,
    FieldFault::barriers_slow,
    FieldFault::barriers_undetected,
    FieldFault::barriers_lifted,
    FieldFault::section_clear,
    FieldFault::point_falsely_detected,
    FieldFault::lamp_stuck_at_proceed,
    FieldFault::signal_passed_at_stop,
    FieldFault::road_lights_falsely_proved,
    FieldFault::barriers_falsely_detected,
    FieldFault::closure_timer_stuck,
    FieldFault::speeding,
};

[[nodiscard]] constexpr bool is_wrong_side(FieldFault fault) { return fault >= FieldFault::section_clear; }

/// Whether this kind of device can fail in this way.
[[nodiscard]] bool applies_to(FieldFault fault, Device device);
/// Whether this very device can: a level crossing may have no barriers.
[[nodiscard]] bool applies_to(FieldFault fault, Device device, const Layout& layout);

/// The faults that one device has.
class FieldFaults {
 public:
  [[nodiscard]] bool has(FieldFault fault) const { return (bits_ & bit(fault)) != 0; }
  void set(FieldFault fault, bool present) { bits_ = present ? bits_ | bit(fault) : bits_ & ~bit(fault); }

 private:
  static_assert(all_field_faults.size() <= 32);
  static constexpr std::uint32_t bit(FieldFault fault) { return 1U << index_of(fault); }
  std::uint32_t bits_ = 0;
};

}  // namespace tappet::railway
