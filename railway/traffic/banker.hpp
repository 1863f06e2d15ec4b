#pragma once

// Why traffic cannot deadlock.
//
// Each train has a goal: the berth at the end of the routes promised to it. A set of goals is safe if the trains could
// complete one after another, each running alone while the rest stand still. Taking trains away from a safe set leaves
// it safe. So a train's goal may move if, from the new one, it can complete once some others have: those that remain
// are a part of the old set. That makes the check local, for it asks only about the trains that are in the way.
//
// The search gives up on other trains after a bounded effort, which errs towards refusing. It never gives up on a way
// that is free, and in a safe set some train has one, so some move is always allowed.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "railway/traffic/plan.hpp"

namespace tappet::railway {

/// A train in traffic's care, from before it is admitted. Ids are used again.
enum class JourneyId : std::uint32_t {};

class Banker {
 public:
  /// What a search may count on.
  struct Open {
    std::function<bool(RouteId)> route;
    bool retreats = false;
  };

  explicit Banker(std::shared_ptr<const Plan> plan);

  /// A train that is leaving, or gone, has none.
  void set_goal(JourneyId journey, std::optional<BerthId> goal);
  [[nodiscard]] std::optional<BerthId> goal(JourneyId journey) const { return accounts_[journey].goal; }
  /// Whether some train's goal blocks the route.
  [[nodiscard]] bool obstructed(RouteId route) const { return !obstacles_[route].empty(); }

  [[nodiscard]] bool can_complete(JourneyId journey, const Open& open);
  /// Moves the goal if the train can complete from there.
  [[nodiscard]] bool try_goal(JourneyId journey, std::optional<BerthId> goal, const Open& open);

 private:
  /// Marks hold the number of the check or search that made them, so that none need be wiped.
  using Mark = std::uint64_t;

  struct Account {
    std::optional<BerthId> goal;
    Mark tried = 0;
    Mark completed = 0;
  };

  struct BerthMarks {
    Mark visited = 0;
    Mark leads_out = 0;  ///< It is on the way by which some train completed.
  };

  struct Step {
    Move move;
    std::size_t before = 0;  ///< In steps_; its own index at the start of a search.
  };

  bool search(JourneyId journey, const Open& open);
  [[nodiscard]] bool is_free(RouteId route, JourneyId journey) const;
  bool make_free(RouteId route, JourneyId journey, const Open& open);
  void mark_way_out(std::size_t last_step);

  std::shared_ptr<const Plan> plan_;
  Indexed<JourneyId, Account> accounts_;
  Indexed<RouteId, std::vector<JourneyId>> obstacles_;
  Indexed<BerthId, BerthMarks> marks_;
  Mark check_ = 0;
  Mark searches_ = 0;
  // Shared by the nested searches of a check, each of which uses the top of the two stacks.
  std::vector<Step> steps_;
  std::vector<std::size_t> free_steps_;
  std::vector<std::size_t> blocked_steps_;
};

}  // namespace tappet::railway
