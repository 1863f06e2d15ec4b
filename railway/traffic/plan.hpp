#pragma once

// Where journeys begin and end, and which way leads soonest to an end. It is made once for a station.

#include <cstddef>
#include <map>
#include <variant>
#include <vector>

#include "railway/traffic/berths.hpp"
#include "railway/yard/train.hpp"

namespace tappet::railway {

/// A train is admitted, or else placed in a berth that opens routes which no admitted train can reach.
using Source = std::variant<Move, BerthId>;

class Plan {
 public:
  explicit Plan(const Station& station);

  [[nodiscard]] const Indexed<RouteId, Route>& routes() const { return graph_.routes; }
  [[nodiscard]] const std::vector<RouteId>& rivals(RouteId route) const { return graph_.rivals[route]; }
  /// The moves from each berth are in order of their distance from an end, nearest first.
  [[nodiscard]] const Indexed<BerthId, Berth>& berths() const { return graph_.berths; }
  /// Reversals that are not among the berth's moves, for a train that a failure has cut off.
  [[nodiscard]] const std::vector<Move>& retreats(BerthId berth) const { return retreats_[berth]; }
  [[nodiscard]] const std::vector<Source>& sources() const { return sources_; }

  /// Whether a train may complete here: it has no route onward, or none that ever leads out.
  [[nodiscard]] bool ends_journey(BerthId berth) const { return moves_to_end_[berth] == 0; }
  /// How many more moves a train needs after this one, at the least.
  [[nodiscard]] std::size_t moves_after(const Move& move) const { return move.to ? moves_to_end_[*move.to] : 0; }
  /// Whether a train from some source can take the route.
  [[nodiscard]] bool usable(RouteId route) const { return usable_[route]; }
  /// The berth that best describes a train which stands at a signal or buffer stop.
  [[nodiscard]] BerthId berth_of(const Train& train) const;
  /// The move from a block signal, which a train makes whether or not it was promised. Empty for any other limit.
  [[nodiscard]] std::optional<Move> automatic_move(Limit from) const;
  /// See Traffic::journey_to.
  [[nodiscard]] std::vector<RouteId> journey_to(RouteId route) const;

 private:
  void set_retreats_aside();
  void choose_ends();
  void choose_sources();

  BerthGraph graph_;
  Indexed<BerthId, std::vector<Move>> retreats_;
  Indexed<BerthId, std::size_t> moves_to_end_;
  Indexed<RouteId, bool> usable_;
  std::vector<Source> sources_;
  std::multimap<Limit, BerthId> berths_at_;
  std::map<Limit, Move> automatic_moves_;
};

}  // namespace tappet::railway
