#pragma once

// One run of a scenario: all of it that does not depend on how the controllers are run. A driver supplies the
// controllers and the bus, steps the two workstations and ticks the yard.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "faultinject/director.hpp"
#include "faultinject/reaction.hpp"
#include "nodes/narrator.hpp"

namespace tappet::faultinject {

struct Verdict {
  std::size_t objects = 0;
  std::size_t nodes = 0;  ///< Controllers.
  std::uint64_t rounds = 0;
  Duration length{};
  std::uint64_t routes_set = 0;
  std::uint64_t trains_completed = 0;
  std::vector<railway::Hazard> hazards;
  std::vector<std::string> silent;  ///< Objects, at the end.
  std::uint64_t worst_reaction_rounds = 0;
  std::uint64_t reaction_bound_rounds = 0;
  std::vector<std::string> failures;  ///< Unmet expectations, and breaches of the fail-silent rule.
  std::uint64_t digest = 0;

  [[nodiscard]] bool all_is_well() const { return hazards.empty() && failures.empty(); }
};

class Trial {
 public:
  /// Throws InputError if the scenario does not fit the station or the cluster. Of the cluster it calls only
  /// require() until the first tick. The installation and the cluster must outlive the trial.
  Trial(const nodes::Installation& installation, const Scenario& scenario, Cluster& cluster,
        const nodes::Voice& voice = {});
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

  /// The scenario's length has passed; or it has none, and its last step and last repair are done.
  [[nodiscard]] bool finished() const;
  [[nodiscard]] Verdict verdict() const;

  /// Each listener is told of faults, repairs, failures and the scenario's own words.
  void listen(Injector::Announcer listener) { listeners_.push_back(std::move(listener)); }

  [[nodiscard]] nodes::YardNode& yard() { return yard_; }
  [[nodiscard]] nodes::Workstation& signaller() { return signaller_; }
  [[nodiscard]] Injector& injector() { return injector_; }
  [[nodiscard]] Director& director() { return director_; }
  [[nodiscard]] const ReactionWatch& reactions() const { return reactions_; }

 private:
  [[nodiscard]] Injector::Announcer announcer();

  std::optional<Duration> length_;
  nodes::YardNode yard_;
  nodes::Workstation signaller_;
  std::optional<nodes::Narrator> narrator_;
  std::vector<Injector::Announcer> listeners_;
  Injector injector_;
  Director director_;
  ReactionWatch reactions_;
};

}  // namespace tappet::faultinject
