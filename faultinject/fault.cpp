#include "faultinject/fault.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "base/text.hpp"

namespace tappet::faultinject {
namespace {

using railway::FieldFault;

constexpr FaultKind of_equipment(std::string_view name, FieldFault fault) {
  // Cranking a point or a barrier in front of a train defeats any interlocking, though its detection tells the truth.
  const bool wrong_side =
      is_wrong_side(fault) || fault == FieldFault::point_moved || fault == FieldFault::barriers_lifted;
  return {name, wrong_side ? FaultClass::wrong_side : FaultClass::field, Effect::equipment, AmountKind::none, 0, fault};
}

constexpr std::array all_kinds{
    FaultKind{"kill", FaultClass::fail_silent, Effect::kill},
    FaultKind{"restart", FaultClass::fail_silent, Effect::restart},
    FaultKind{"pause", FaultClass::fail_silent, Effect::pause},
    FaultKind{"omit-send", FaultClass::fail_silent, Effect::omit_send},
    FaultKind{"omit-receive", FaultClass::fail_silent, Effect::omit_receive},
    FaultKind{"cut-a", FaultClass::fail_silent, Effect::cut_a},
    FaultKind{"cut-b", FaultClass::fail_silent, Effect::cut_b},
    FaultKind{"cut-field", FaultClass::fail_silent, Effect::cut_field},
    FaultKind{"delay", FaultClass::bus, Effect::delay, AmountKind::seconds, 0.1},
    FaultKind{"reorder", FaultClass::bus, Effect::reorder, AmountKind::seconds, 0.15},
    FaultKind{"loss", FaultClass::bus, Effect::loss, AmountKind::chance, 0.3},
    FaultKind{"duplicate", FaultClass::bus, Effect::duplicate, AmountKind::chance, 0.5},
    FaultKind{"corrupt", FaultClass::bus, Effect::corrupt, AmountKind::chance, 0.3},
    FaultKind{"replay", FaultClass::bus, Effect::replay, AmountKind::chance, 0.5},
    FaultKind{"babble", FaultClass::bus, Effect::babble, AmountKind::per_second, 200},
    FaultKind{"junk", FaultClass::bus, Effect::junk, AmountKind::per_second, 200},
    FaultKind{"drift", FaultClass::bus, Effect::drift, AmountKind::ppm, 500},
    FaultKind{"clock-step", FaultClass::bus, Effect::clock_step, AmountKind::signed_seconds, 10},
    of_equipment("stuck", FieldFault::point_stuck),
    of_equipment("slow", FieldFault::point_slow),
    of_equipment("undetected", FieldFault::point_undetected),
    of_equipment("stuck-occupied", FieldFault::section_occupied),
    of_equipment("flicker", FieldFault::section_flickering),
    of_equipment("lamp-out", FieldFault::lamp_out),
    of_equipment("lights-out", FieldFault::road_lights_out),
    of_equipment("barrier-stuck", FieldFault::barriers_stuck),
    of_equipment("barrier-slow", FieldFault::barriers_slow),
    of_equipment("barrier-undetected", FieldFault::barriers_undetected),
    of_equipment("false-clear", FieldFault::section_clear),
    of_equipment("false-detection", FieldFault::point_falsely_detected),
    of_equipment("moved", FieldFault::point_moved),
    of_equipment("stuck-proceed", FieldFault::lamp_stuck_at_proceed),
    of_equipment("passed-at-stop", FieldFault::signal_passed_at_stop),
    of_equipment("speeding", FieldFault::speeding),
    of_equipment("barrier-lifted", FieldFault::barriers_lifted),
    of_equipment("false-lights", FieldFault::road_lights_falsely_proved),
    of_equipment("false-barrier", FieldFault::barriers_falsely_detected),
    of_equipment("timer-stuck", FieldFault::closure_timer_stuck),
};

double number_between(std::string_view text, double least, double most) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc{} || end != text.end() || std::isnan(value) || value < least || value > most) {
    throw InputError(fmt::format("the amount {} is not a number from {} to {}", in_quotes(text), least, most));
  }
  return value;
}

double parse_amount(const FaultKind& kind, std::string_view text) {
  switch (kind.amount) {
    case AmountKind::none: break;
    case AmountKind::chance: return number_between(text, 0, 1);
    case AmountKind::per_second: return number_between(text, 0, 100'000);
    case AmountKind::ppm: return number_between(text, -500'000, 500'000);
    case AmountKind::seconds: return in_seconds(parse_duration(text));
    case AmountKind::signed_seconds:
      return text.starts_with('-') ? -in_seconds(parse_duration(text.substr(1))) : in_seconds(parse_duration(text));
  }
  throw InputError(fmt::format("{} takes no amount", kind.name));
}

std::string format_amount(const FaultKind& kind, double amount) {
  if (kind.amount != AmountKind::seconds && kind.amount != AmountKind::signed_seconds) return fmt::format("{}", amount);
  return (amount < 0 ? "-" : "") + format_duration(from_seconds(std::abs(amount)));
}

Fault parse_parts(std::string_view text) {
  // An id may itself hold either mark.
  const std::size_t colon = text.find(':');
  const std::size_t at = text.rfind('@');
  if (colon == std::string_view::npos || at == std::string_view::npos || at <= colon + 1) {
    throw InputError("write it as KIND:TARGET@TIME or KIND:TARGET@TIME+DURATION, as in kill:P1@5s or pause:S4@10s+2s");
  }
  const std::string_view kind = text.substr(0, colon);
  const std::string_view times = text.substr(at + 1);
  const std::size_t equals = kind.find('=');
  const std::size_t plus = times.find('+');

  Fault fault{.kind = &fault_kind(trimmed(kind.substr(0, equals))),
              .target = std::string(trimmed(text.substr(colon + 1, at - colon - 1))),
              .at = parse_duration(times.substr(0, plus))};
  if (equals != std::string_view::npos) fault.amount = parse_amount(*fault.kind, trimmed(kind.substr(equals + 1)));
  if (plus != std::string_view::npos) fault.lasting = parse_duration(times.substr(plus + 1));
  return fault;
}

}  // namespace

std::string_view name_of(FaultClass kind) {
  constexpr std::array<std::string_view, 4> names{"fail-silent", "bus", "field", "wrong-side"};
  return names.at(index_of(kind));
}

std::span<const FaultKind> fault_kinds() { return all_kinds; }

const FaultKind& fault_kind(std::string_view name) {
  std::vector<std::string_view> names;
  for (const FaultKind& kind : all_kinds) {
    if (kind.name == lower_case(name)) return kind;
    names.push_back(kind.name);
  }
  const std::string near = suggestion(name, names);
  throw InputError(fmt::format("there is no kind of fault {}{}", in_quotes(name),
                               near.empty() ? "; choose from " + joined({names.begin(), names.end()}) : near));
}

Fault parse_fault(std::string_view text, const Origin& origin) {
  try {
    Fault fault = parse_parts(text);
    fault.origin = origin;
    return fault;
  } catch (const InputError& error) {
    throw InputError(origin, fmt::format("fault {}: {}", in_quotes(text), error.what()));
  }
}

std::string to_string(const Fault& fault) {
  return fmt::format("{}{}:{}@{}{}", fault.kind->name,
                     fault.amount ? "=" + format_amount(*fault.kind, *fault.amount) : "", fault.target,
                     format_duration(fault.at), fault.lasting ? "+" + format_duration(*fault.lasting) : "");
}

}  // namespace tappet::faultinject
