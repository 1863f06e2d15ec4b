#pragma once

// What the results of a campaign come to: its findings, each with a shrunk scenario, and the FMEA.

#include <array>
#include <set>

#include "faultinject/campaign/study.hpp"
#include "railway/yard/hazard.hpp"

namespace tappet::faultinject {

/// The runs that failed in one way.
struct Finding {
  Violation violation;  ///< As the shrunk scenario shows it.
  std::size_t run = 0;  ///< The first.
  std::size_t runs = 0;
  std::string cause;  ///< The faults and the phase of that run.
  std::string file;   ///< From the campaign's folder.
  Scenario scenario;
};

/// From the mildest to the gravest.
enum class OutcomeClass : std::uint8_t { masked, restrictive, undetected, breach, hazard };

[[nodiscard]] std::string_view name_of(OutcomeClass outcome);

/// One failure mode of one element, over every run that had it.
struct FmeaRow {
  Blow blow;
  std::size_t runs = 0;
  std::size_t hazardous_runs = 0;
  OutcomeClass outcome{};
  std::string station_effect;
  std::string detection;
  std::uint64_t reaction_rounds = 0;  ///< The worst; 0 if it never met a signal at proceed.
  std::set<railway::RouteId> lost;
  std::size_t run = 0;  ///< One that shows the outcome.
  std::string file;
  bool own_file = false;  ///< Otherwise it is a finding's.
};

[[nodiscard]] std::string_view local_effect(const FaultKind& kind);

enum class Reach : std::uint8_t { taken, unreachable, other_faults, untaken };

[[nodiscard]] std::string_view name_of(Reach reach);

struct CoverageRow {
  ChartTransition transition;
  std::size_t runs = 0;
  Reach reach{};
  std::string reason;
};

struct MutantRow {
  std::string object;
  std::string change;
  MutantResult result;
};

/// One run, repeated against real processes.
struct LiveRow {
  std::size_t run = 0;
  std::string cause;
  std::string simulated;  ///< The verdict, in a word or two.
  std::string live;
  std::string detail;
};

struct Summary {
  Shard shard;
  std::size_t runs = 0;
  std::uint64_t rounds = 0;
  std::uint64_t trains_completed = 0;
  std::uint64_t routes_set = 0;
  std::uint64_t independent_routes_set = 0;
  std::uint64_t dependent_routes_tried = 0;
  std::uint64_t routes_untried = 0;
  std::size_t recovered = 0;
  std::size_t emergency_releases = 0;
  std::array<std::size_t, requirement_count> failed_runs{};
  std::vector<std::size_t> reactions;  ///< Runs, by their worst reaction in rounds.
  std::uint64_t digest = 0;            ///< Of every run's.

  std::vector<Finding> findings;
  std::vector<FmeaRow> fmea;
  std::vector<CoverageRow> coverage;
  std::vector<MutantRow> mutants;
  std::vector<LiveRow> live;

  [[nodiscard]] std::size_t worst_reaction() const { return reactions.empty() ? 0 : reactions.size() - 1; }
  [[nodiscard]] std::size_t count(Reach reach) const;
  [[nodiscard]] std::size_t count(Fate fate) const;
  /// The runs that ended in this hazard.
  [[nodiscard]] std::size_t count(const railway::HazardCheck& check) const;
  [[nodiscard]] std::size_t mutants_shown_masked() const;
  [[nodiscard]] std::size_t live_disagreements() const;
};

[[nodiscard]] Summary summarise(const Study& study, const Results& results, Shard shard, std::size_t threads);

}  // namespace tappet::faultinject
