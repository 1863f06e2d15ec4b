#pragma once

// The signalling rules in one place, with no nodes and no delays, to test traffic against. What a route holds is a copy
// of its row, from which each lock is struck as it is freed, so the conflict rule itself says what may be set beside
// it.

#include <map>
#include <set>
#include <vector>

#include "railway/traffic/interlocking.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {

class IdealInterlocking : public Interlocking {
 public:
  IdealInterlocking(const Station& station, Yard& yard);

  /// Call after each advance of the yard.
  void step();

  void request(RouteId route) override;
  void cancel(RouteId route) override;
  void emergency_release(RouteId route) override;
  [[nodiscard]] RouteState state(RouteId route) const override;
  [[nodiscard]] bool reachable(RouteId route) const override { return !silent.contains(routes[route].entry); }

  [[nodiscard]] bool settable(RouteId route) const override { return can_set(route); }

  Indexed<RouteId, Route> routes;
  std::set<Limit> silent;  ///< Signals and line ends.
  std::set<RouteId> always_refused;
  bool releases_normally = true;  ///< If not, only the emergency release frees a route behind a train.
  std::set<RouteId> routes_run;
  std::size_t refusals = 0;
  std::size_t emergency_releases = 0;
  std::size_t clear_aspects = 0;

 private:
  struct Holding {
    Route locks;
    RouteState state = RouteState::setting;
    Duration asked{};
    std::optional<TrainId> train;
    std::set<SectionId> touched;
    std::optional<Duration> reached_last;
    std::optional<Duration> free_at;
  };

  [[nodiscard]] bool vacant(SectionId section) const;
  [[nodiscard]] bool can_set(RouteId id) const;
  [[nodiscard]] bool proved(const Route& route) const;
  [[nodiscard]] Aspect aspect_of(const Route& route) const;
  /// Each returns whether the route is idle again.
  bool step(RouteId id, Holding& holding);
  bool release_behind_train(RouteId id, Holding& holding);

  Yard& yard_;
  Settings settings_;
  std::map<RouteId, Holding> holdings_;
  Indexed<SectionId, Duration> vacant_from_;
};

}  // namespace tappet::railway
