#pragma once

// Plays scenarios, tests from the control table and random stimuli to two models, and shrinks what tells them apart.

#include "verify/compare/cosimulation.hpp"

namespace tappet::verify::compare {

struct Plan {
  std::vector<Episode> scenarios;
  bool table_tests = true;
  std::uint64_t random_stimuli = 20'000;  ///< Besides those that race.
  std::uint64_t seed = 1;
};

struct Moment {
  std::string stimulus;
  std::array<std::vector<std::string>, 2> effects;  ///< What became true ("+ ") or false ("- ") in each model.
};

struct Divergence {
  Upset upset;
  std::string source;
  std::size_t found_after = 0;  ///< The length of its episode before shrinking.
  std::vector<Moment> story;
};

/// How often something happened to a route in the first model, and to how many different ones.
struct Tally {
  std::uint64_t times = 0;
  std::size_t routes = 0;
};

struct Coverage {
  Tally set;
  Tally entered;
  Tally released;     ///< After a train had entered, with no emergency release or restart.
  Tally dropped;      ///< The signal returned to stop for the loss of a condition.
  Tally cancelled;    ///< From proceed or stopped.
  Tally forced_free;  ///< Idle again after an emergency release was confirmed.
};

struct SourceReport {
  std::string name;
  std::uint64_t episodes = 0;
  std::uint64_t stimuli = 0;  ///< Each was followed by a comparison.
  std::uint64_t racing = 0;   ///< These were judged for safety alone.
  Coverage coverage;
};

struct Comparison {
  std::vector<SourceReport> sources;
  std::vector<Divergence> divergences;  ///< Each source stops at its first.

  [[nodiscard]] std::uint64_t stimuli() const;
};

[[nodiscard]] Comparison compare(Cosimulation& models, const Plan& plan);

}  // namespace tappet::verify::compare
