#include "railway/yard/equipment.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"

namespace tappet::railway {
namespace {

Limit lamp_of(Device device) {
  const auto* signal = std::get_if<SignalId>(&device);
  return signal != nullptr ? Limit(*signal) : Limit(std::get<PlaceId>(device));
}

template <class Reading>
bool update(Reading& reading, const Reading& value) {
  return std::exchange(reading, value) != value;
}

}  // namespace

Equipment::Equipment(const Layout& layout, const Settings& settings)
    : healthy_throw_(std::max(settings.point_throw, Duration(1))),
      slow_throw_(std::max(settings.point_timeout, healthy_throw_) * 3 / 2),
      signals_(layout.signals.size()),
      admit_lamps_(layout.places.size()),
      machines_(layout.points.size()),
      circuits_(layout.sections.size()) {
  for (const CrossingId crossing : layout.crossings.ids()) guards_.add({layout, settings, crossing});
}

Equipment::Head& Equipment::head(Limit lamp) {
  const auto* signal = std::get_if<SignalId>(&lamp);
  return signal != nullptr ? signals_[*signal] : admit_lamps_[std::get<PlaceId>(lamp)];
}

void Equipment::wake(Limit lamp) {
  if (!std::exchange(head(lamp).live, true)) live_lamps_.push_back(lamp);
  touched_.push_back(device_of(lamp));
  ++revision_;
}

void Equipment::wake(PointId point) {
  if (!std::exchange(machines_[point].live, true)) live_machines_.push_back(point);
  touched_.emplace_back(point);
}

void Equipment::light(Limit lamp, Aspect aspect, Duration until) {
  head(lamp).until = until;
  if (update(head(lamp).commanded, aspect)) wake(lamp);
}

void Equipment::drive(PointId point, std::optional<Position> towards, Duration until) {
  Machine& machine = machines_[point];
  machine.until = until;
  if (towards) machine.last_driven = *towards;
  if (update(machine.motor, towards)) wake(point);
}

void Equipment::shunt(SectionId section) {
  if (circuits_[section].shunts++ == 0) touched_.emplace_back(section);
}

void Equipment::unshunt(SectionId section) {
  if (--circuits_[section].shunts == 0) touched_.emplace_back(section);
}

void Equipment::set_fault(FieldFault fault, Device device, bool present) {
  ensure(applies_to(fault, device), "a field fault is given to a device that can have it");
  if (const auto* point = std::get_if<PointId>(&device)) {
    set_point_fault(fault, *point, present);
  } else if (const auto* section = std::get_if<SectionId>(&device)) {
    set_section_fault(fault, *section, present);
  } else if (const auto* crossing = std::get_if<CrossingId>(&device)) {
    guards_[*crossing].set_fault(fault, present);
  } else {
    const Limit lamp = lamp_of(device);
    head(lamp).faults.set(fault, present);
    wake(lamp);
  }
}

bool Equipment::has_fault(FieldFault fault, Device device) const {
  if (const auto* point = std::get_if<PointId>(&device)) return machines_[*point].faults.has(fault);
  if (const auto* section = std::get_if<SectionId>(&device)) return circuits_[*section].faults.has(fault);
  if (const auto* crossing = std::get_if<CrossingId>(&device)) return guards_[*crossing].has_fault(fault);
  return head(lamp_of(device)).faults.has(fault);
}

void Equipment::set_point_fault(FieldFault fault, PointId point, bool present) {
  Machine& machine = machines_[point];
  if (present && !machine.faults.has(fault)) {
    if (fault == FieldFault::point_moved) machine.cranked = machine.travel < 0.5 ? Position::reverse : Position::normal;
    if (fault == FieldFault::point_falsely_detected && !machine.motor) {
      machine.last_driven = machine.lie().value_or(machine.last_driven);
    }
  }
  machine.faults.set(fault, present);
  wake(point);
}

void Equipment::set_section_fault(FieldFault fault, SectionId section, bool present) {
  circuits_[section].faults.set(fault, present);
  touched_.emplace_back(section);
  if (fault != FieldFault::section_flickering) return;
  std::erase_if(flickers_, [&](const Flicker& flicker) { return flicker.section == section; });
  circuits_[section].glitch = false;
  if (present) flickers_.push_back({.section = section});
}

void Equipment::begin() {
  changed_.clear();
  moved_points_.clear();
}

void Equipment::run(Duration from, Duration to) {
  std::erase_if(live_lamps_, [&](Limit lamp) { return run_lamp(lamp, to); });
  std::erase_if(live_machines_, [&](PointId point) { return run_machine(point, from, to); });
  for (RoadGuard& guard : guards_) {
    if (guard.run(from, to)) ++revision_;
  }
  for (Flicker& flicker : flickers_) {
    if (to < flicker.next_change) continue;
    // Mostly blinks, with some spells long enough for a route to be set or a release delay to run out.
    flicker.next_change = to + from_seconds(rhythm_.between(0.05, rhythm_.chance(0.25) ? 12 : 1));
    circuits_[flicker.section].glitch = !circuits_[flicker.section].glitch;
    touched_.emplace_back(flicker.section);
  }
}

bool Equipment::run_lamp(Limit lamp, Duration to) {
  Head& state = head(lamp);
  if (state.commanded != Aspect::stop && to >= state.until) {
    state.commanded = Aspect::stop;
    touched_.push_back(device_of(lamp));
    ++revision_;
  }
  state.live = state.commanded != Aspect::stop || state.faults.has(FieldFault::lamp_stuck_at_proceed);
  return !state.live;
}

bool Equipment::run_machine(PointId point, Duration from, Duration to) {
  Machine& machine = machines_[point];
  const bool cranked = machine.faults.has(FieldFault::point_moved);
  const bool jammed =
      machine.faults.has(FieldFault::point_stuck) || machine.faults.has(FieldFault::point_falsely_detected);
  const std::optional<Position> towards = cranked ? machine.cranked : machine.motor;
  const Duration running = (cranked ? to : std::min(to, machine.until)) - from;

  if (towards && !jammed && machine.lie() != towards && running > Duration::zero()) {
    const Duration whole = machine.faults.has(FieldFault::point_slow) ? slow_throw_ : healthy_throw_;
    const double share = in_seconds(running) / in_seconds(whole);
    const std::optional<Position> before = machine.lie();
    machine.travel += *towards == Position::reverse ? share : -share;
    // Rounding must not leave a throw a hair short after exactly its time.
    constexpr double hair = 1e-9;
    if (*towards == Position::reverse && machine.travel > 1 - hair) machine.travel = 1;
    if (*towards == Position::normal && machine.travel < hair) machine.travel = 0;
    moved_points_.push_back(point);
    if (machine.lie() != before) {
      touched_.emplace_back(point);
      ++revision_;
    }
  }
  if (to >= machine.until) machine.motor.reset();
  machine.live = towards && machine.lie() != towards && (cranked || machine.motor);
  return !machine.live;
}

void Equipment::read() {
  for (const CrossingId crossing : guards_.ids()) touched_.emplace_back(crossing);
  for (const Device device : touched_) {
    if (std::visit([&](auto id) { return read(id); }, device)) changed_.push_back(device);
  }
  touched_.clear();
}

bool Equipment::read(SectionId section) {
  Circuit& circuit = circuits_[section];
  const bool occupied = circuit.shunts > 0 || circuit.glitch || circuit.faults.has(FieldFault::section_occupied);
  return update(circuit.reading, occupied && !circuit.faults.has(FieldFault::section_clear));
}

bool Equipment::read(PointId point) {
  Machine& machine = machines_[point];
  std::optional<Position> detected = machine.lie();
  if (machine.faults.has(FieldFault::point_undetected)) detected.reset();
  if (machine.faults.has(FieldFault::point_falsely_detected)) detected = machine.last_driven;
  return update(machine.reading, detected);
}

bool Equipment::read(Limit lamp) {
  Head& state = head(lamp);
  const bool proceed = state.aspect() != Aspect::stop;
  const bool unlit = state.commanded == Aspect::off || state.faults.has(FieldFault::lamp_out);
  return update(state.reading, {.red = !proceed && !unlit, .proceed = proceed});
}

}  // namespace tappet::railway
