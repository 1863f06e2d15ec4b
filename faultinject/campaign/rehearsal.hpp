#pragma once

// Plays a route's story without faults, step by step, and notes when each of its phases comes.

#include "faultinject/campaign/story.hpp"
#include "faultinject/simulation.hpp"

namespace tappet::faultinject {

class Rehearsal {
 public:
  Rehearsal(const nodes::Installation& installation, railway::RouteId route);

  [[nodiscard]] Duration now() { return trial().yard().now(); }
  [[nodiscard]] Duration round() const { return installation_->logic.timing.round; }
  [[nodiscard]] const railway::Yard& yard() { return trial().yard().yard(); }
  [[nodiscard]] const railway::Route& row() const { return installation_->logic.routes[route_]; }
  [[nodiscard]] const std::vector<ScenarioStep>& story() const { return story_; }

  /// It is played in the next round.
  void tell(ScenarioStep step);

  template <class Condition>
  bool until(const Condition& holds, Duration limit) {
    for (const Duration end = now() + limit; now() < end;) {
      simulation_->run_round();
      if (holds()) return true;
    }
    return false;
  }

  bool in(railway::RouteId route, railway::RouteState state);
  bool until_state(railway::RouteId route, railway::RouteState state);

  /// Until the route is idle. Gives the round in which its last lock went, which may be well before.
  std::optional<Duration> until_released();

  /// So that setting the route has to move them.
  void throw_points_wrong();
  void wait(Duration time);

  /// Sets the line that the route leads on to, if there is one.
  bool set_line_for(railway::RouteId route);

  /// Marks each move that either station makes on the line, until both have long been still.
  void mark_line(const std::string& doing);

  /// Sets the route in rear for a train at its entry.
  bool bring_train_by(railway::RouteId rear);

  bool offer_train(railway::Limit where);

  void mark(std::string name, Duration at) { phases_.push_back({route_, std::move(name), at}); }

  /// Each with the whole story, which goes on after the fault.
  std::vector<Phase> phases();

 private:
  Trial& trial() { return simulation_->trial(); }
  [[nodiscard]] Duration patience() const;

  const nodes::Installation* installation_;
  railway::RouteId route_;
  std::unique_ptr<Simulation> simulation_;
  std::vector<ScenarioStep> story_;
  std::vector<Phase> phases_;
};

}  // namespace tappet::faultinject
