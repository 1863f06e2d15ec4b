#include "railway/yaml/settings.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

namespace tappet::railway::yaml {
namespace {

struct TimeSetting {
  std::string_view key;
  Duration Settings::* member;
  bool of_crossings = false;
};

constexpr auto times = std::to_array<TimeSetting>({{"point_throw", &Settings::point_throw},
                                                   {"point_timeout", &Settings::point_timeout},
                                                   {"release_delay", &Settings::release_delay},
                                                   {"approach_release", &Settings::approach_release},
                                                   {"overlap_release", &Settings::overlap_release},
                                                   {"emergency_release", &Settings::emergency_release},
                                                   {"crossing_warning", &Settings::crossing_warning, true},
                                                   {"barrier_travel", &Settings::barrier_travel, true},
                                                   {"barrier_timeout", &Settings::barrier_timeout, true},
                                                   {"road_open", &Settings::road_open, true},
                                                   {"closure_limit", &Settings::closure_limit, true}});

template <class Unit>
Quantity<Unit> within(const Value& value, Quantity<Unit> given, double least, double most, std::string_view unit) {
  if (given.value < least || given.value > most) {
    value.refuse(fmt::format("give a value from {:g} to {:g} {}", least, most, unit));
  }
  return given;
}

std::string write_speed(MetresPerSecond speed) {
  const double rounded = std::round(speed.value * 3.6);
  return rounded / 3.6 == speed.value ? fmt::format("{} km/h", rounded) : fmt::format("{} m/s", speed.value);
}

}  // namespace

Settings read_settings(const Value& map, Settings settings) {
  std::vector<std::string_view> keys{"line_speed", "braking", "acceleration", "train_length", "overlap", "release"};
  for (const TimeSetting& time : times) keys.push_back(time.key);
  map.allow_only(keys);

  if (const Value* value = map.find("line_speed"))
    settings.line_speed = within(*value, value->speed(), 0.25, 200, "m/s");
  if (const Value* value = map.find("braking")) {
    settings.braking = within(*value, value->acceleration(), 0.01, 10, "m/s2");
  }
  if (const Value* value = map.find("acceleration")) {
    settings.acceleration = within(*value, value->acceleration(), 0.01, 10, "m/s2");
  }
  if (const Value* value = map.find("train_length"))
    settings.train_length = within(*value, value->length(), 1, 1e4, "m");
  if (const Value* value = map.find("overlap")) settings.overlap = within(*value, value->length(), 0, 1e4, "m");
  if (const Value* value = map.find("release")) {
    settings.release = value->one_of({"sectional", "whole_route"}) == 0 ? Release::sectional : Release::whole_route;
  }
  for (const auto& [key, member, of_crossings] : times) {
    const Value* const value = map.find(key);
    if (value == nullptr) continue;
    settings.*member = value->duration();
    if (settings.*member > std::chrono::hours(1)) value->refuse("give a time of at most 1h");
  }
  return settings;
}

std::vector<std::string> write_settings(const Settings& settings, bool with_crossings) {
  std::vector<std::string> lines{
      "line_speed: " + write_speed(settings.line_speed),
      fmt::format("braking: {} m/s2", settings.braking.value),
      fmt::format("acceleration: {} m/s2", settings.acceleration.value),
      fmt::format("train_length: {} m", settings.train_length.value),
      fmt::format("overlap: {} m", settings.overlap.value),
      fmt::format("release: {}", settings.release == Release::sectional ? "sectional" : "whole_route")};
  for (const auto& [key, member, of_crossings] : times) {
    if (of_crossings && !with_crossings && settings.*member == Settings{}.*member) continue;
    lines.push_back(fmt::format("{}: {}", key, format_duration(settings.*member)));
  }
  return lines;
}

}  // namespace tappet::railway::yaml
