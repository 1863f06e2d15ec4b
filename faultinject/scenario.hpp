#pragma once

// What happens in one run: timed commands, trains, faults and expectations. docs/scenarios.md is the reference.
// A scenario holds names, not ids; the Director checks them against a station before anything runs.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "faultinject/fault.hpp"

namespace tappet::faultinject {

constexpr std::uint64_t default_seed = 1;
/// How long a simulation lasts that has neither a length nor steps.
constexpr Duration usual_length = std::chrono::minutes(10);

enum class Action : std::uint8_t {
  set,  ///< A route, or the chain from the subject to `detail`.
  cancel,
  release,
  confirm_release,
  throw_point,  ///< To the position in `detail`.
  direct,       ///< A section's segment, to the direction in `detail`.
  bar,
  unbar,
  confirm_standing,
  train,    ///< From a line end, or standing at a signal.
  traffic,  ///< "on" or "off"; off lets the trains in the area finish.
  fault,    ///< KIND:TARGET, from now on.
  repair,   ///< Every fault on the target.
  say,
  expect,
  check,  ///< The subject names a Check.
  line,   ///< The decision in `detail`, of the station with that home signal.
};

/// What a scenario can have examined as a whole, whatever state the station is in.
enum class Check : std::uint8_t { independence, fail_silent, recovery };

[[nodiscard]] std::string_view name_of(Check check);
[[nodiscard]] Check check_named(std::string_view name);

struct ScenarioStep {
  Action action{};
  std::string subject;
  std::string detail;
  std::optional<Duration> at;  ///< It begins no earlier than this,
  Duration after{};            ///< and no earlier than this long after the step before it has ended.

  std::vector<std::pair<std::string, std::string>> expected;  ///< Each an element and a state; all at once.
  Duration window{};
  bool throughout = false;  ///< They must hold for the whole window, rather than at some moment within it.
  Origin origin;
};

struct Scenario {
  bool traffic = false;
  std::optional<Duration> length;  ///< By default, until the last step and the last repair.
  std::optional<std::uint64_t> seed;
  std::vector<Fault> faults;
  std::vector<ScenarioStep> steps;

  // How it is meant to be run. Flags override these.
  std::optional<std::string> station;  ///< A path. In a file it is relative to that file; the reader resolves it.
  std::optional<std::string> model;
  std::optional<Duration> round;
  std::optional<std::uint64_t> hold;
  std::optional<std::uint64_t> nodes;
  bool logic_only = false;
};

/// A path that a file gives, as seen from where that file is.
[[nodiscard]] std::string path_beside(const std::string& file, const std::string& path);

/// Both throw InputError.
[[nodiscard]] Scenario read_scenario(const std::string& path);
[[nodiscard]] Scenario parse_scenario(std::string_view utf8, const std::string& file);

[[nodiscard]] std::string to_yaml(const Scenario& scenario);

}  // namespace tappet::faultinject
