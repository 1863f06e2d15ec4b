#pragma once

// Where routes are cleared by trains' computers, a route can be tried only by a train. This one is stood at the entry
// for the length of the try, and never where another train is or may come.

#include <optional>

#include "nodes/yard_node.hpp"

namespace tappet::faultinject {

class TestTrain {
 public:
  /// Both must outlive it.
  TestTrain(nodes::YardNode& yard, const nodes::Workstation& signaller) : yard_(&yard), signaller_(&signaller) {}

  /// It serves one try at a time, and the boxes need a moment to forget the last.
  [[nodiscard]] bool busy() const { return in_use_ || yard_->now() < free_from_; }
  /// Says whether there is now a computer to take the route. True at once for a model that has none.
  [[nodiscard]] bool bring_to(railway::RouteId route);
  void take_away();

 private:
  [[nodiscard]] std::optional<railway::CabId> working_cab() const;
  [[nodiscard]] bool spoken_for(railway::TrackId track) const;

  nodes::YardNode* yard_;
  const nodes::Workstation* signaller_;
  bool in_use_ = false;
  std::optional<railway::TrainId> train_;  ///< None at a line end, where a computer asks before its train is there.
  Duration free_from_{};
};

}  // namespace tappet::faultinject
