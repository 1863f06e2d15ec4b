#include "railway/traffic/failures.hpp"

#include <algorithm>

namespace tappet::railway {
namespace {

bool out_of_order(const Yard& yard, Device device) {
  return std::ranges::any_of(all_field_faults, [&](FieldFault fault) {
    return !is_wrong_side(fault) && yard.equipment().has_fault(fault, device);
  });
}

/// Visits the failed devices that the route cannot do without. A point that will not move serves where it lies.
template <class Visit>
void for_each_failure(const Yard& yard, const Route& route, const Visit& visit) {
  const auto need = [&](Device device) {
    if (out_of_order(yard, device)) visit(device);
  };
  need(device_of(route.entry));
  std::ranges::for_each(route.held_signals, need);
  std::ranges::for_each(route.sections, need);
  std::ranges::for_each(route.crossings, need);
  std::ranges::for_each(route.overlap_sections, need);
  for (const auto* settings : {&route.points, &route.overlap_points, &route.flank_points}) {
    for (const PointSetting setting : *settings) {
      if (yard.detected(setting.point) != setting.position) need(setting.point);
    }
  }
}

}  // namespace

void KnownFailures::investigate(const Yard& yard, const Route& route) {
  for_each_failure(yard, route, [&](Device device) { learn(device); });
}

void KnownFailures::learn(Device device) {
  if (std::ranges::count(devices_, device) == 0) devices_.push_back(device);
}

void KnownFailures::watch(const Yard& yard) {
  for (const Device device : yard.changed()) {
    if (yard.equipment().has_fault(FieldFault::section_occupied, device)) learn(device);
  }
  std::erase_if(devices_, [&](Device device) { return !out_of_order(yard, device); });
}

bool KnownFailures::prevent(const Yard& yard, const Route& route) const {
  if (devices_.empty()) return false;
  bool prevented = false;
  for_each_failure(yard, route, [&](Device device) { prevented |= std::ranges::count(devices_, device) > 0; });
  return prevented;
}

}  // namespace tappet::railway
