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
using Device = std::variant<SectionId, PointId, SignalId, PlaceId>;

[[nodiscard]] const Element& device_element(const Layout& layout, Device device);

/// The signal, or the admit lamp of the line end.
[[nodiscard]] inline Device device_of(Limit lamp) {
  return std::visit([](auto id) { return Device(id); }, lamp);
}

enum class Aspect : std::uint8_t { stop, caution, clear };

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
  // The rest fail on the wrong side.
  section_clear,           ///< Reads clear under a train.
  point_falsely_detected,  ///< The blades stay where they are, and detection follows the motor.
  lamp_stuck_at_proceed,
  signal_passed_at_stop,  ///< Drivers take no notice of this signal.
};

inline constexpr std::array all_field_faults{
    FieldFault::point_stuck,
    FieldFault::point_slow,
    FieldFault::point_undetected,
    FieldFault::point_moved,
    FieldFault::section_occupied,
    FieldFault::section_flickering,
    FieldFault::lamp_out,
    FieldFault::section_clear,
    FieldFault::point_falsely_detected,
    FieldFault::lamp_stuck_at_proceed,
    FieldFault::signal_passed_at_stop,
};

[[nodiscard]] constexpr bool is_wrong_side(FieldFault fault) { return fault >= FieldFault::section_clear; }

/// Whether this kind of device can fail in this way.
[[nodiscard]] bool applies_to(FieldFault fault, Device device);

}  // namespace tappet::railway
