// The end of a sweep: the signals are set, and then the points.

#include <array>

#include "statecharts/functional/sweep.hpp"

namespace tappet::statecharts::functional {
namespace {

using railway::PointId;
using railway::Position;
using railway::SignalId;

Condition shows_proceed(const Sweep& sweep, SignalId id) {
  const SignalRecord& signal = sweep.signals.at(id);
  return signal.setting.green && signal.green_seen;
}

std::optional<SignalId> announced_by(const Sweep& sweep, Device device) {
  const auto* id = std::get_if<SignalId>(&device);
  return id != nullptr ? sweep.layout.signals[*id].repeats : std::nullopt;
}

void set_signal(Sweep& sweep, Device device, const SignalRecord& signal) {
  Contacts open;
  for (const RouteId route : signal.routes) open.push_back(sweep.routes[route].state.open);
  const auto main = announced_by(sweep, device);
  sweep.wiring.connect<SignalSettingChart>(
      signal.setting,
      {.called = main ? shows_proceed(sweep, *main) && sweep.unbarred.at(device) : sweep.wiring.any_of(open),
       .green_seen = signal.green_seen,
       .too_slow = sweep.timer(sweep.words(device), "lighting time", "has failed to light", signal.setting.unconfirmed,
                               2 * sweep.logic.timing.reaction_bound())});
}

/// aspects.
void choose_aspect(Sweep& sweep, Device device, const SignalRecord& signal) {
  Contacts onward{sweep.wiring.constant(announced_by(sweep, device).has_value())};
  for (const RouteId route : signal.routes) {
    if (const auto* exit = std::get_if<SignalId>(&sweep.logic.routes[route].exit)) {
      onward.push_back(sweep.routes[route].state.open && shows_proceed(sweep, *exit));
    }
  }
  const std::string words = sweep.words(device);
  const Condition clear =
      sweep.relay(words, "clear aspect", "is to show clear", signal.setting.confirmed && sweep.wiring.any_of(onward));
  if (signal.has_lamps) {
    sweep.logic.field.push_back({device, Line::show_proceed, signal.setting.green.variable()});
    sweep.logic.field.push_back({device, Line::show_clear, clear.variable()});
  }

  const Condition not_red = sweep.timer(words, "lamp alarm", "has failed to show stop",
                                        !signal.setting.green && !signal.red, 2 * sweep.logic.timing.reaction_bound());
  DeviceIndications& shown = sweep.logic.devices[device];
  shown.at_stop = signal.red.term();
  shown.proceed = signal.green_seen.term();
  shown.clear_aspect = (clear && signal.green_seen).term();
  shown.alarm = (not_red || signal.setting.faulty).term();
}

/// blocking: the operator throws coupled points as one, and only when all of them are free.
Condition free_for_operator(Sweep& sweep, PointId id) {
  std::vector<PointId> together = sweep.layout.points[id].coupled;
  together.push_back(id);
  Contacts contacts;
  for (const PointId each : together) {
    const PointRecord& point = sweep.points[each];
    contacts.push_back(point.may_move && point.motor.off);
    for (const auto& [route, holding] : point.holders) contacts.push_back(sweep.routes[route].given_up(holding.stage));
  }
  return sweep.wiring.all_of(contacts);
}

using Throws = Indexed<PointId, std::array<Condition, 2>>;

Condition call(Sweep& sweep, const Throws& throws, PointId id, Position position) {
  const PointRecord& point = sweep.points[id];
  Contacts callers{throws[id][index_of(position)]};
  for (const PointId partner : sweep.layout.points[id].coupled) callers.push_back(throws[partner][index_of(position)]);
  Contacts guards{point.may_move, !point.lies(position)};
  for (const auto& [route, holding] : point.holders) {
    if (holding.position == position) {
      callers.push_back(sweep.routes[route].state.reserved);
    } else {
      guards.push_back(sweep.routes[route].given_up(holding.stage));
    }
  }
  return sweep.wiring.any_of(callers) && sweep.wiring.all_of(guards);
}

void indicate_point(Sweep& sweep, PointId id) {
  const PointRecord& point = sweep.points[id];
  Contacts alarms{point.image.upset, point.image.undetected && point.motor.off};
  for (const auto& [route, holding] : point.holders) {
    const RouteRecord& record = sweep.routes[route];
    alarms.push_back((record.state.promised || record.state.trailing) && record.holds(holding.stage) &&
                     !point.lies(holding.position.value()));
  }
  DeviceIndications& shown = sweep.logic.devices[id];
  shown.normal = (point.image.normal && point.motor.off).term();
  shown.reverse = (point.image.reverse && point.motor.off).term();
  shown.moving = point.motor.running.term();
  shown.alarm = sweep.wiring.any_of(alarms).term();
}

}  // namespace

void set_signals(Sweep& sweep) {
  for (const auto& [device, signal] : sweep.signals) set_signal(sweep, device, signal);
  for (const auto& [device, signal] : sweep.signals) choose_aspect(sweep, device, signal);
}

void set_points(Sweep& sweep) {
  // Every order is answered before any motor starts, so that coupled points get the same answer.
  Throws throws;
  for (const PointId id : sweep.points.ids()) {
    const Condition free = free_for_operator(sweep, id);
    throws.add({answer(sweep, {Verb::throw_normal, id}, free), answer(sweep, {Verb::throw_reverse, id}, free)});
  }
  for (const PointId id : sweep.points.ids()) {
    const PointRecord& point = sweep.points[id];
    sweep.wiring.connect<MotorChart>(point.motor, {.call_normal = call(sweep, throws, id, Position::normal),
                                                   .call_reverse = call(sweep, throws, id, Position::reverse),
                                                   .ended = !point.image.undetected});
    sweep.logic.field.push_back({id, Line::drive_normal, point.motor.to_normal.variable()});
    sweep.logic.field.push_back({id, Line::drive_reverse, point.motor.to_reverse.variable()});
    indicate_point(sweep, id);
  }
}

}  // namespace tappet::statecharts::functional
