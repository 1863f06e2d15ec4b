#pragma once

// Playing one run, and what it showed.

#include <functional>
#include <string>
#include <vector>

#include "faultinject/campaign/coverage.hpp"
#include "faultinject/campaign/plan.hpp"

namespace tappet::faultinject {

class Trial;

/// The checks that every run makes, the gravest first.
enum class Requirement : std::uint8_t { no_hazard, fail_silent, reaction, independence, recovery };
constexpr std::size_t requirement_count = 5;

[[nodiscard]] std::string_view name_of(Requirement requirement);

struct Violation {
  Requirement of{};
  std::string kind;     ///< Of a hazard.
  std::string element;  ///< An id, where there is a chief one.
  Duration time{};
  std::string sentence;
};

/// How the panel first showed the fault.
enum class Detection : std::uint8_t { none, silence, alarm, occupation };

enum class Fate : std::uint8_t { caught, masked, survived, unexercised };

[[nodiscard]] std::string_view name_of(Fate fate);

struct MutantResult {
  Fate fate{};
  std::string evidence;
  std::vector<std::string> checked_by;  ///< The other objects that require the same term.
  bool shown = false;                   ///< A run passes with either their checks or this one, and fails with neither.
};

struct Result {
  std::uint64_t rounds = 0;
  std::uint64_t trains_completed = 0;
  std::uint64_t routes_set = 0;
  std::uint64_t independent_routes_set = 0;
  std::uint64_t dependent_routes_tried = 0;
  std::uint64_t routes_untried = 0;  ///< For want of a test train.
  std::uint64_t reaction_rounds = 0;
  std::uint64_t digest = 0;
  std::vector<Violation> violations;  ///< The first of each requirement, the gravest first.
  std::vector<bool> transitions;      ///< As in the catalogue.

  // Of the first fault.
  Detection detection = Detection::none;
  std::uint64_t detection_rounds = 0;
  bool misled = false;  ///< A wrong-side fault made a reading, a lamp or a driver really go wrong.

  bool signal_replaced = false;  ///< A route fell back from proceed with its locks kept.
  bool emergency_release = false;
  bool recovered = false;
  std::vector<railway::RouteId> lost;

  std::optional<MutantResult> mutant;
};

struct Playing {
  const Catalogue* catalogue = nullptr;  ///< To note the transitions taken.
  const Target* target = nullptr;        ///< To note how its fault shows.
  const FaultKind* kind = nullptr;
  std::function<void(Trial&)> each_round;
};

/// A run ends at its first hazard: what follows a collision means nothing.
[[nodiscard]] Result play(const nodes::Installation& installation, const Scenario& scenario,
                          const Playing& playing = {});

/// A scenario that fails in the same way, from which no one step can be taken, and which ends with the failure.
/// The violation becomes the one that it shows.
[[nodiscard]] Scenario shrink(const nodes::Installation& installation, Scenario scenario, Violation& violation);

}  // namespace tappet::faultinject
