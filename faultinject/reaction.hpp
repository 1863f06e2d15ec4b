#pragma once

// Checks the fail-silent rule against the lamps themselves: once a route has lost an object that it needs, its signal
// must be at stop within the reaction bound, and must stay there. The same holds for a field fault that takes away
// evidence which the route's row asks for.

#include <map>
#include <string>
#include <vector>

#include "faultinject/injector.hpp"

namespace tappet::faultinject {

/// Whether faults now keep every frame of one node from another.
[[nodiscard]] bool severed(const Injector& injector, bus::NodeId from, bus::NodeId to);

/// An object that the route needs, and that faults now keep from whatever clears the route: its owner, or every
/// train's computer.
[[nodiscard]] std::optional<nodes::ObjectId> silent_need(const nodes::Installation& installation,
                                                         const Injector& injector, railway::RouteId route);

/// Whether the route's signal or admit lamp really shows proceed, for this route or another.
[[nodiscard]] bool lamp_lit(const railway::Yard& yard, const railway::Route& route);

class ReactionWatch {
 public:
  ReactionWatch(const nodes::YardNode& yard, const Injector& injector);

  /// After each tick, and after the faults due in it.
  void observe();

  /// The longest that a signal has taken to reach stop, in rounds; 0 if no fault has met a signal at proceed.
  [[nodiscard]] std::uint64_t worst() const { return worst_; }
  [[nodiscard]] const std::vector<std::string>& breaches() const { return breaches_; }

 private:
  struct Loss {
    std::uint64_t since = 0;  ///< The round.
    std::string_view what;    ///< An id.
    bool lit = false;         ///< Its signal was last seen at proceed for this route.
    bool reported = false;
  };

  void find_losses();

  const nodes::YardNode* yard_;
  const Injector* injector_;
  std::uint64_t revision_ = 0;
  std::uint64_t yard_revision_ = 0;
  bool any_lit_ = false;  ///< The lamp of some route with a loss may be lit.
  std::map<railway::RouteId, Loss> losses_;
  std::uint64_t worst_ = 0;
  std::vector<std::string> breaches_;
};

}  // namespace tappet::faultinject
