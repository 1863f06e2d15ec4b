#pragma once

// Why the meetings of nodes, boxes and points are as good as a rendezvous.
//
// A route is *outstanding* from its proceed aspect until its node withdraws it, and a pass *stands* from when it is
// granted for as long as it is then out. Both last through restarts.
//
//   Rendezvous:    while a route is outstanding, its pass stands. It needs the node and the pass.
//   Vouching:      nor does the pass then seem unused to a restarted node. It needs the same.
//   Synchronizer:  two passes of a box never both stand. It needs only the box.
//   Stillness:     no point of an outstanding route is driven. It needs the node, the pass and the point.
//
// None of them depends on the kind of link or the size of the network, so the same few circuits recur.

#include "verify/prove/survey.hpp"

namespace tappet::verify::prove::signal_box {

class Meetings {
 public:
  /// Adds lemmas to `claims` as they are asked for.
  Meetings(Survey& survey, Claims& claims) : survey_(&survey), claims_(&claims) {}

  [[nodiscard]] ClaimId rendezvous(RouteId route);
  [[nodiscard]] ClaimId vouching(RouteId route);
  [[nodiscard]] ClaimId synchronizer(RouteId one, RouteId other);
  [[nodiscard]] ClaimId stillness(RouteId route, railway::PointId point);
  /// The three lemmas by which two routes of a box are never both outstanding.
  [[nodiscard]] std::vector<ClaimId> apart(RouteId one, RouteId other);

  [[nodiscard]] Fact outstanding(RouteId route) const;
  [[nodiscard]] CellId pass_of(RouteId route) const;
  /// The pass, with the condition on which it is granted.
  [[nodiscard]] Scope granting_scope(RouteId route) const;

 private:
  [[nodiscard]] Fact stands(RouteId route) const;
  [[nodiscard]] Scope meeting_scope(RouteId route) const;
  /// Adds the lemma, unless it is there already.
  ClaimId lemma(const char* rule, const std::string& sentence, Fact broken, Argument argument);

  Survey* survey_;
  Claims* claims_;
  std::map<std::string, ClaimId> lemmas_;
};

}  // namespace tappet::verify::prove::signal_box
