#include "nodes/cab_ports.hpp"

#include <algorithm>
#include <utility>

namespace tappet::nodes {
namespace {

railway::Limit limit_of_line(const statecharts::FieldLine& line) {
  const auto* marker = std::get_if<railway::SignalId>(&line.device);
  return marker != nullptr ? railway::Limit(*marker) : railway::Limit(std::get<railway::PlaceId>(line.device));
}

}  // namespace

CabPorts::CabPorts(const Installation& installation) : ports_(installation.logic.computers.size()) {
  if (ports_.empty()) return;
  orientation_ = std::get<railway::Orientation>(orient(installation.station.layout));
  for (const railway::CabId cab : ports_.ids()) {
    Port& port = ports_[cab];
    port.controller = installation.node_of(installation.logic.computers[cab]);
    const auto pins_among = [&](const std::vector<std::size_t>& lines) {
      std::vector<Pin> pins;
      for (std::size_t index = 0; index < lines.size(); ++index) {
        const statecharts::FieldLine& line = installation.logic.field[lines[index]];
        if (line.cab == cab) pins.push_back({index, &line});
      }
      return pins;
    };
    port.inputs = pins_among(installation.ports[port.controller].inputs);
    port.outputs = pins_among(installation.ports[port.controller].outputs);
  }
}

void CabPorts::read(const railway::Yard& yard, Readings& readings, std::vector<bus::NodeId>& news) {
  for (const railway::CabId cab : ports_.ids()) {
    Port& port = ports_[cab];
    const std::optional<railway::TrainId> id = yard.cabs()[cab].train;
    if (std::exchange(port.read_empty, !id) && !id) continue;

    const railway::Train* train = id ? yard.find(*id) : nullptr;
    in_reach_.clear();
    if (train != nullptr) yard.supervision().find_limits_in_reach(yard.ground(), *train, in_reach_);
    bool changed = false;
    for (const Pin& pin : port.inputs) {
      const bool value = reading(yard, train, *pin.line);
      changed = changed || value != runtime::bit_at(readings[port.controller], pin.index);
      runtime::set_bit(readings[port.controller], pin.index, value);
    }
    if (changed) news.push_back(port.controller);
  }
}

bool CabPorts::reading(const railway::Yard& yard, const railway::Train* train,
                       const statecharts::FieldLine& line) const {
  using statecharts::Line;
  if (train == nullptr) return holds_at_rest(line.line);
  const auto link = [&](const railway::Stretch& stretch) -> const railway::Link& {
    return yard.ground().link(stretch.heading);
  };
  switch (line.line) {
    case Line::located: return true;
    case Line::standing: return train->speed.value == 0;
    case Line::within_speed: return train->speed <= yard.supervision().intervention_speed();
    case Line::faces_b: return orientation_.of(train->body.back().heading) == railway::Destination::b;
    case Line::off_section:
      return std::ranges::none_of(train->body, [&](const railway::Stretch& stretch) {
        return link(stretch).section == std::get<railway::SectionId>(line.device);
      });
    case Line::off_road:
      return std::none_of(train->body.begin(), train->body.end() - 1, [&](const railway::Stretch& stretch) {
        return link(stretch).crossing == std::get<railway::CrossingId>(line.device);
      });
    case Line::short_of: return std::ranges::count(in_reach_, limit_of_line(line)) == 0;
    default: return false;
  }
}

void CabPorts::command(railway::Yard& yard, bus::NodeId controller, bus::Bytes leases,
                       const std::function<Duration(std::byte)>& until) const {
  for (const railway::CabId cab : ports_.ids()) {
    if (ports_[cab].controller != controller) continue;
    for (const Pin& pin : ports_[cab].outputs) {
      const std::byte lease = leases[pin.index];
      const std::optional<Duration> end = lease != std::byte{} ? std::optional(until(lease)) : std::nullopt;
      if (pin.line->line == statecharts::Line::release_brake) {
        yard.release_brake(cab, end);
      } else {
        yard.authorise(cab, limit_of_line(*pin.line), end);
      }
    }
  }
}

}  // namespace tappet::nodes
