#include "nodes/trackside.hpp"

#include <algorithm>

namespace tappet::nodes {
namespace {

using railway::Device;
using railway::Position;
using statecharts::Line;

railway::Lamps lamps_of(const railway::Yard& yard, Device device) {
  if (const auto* signal = std::get_if<railway::SignalId>(&device)) return yard.lamps(*signal);
  const bool lit = yard.admitting(std::get<railway::PlaceId>(device));
  return {.red = !lit, .proceed = lit};
}

bool reading_of(const railway::Yard& yard, Device device, Line line) {
  switch (line) {
    case Line::clear: return !yard.occupied(std::get<railway::SectionId>(device));
    case Line::occupied: return yard.occupied(std::get<railway::SectionId>(device));
    case Line::detected_normal: return yard.detected(std::get<railway::PointId>(device)) == Position::normal;
    case Line::detected_reverse: return yard.detected(std::get<railway::PointId>(device)) == Position::reverse;
    case Line::red_lit: return lamps_of(yard, device).red;
    case Line::proceed_lit: return lamps_of(yard, device).proceed;
    case Line::road_lit: return yard.road(std::get<railway::CrossingId>(device)).lit;
    case Line::barriers_down: return yard.road(std::get<railway::CrossingId>(device)).down;
    case Line::barriers_up: return yard.road(std::get<railway::CrossingId>(device)).up;
    case Line::closure_in_time: return yard.road(std::get<railway::CrossingId>(device)).in_time;
    default: return false;
  }
}

std::optional<railway::Aspect> further_aspect_of(Line line) {
  switch (line) {
    case Line::show_preliminary: return railway::Aspect::preliminary;
    case Line::show_diverging: return railway::Aspect::diverging;
    case Line::show_off: return railway::Aspect::off;
    default: return std::nullopt;
  }
}

}  // namespace

Trackside::Trackside(const Installation& installation)
    : installation_(&installation), yard_(installation.station), cabs_(installation) {
  yard_.fit_cabs(installation.logic.computers.size(), installation.logic.timing.reaction_bound());
  for (const bus::NodeId controller : installation.controllers.ids()) {
    const FieldPort& port = installation.ports[controller];
    readings_.add(std::vector<std::byte>(installation.controllers[controller].readings_size()));
    for (std::size_t bit = 0; bit < port.inputs.size(); ++bit) {
      const statecharts::FieldLine& input = installation.logic.field[port.inputs[bit]];
      if (input.cab) continue;
      read(input.device, readers_.emplace(input.device, Reader{controller, bit, input.line})->second);
    }

    std::map<Device, Driven> devices;
    for (std::size_t index = 0; index < port.outputs.size(); ++index) {
      const statecharts::FieldLine& output = installation.logic.field[port.outputs[index]];
      if (output.cab) continue;
      Driven& driven = devices.try_emplace(output.device, Driven{output.device, index, index}).first->second;
      if (const auto aspect = further_aspect_of(output.line)) {
        driven.further_aspects.emplace_back(*aspect, index);
        continue;
      }
      (output.line == Line::drive_normal || output.line == Line::show_proceed ? driven.first : driven.second) = index;
    }
    driven_.add({});
    for (const auto& [device, driven] : devices) driven_[controller].push_back(driven);
  }
  cabs_.read(yard_, readings_, news_);
}

void Trackside::advance(Duration now) {
  yard_.advance(now);
  news_.clear();
  for (const Device device : yard_.changed()) {
    for (auto [reader, last] = readers_.equal_range(device); reader != last; ++reader) {
      read(device, reader->second);
      if (news_.empty() || news_.back() != reader->second.controller) news_.push_back(reader->second.controller);
    }
  }
  cabs_.read(yard_, readings_, news_);
}

void Trackside::read(Device device, const Reader& reader) {
  runtime::set_bit(readings_[reader.controller], reader.bit, reading_of(yard_, device, reader.line));
}

void Trackside::command(bus::NodeId controller, bus::Bytes leases, Duration since) {
  if (leases.size() != installation_->ports[controller].outputs.size()) return;
  for (Driven& driven : driven_[controller]) {
    const bool on =
        leases[driven.first] != std::byte{} || leases[driven.second] != std::byte{} ||
        std::ranges::any_of(driven.further_aspects, [&](auto each) { return leases[each.second] != std::byte{}; });
    if (on || driven.on) drive(driven, leases, since);
    driven.on = on;
  }
  cabs_.command(yard_, controller, leases, [this, since](std::byte lease) { return end_of(lease, since); });
}

// A quarter of a round of grace, so that a renewal which is just in time does not race the expiry.
Duration Trackside::end_of(std::byte lease, Duration since) const {
  const statecharts::Timing& timing = installation_->logic.timing;
  return since + (timing.round * std::min(std::to_integer<std::uint32_t>(lease), timing.hold + 2)) + (timing.round / 4);
}

void Trackside::drive(const Driven& driven, bus::Bytes leases, Duration since) {
  const std::byte first = leases[driven.first];
  const std::byte second = leases[driven.second];
  const auto until = [&](std::byte lease) { return end_of(lease, since); };
  const bool first_on = first != std::byte{};
  const bool second_on = second != std::byte{};

  if (const auto* point = std::get_if<railway::PointId>(&driven.device)) {
    std::optional<Position> towards;
    if (first_on != second_on) towards = first_on ? Position::normal : Position::reverse;
    yard_.drive(*point, towards, until(std::max(first, second)));
  } else if (const auto* signal = std::get_if<railway::SignalId>(&driven.device)) {
    railway::Aspect aspect = second_on ? railway::Aspect::clear : railway::Aspect::caution;
    if (!first_on) aspect = railway::Aspect::stop;
    std::byte lease = first;
    for (const auto& [further, index] : driven.further_aspects) {
      // No line but the first can make a signal show proceed.
      if (leases[index] == std::byte{} || first_on == (further == railway::Aspect::off)) continue;
      aspect = further;
      if (!first_on) lease = leases[index];
    }
    yard_.show(*signal, aspect, until(lease));
  } else if (const auto* crossing = std::get_if<railway::CrossingId>(&driven.device)) {
    yard_.hold_open(*crossing, first_on, until(first));
  } else {
    yard_.admit(std::get<railway::PlaceId>(driven.device), first_on, until(first));
  }
}

}  // namespace tappet::nodes
