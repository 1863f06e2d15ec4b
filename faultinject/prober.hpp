#pragma once

// Finds out whether routes can be set by setting them: it asks, looks at the lamp itself, and cancels.
//
// A route is passed over only for a cause that would stop it in a healthy station: it is in use, it conflicts with a
// route that holds locks or is being set, or a real train is in its way. What the logic says of its own readiness is
// never taken as an excuse.

#include <optional>
#include <string>
#include <vector>

#include "faultinject/test_train.hpp"
#include "nodes/yard_node.hpp"

namespace tappet::faultinject {

class Prober {
 public:
  enum class Finding : std::uint8_t { set, not_set, passed_over, no_train };

  struct Result {
    railway::RouteId route{};
    Finding finding{};
    std::string reason;  ///< Why it was not set.
  };

  /// Both must outlive the prober.
  Prober(nodes::YardNode& yard, nodes::Workstation& signaller);
  Prober(const Prober&) = delete;
  Prober& operator=(const Prober&) = delete;

  /// A refused route is asked for again until `patience` has passed. The locks of troubled objects excuse nothing.
  void begin(const std::vector<railway::RouteId>& routes, Duration patience,
             const Indexed<nodes::ObjectId, bool>& troubled);
  /// Moves every try on, and returns those that have just been decided.
  std::vector<Result> advance();
  [[nodiscard]] bool finished() const;

 private:
  enum class Stage : std::uint8_t { waiting, asked, resting, cancelled, over };

  struct Try {
    railway::RouteId route{};
    Stage stage = Stage::waiting;
    Duration first_asked{};
    Duration since{};  ///< Of the stage, or of the answer.
    std::optional<nodes::Outcome> answer;
  };

  [[nodiscard]] std::optional<Result> start(Try& attempt);
  [[nodiscard]] std::optional<Result> follow(Try& attempt);
  std::optional<Result> follow_automatic(Try& attempt);
  void ask(Try& attempt);
  void cancel(Try& attempt);

  [[nodiscard]] railway::RouteState state(railway::RouteId route) const;
  [[nodiscard]] bool engaged(railway::RouteId route) const;
  [[nodiscard]] bool obstructed(railway::RouteId route) const;
  [[nodiscard]] bool cleared(railway::RouteId route) const;

  const nodes::YardNode* yard_;
  nodes::Workstation* signaller_;
  const statecharts::Logic* logic_;
  TestTrain train_;
  std::vector<Try> tries_;
  Duration patience_{};
  Indexed<railway::RouteId, std::vector<runtime::Term>> trusted_locks_;
  Indexed<railway::RouteId, bool> being_tried_;
};

}  // namespace tappet::faultinject
