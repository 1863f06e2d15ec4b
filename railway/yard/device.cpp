#include "railway/yard/device.hpp"

namespace tappet::railway {

const Element& device_element(const Layout& layout, Device device) {
  if (const auto* section = std::get_if<SectionId>(&device)) return layout.sections[*section];
  if (const auto* point = std::get_if<PointId>(&device)) return layout.points[*point];
  if (const auto* signal = std::get_if<SignalId>(&device)) return layout.signals[*signal];
  return layout.places[std::get<PlaceId>(device)];
}

bool applies_to(FieldFault fault, Device device) {
  switch (fault) {
    case FieldFault::point_stuck:
    case FieldFault::point_slow:
    case FieldFault::point_undetected:
    case FieldFault::point_moved:
    case FieldFault::point_falsely_detected: return std::holds_alternative<PointId>(device);
    case FieldFault::section_occupied:
    case FieldFault::section_flickering:
    case FieldFault::section_clear: return std::holds_alternative<SectionId>(device);
    case FieldFault::lamp_out:
    case FieldFault::lamp_stuck_at_proceed:
      return std::holds_alternative<SignalId>(device) || std::holds_alternative<PlaceId>(device);
    case FieldFault::signal_passed_at_stop: return std::holds_alternative<SignalId>(device);
  }
  return false;
}

}  // namespace tappet::railway
