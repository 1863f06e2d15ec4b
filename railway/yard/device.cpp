#include "railway/yard/device.hpp"

namespace tappet::railway {

const Element& device_element(const Layout& layout, Device device) {
  if (const auto* section = std::get_if<SectionId>(&device)) return layout.sections[*section];
  if (const auto* point = std::get_if<PointId>(&device)) return layout.points[*point];
  if (const auto* signal = std::get_if<SignalId>(&device)) return layout.signals[*signal];
  if (const auto* crossing = std::get_if<CrossingId>(&device)) return layout.crossings[*crossing];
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
    case FieldFault::speeding:
    case FieldFault::section_clear: return std::holds_alternative<SectionId>(device);
    case FieldFault::lamp_out:
    case FieldFault::lamp_stuck_at_proceed:
      return std::holds_alternative<SignalId>(device) || std::holds_alternative<PlaceId>(device);
    case FieldFault::signal_passed_at_stop: return std::holds_alternative<SignalId>(device);
    case FieldFault::road_lights_out:
    case FieldFault::barriers_stuck:
    case FieldFault::barriers_slow:
    case FieldFault::barriers_undetected:
    case FieldFault::barriers_lifted:
    case FieldFault::road_lights_falsely_proved:
    case FieldFault::barriers_falsely_detected:
    case FieldFault::closure_timer_stuck: return std::holds_alternative<CrossingId>(device);
  }
  return false;
}

bool applies_to(FieldFault fault, Device device, const Layout& layout) {
  const auto* crossing = std::get_if<CrossingId>(&device);
  if (crossing == nullptr || layout.crossings[*crossing].barriers) return applies_to(fault, device);
  return fault == FieldFault::road_lights_out || fault == FieldFault::road_lights_falsely_proved ||
         fault == FieldFault::closure_timer_stuck;
}

}  // namespace tappet::railway
