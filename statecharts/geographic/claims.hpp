#pragma once

// Turns the control table into locks: what each route claims of which arbiter, and which claims exclude each other.
// Every conflict ends up with at least one arbiter that holds a claim of both routes and grants only one of them.

#include <optional>
#include <vector>

#include "statecharts/logic.hpp"

namespace tappet::statecharts::geographic {

enum class ClaimId : std::uint32_t {};

struct Claim {
  RouteId route{};
  Device arbiter;
  Role role{};
  std::optional<railway::Position> position;  ///< At a point.
  /// The claim on a section of the path that must be freed before this one: for such a claim itself, the one before it.
  std::optional<ClaimId> follows;
  bool with_overlap = false;  ///< It is freed once the train has stood: the overlap, and points coupled to its points.
  std::vector<ClaimId> rivals;
};

struct RouteClaims {
  std::vector<ClaimId> all;
  std::vector<ClaimId> path;  ///< Those on the sections of the path, in running order.
};

struct Claims {
  /// Routes come in the order of the table, which is also who wins when two ask in one round.
  Indexed<ClaimId, Claim> claims;
  Indexed<RouteId, RouteClaims> routes;
};

[[nodiscard]] Claims claims_of(const railway::Layout& layout, const Indexed<RouteId, railway::Route>& routes);

}  // namespace tappet::statecharts::geographic
