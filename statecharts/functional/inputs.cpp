// The first half of a sweep: the image of the field and of the bars, and then the requests.

#include <fmt/core.h>

#include "railway/routes.hpp"
#include "statecharts/functional/sweep.hpp"

namespace tappet::statecharts::functional {
namespace {

Condition input(Sweep& sweep, Device device, Line line) {
  return add_field_input(sweep.wiring, sweep.logic, sweep.layout, sweep.centre, device, line);
}

/// blocking: only the operator's own word lifts a bar, so neither silence nor a restart does.
void read_bars(Sweep& sweep) {
  std::map<Device, Contacts> lifted;
  for (const Source& source : sweep.logic.operators) {
    const std::string from = sweep.wiring.id_of(source.object);
    for (const auto& [device, line] : source.bars) {
      const std::string words = sweep.words(device);
      const auto bar = sweep.wiring.declare<LatchChart>(sweep.centre, fmt::format("{}: bar of {}", words, from),
                                                        fmt::format("the bar of {} on {}", from, words));
      sweep.wiring.connect<LatchChart>(
          bar, {.take = sweep.wiring.condition(Term(line)), .give_up = sweep.wiring.alive(source.object)});
      lifted[device].push_back(!bar.held);
    }
  }
  const auto add = [&](Device device) {
    sweep.unbarred[device] = sweep.wiring.all_of(lifted[device]);
    sweep.logic.devices[device].barred = (!sweep.unbarred[device]).term();
  };
  for (const auto section : sweep.layout.sections.ids()) add(section);
  for (const auto point : sweep.layout.points.ids()) add(point);
  for (const auto signal : sweep.layout.signals.ids()) add(signal);
  for (const auto crossing : sweep.layout.crossings.ids()) add(crossing);
}

void read_section(Sweep& sweep, railway::SectionId id) {
  const railway::Settings& settings = sweep.station.settings;
  const std::string words = sweep.words(id);
  SectionImage image;
  railway::Metres length;
  for (const railway::TrackId track : sweep.layout.sections[id].tracks) {
    length += sweep.layout.tracks[track].length;
    for (const railway::PlaceId end : sweep.layout.tracks[track].ends) {
      if (sweep.layout.places[end].legs[railway::reverse_leg] || sweep.layout.places[end].point) image.plain = false;
    }
  }
  image.running_time = length / settings.line_speed;
  const Condition reads_clear = input(sweep, id, Line::clear);
  image.occupied = input(sweep, id, Line::occupied);
  image.clear = sweep.relay(words, "clear", "is clear", reads_clear && !image.occupied);
  image.vacant =
      sweep.timer(words, "vacant", "has been clear for the release delay", image.clear, settings.release_delay);
  image.stood_in = sweep.timer(words, "stood in", "has been occupied for the overlap release time", image.occupied,
                               image.running_time + settings.overlap_release);
  sweep.logic.devices[id].clear = image.clear.term();
  sweep.logic.devices[id].occupied = image.occupied.term();
  sweep.sections.add(image);
}

void read_point(Sweep& sweep, railway::PointId id) {
  const std::string words = sweep.words(id);
  PointRecord& point = sweep.points[id];
  const Condition normal = input(sweep, id, Line::detected_normal);
  const Condition reverse = input(sweep, id, Line::detected_reverse);
  sweep.wiring.connect<PointImageChart>(
      point.image, {.reads_normal = normal && !reverse && !point.motor.to_reverse,
                    .reads_reverse = reverse && !normal && !point.motor.to_normal,
                    .driven = point.motor.running,
                    .overdue = sweep.timer(words, "throw time", "has been moving for too long", point.motor.running,
                                           sweep.station.settings.point_timeout),
                    .calm = sweep.timer(words, "calm", "has settled since it was last in control", point.image.doubtful,
                                        sweep.logic.timing.reaction_bound())});

  // point-locking.
  Contacts free{sweep.unbarred.at(id), !point.image.doubtful};
  std::vector<railway::PointId> together = sweep.layout.points[id].coupled;
  together.push_back(id);
  for (const railway::PointId each : together) {
    const auto section = section_of(sweep.layout, each);
    free.push_back(section ? sweep.sections[*section].vacant : sweep.wiring.constant(false));
  }
  for (const auto& [route, holding] : point.holders) {
    free.push_back(sweep.routes[route].given_up(holding.stage) || sweep.routes[route].state.reserved);
  }
  point.may_move = sweep.relay(words, "may move", "is free to move", sweep.wiring.all_of(free));
}

void read_signal(Sweep& sweep, Device device, SignalRecord& signal) {
  const std::string words = sweep.words(device);
  signal.green_seen = signal.has_lamps ? input(sweep, device, Line::proceed_lit) : signal.setting.green;
  const Condition red_seen = signal.has_lamps ? input(sweep, device, Line::red_lit) : sweep.wiring.constant(true);
  signal.red = sweep.relay(words, "red", "is proved at stop", red_seen && !signal.green_seen && !signal.setting.green);
  signal.closed_off = signal.routes.empty() ? signal.red
                                            : sweep.wiring.declare(sweep.centre, words + ": closed off",
                                                                   words + " is sure to stop every train");
}

Condition nothing_approaches(Sweep& sweep, railway::SignalId id) {
  const railway::Settings& settings = sweep.station.settings;
  const Duration blind = 2 * sweep.logic.timing.reaction_bound();
  const railway::Approach approach =
      approach_of(sweep.layout, sweep.main_signals, id,
                  braking_distance(settings.line_speed, settings.braking) + (settings.line_speed * blind));
  Contacts contacts;
  for (const railway::SectionId section : approach.near) contacts.push_back(sweep.sections[section].clear);
  for (const auto& [signal, beyond] : approach.behind) {
    const SignalRecord& rear = sweep.signals.at(signal);
    // The rear signal's relay may be a sweep old; its lamps are not.
    const Condition shielded = rear.closed_off && rear.red;
    for (const railway::SectionId section : beyond) contacts.push_back(sweep.sections[section].clear || shielded);
  }
  return sweep.wiring.all_of(contacts);
}

/// approach-locking.
void judge_approach(Sweep& sweep, Device device, SignalRecord& signal) {
  const std::string words = sweep.words(device);
  const auto* id = std::get_if<railway::SignalId>(&device);
  const Condition quiet = sweep.timer(words, "unapproached", "has been at stop with no train approaching",
                                      id != nullptr ? signal.red && nothing_approaches(sweep, *id) : signal.red,
                                      sweep.logic.timing.reaction_bound());
  signal.outwaited = sweep.timer(words, "outwaited", "has been at stop for the release time", signal.red,
                                 sweep.station.settings.approach_release);
  sweep.wiring.define(signal.closed_off, quiet || signal.outwaited || (signal.closed_off && signal.red));
}

}  // namespace

void update_image(Sweep& sweep) {
  read_bars(sweep);
  for (const auto section : sweep.layout.sections.ids()) read_section(sweep, section);
  for (const auto point : sweep.layout.points.ids()) read_point(sweep, point);
  for (auto& [device, signal] : sweep.signals) read_signal(sweep, device, signal);
  for (auto& [device, signal] : sweep.signals) {
    if (!signal.routes.empty()) judge_approach(sweep, device, signal);
  }
}

// A request is a rising edge of a line that was heard low in the sweep before, so an old one is never obeyed.
void take_requests(Sweep& sweep) {
  runtime::Wiring& wiring = sweep.wiring;
  for (Source* source : sources_of(sweep.logic)) {
    const std::string from = wiring.id_of(source->object);
    for (auto& [order, line] : source->commands) {
      const std::string subject =
          fmt::format("the order of {} to {}", from, words_for(sweep.layout, sweep.logic.routes, order));
      const Condition raised = wiring.condition(Term(line.raised));
      const Condition armed = wiring.declare(sweep.centre, subject + ": armed", subject + " is awaited");
      const Condition heard = wiring.declare(sweep.centre, subject + ": heard", subject + " is acknowledged");
      const Condition made = sweep.relay(subject, "new", "is new", raised && armed);
      wiring.define(heard, made || (heard && raised));
      wiring.define(armed, wiring.alive(source->object) && !raised);
      line.armed = armed.term();
      line.acknowledged = heard.term();

      const auto [request, first] = sweep.requests.try_emplace(order, Request{made, heard});
      if (!first) request->second = {request->second.made || made, request->second.answering || heard};
    }
  }
}

Condition answer(Sweep& sweep, const Order& order, Condition guard) {
  const auto found = sweep.requests.find(order);
  if (found == sweep.requests.end()) return sweep.wiring.constant(false);
  const auto [made, answering] = found->second;
  const std::string subject = "the order to " + words_for(sweep.layout, sweep.logic.routes, order);
  const Condition accepted = sweep.wiring.declare(sweep.centre, subject + ": accepted", subject + " is accepted");
  sweep.wiring.define(accepted, (made && guard) || (!made && answering && accepted));
  for (Source* source : sources_of(sweep.logic)) {
    if (const auto line = source->commands.find(order); line != source->commands.end()) {
      line->second.accepted = accepted.term();
      line->second.permitted = guard.term();
    }
  }
  return made && accepted;
}

}  // namespace tappet::statecharts::functional
