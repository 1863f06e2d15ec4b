#pragma once

// Seeded random stimuli. Drawn blindly, they would hardly ever set a route, let alone run a train through it. So an
// episode keeps to one neighbourhood, looks at what the first model is doing, and interleaves short plots: a train's
// passage, a fault and its repair, an emergency release. Any step of a plot may be left out.

#include <deque>

#include "base/random.hpp"
#include "verify/compare/cosimulation.hpp"

namespace tappet::verify::compare {

class Improviser {
 public:
  /// For one episode. The station has a route, and both arguments outlive the improviser.
  Improviser(const Cosimulation& models, Random& random);

  [[nodiscard]] Stimulus next();

 private:
  using Plot = std::deque<Stimulus>;

  [[nodiscard]] Plot new_plot();
  [[nodiscard]] Plot request();
  [[nodiscard]] Plot train();
  [[nodiscard]] Plot withdrawal();
  [[nodiscard]] Plot fault();
  [[nodiscard]] Plot throwing();
  [[nodiscard]] Plot restart();
  [[nodiscard]] Stimulus wait();
  [[nodiscard]] std::optional<Stimulus> answer_of_a_point();
  /// Usually one with this indication, if there is one.
  [[nodiscard]] railway::RouteId route_that(Term statecharts::RouteIndications::* indication);

  const Cosimulation* models_;
  const statecharts::Logic* logic_;
  Random* random_;
  std::vector<railway::RouteId> routes_;
  std::vector<Device> devices_;
  std::vector<railway::PointId> points_;
  std::vector<Plot> plots_;
  double fault_rate_;
};

}  // namespace tappet::verify::compare
