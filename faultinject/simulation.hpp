#pragma once

// A trial in virtual time. A seed reproduces it exactly, and without faults both drivers give the same digest.

#include <memory>

#include "faultinject/trial.hpp"

namespace tappet::faultinject {

class Simulation {
 public:
  virtual ~Simulation() = default;

  /// Every node steps once, and then the yard ticks.
  virtual void run_round() = 0;
  [[nodiscard]] virtual Trial& trial() = 0;

  /// Tells the watcher of every transition of every chart on a controller, from now on and across restarts.
  virtual void watch_transitions(runtime::Engine::TransitionWatcher watcher) = 0;

  Verdict run_to_end() {
    while (!trial().finished()) run_round();
    return trial().verdict();
  }
};

/// The real bus code with real frames, on a simulated network and simulated clocks.
[[nodiscard]] std::unique_ptr<Simulation> simulate_bus(const nodes::Installation& installation,
                                                       const Scenario& scenario, const nodes::Voice& voice = {});

/// The plain way steps every cell of every controller in every round. It exists to test the quick way against.
enum class Stepping : std::uint8_t { quick, plain };

/// The same controllers with only the bus's contract between them, which is far faster. It is also harsher: a node
/// restarts within a round, and one that nobody hears goes on hearing. It has no faults of the class `bus`.
[[nodiscard]] std::unique_ptr<Simulation> simulate_logic(const nodes::Installation& installation,
                                                         const Scenario& scenario, const nodes::Voice& voice = {},
                                                         Stepping stepping = Stepping::quick);

/// Whichever the scenario asks for.
[[nodiscard]] inline std::unique_ptr<Simulation> simulate(const nodes::Installation& installation,
                                                          const Scenario& scenario, const nodes::Voice& voice = {}) {
  return scenario.logic_only ? simulate_logic(installation, scenario, voice)
                             : simulate_bus(installation, scenario, voice);
}

}  // namespace tappet::faultinject
