#pragma once

// The automatic signaller: it offers trains at the line ends, asks for their routes, and clears up after faults.

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "base/random.hpp"
#include "railway/traffic/banker.hpp"
#include "railway/traffic/bookings.hpp"
#include "railway/traffic/failures.hpp"
#include "railway/traffic/interlocking.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {

/// The most trains that the traffic keeps in the layout at once.
[[nodiscard]] std::size_t trains_for(const Layout& layout);

/// A copy goes with a copy of the yard. It keeps no reference to the station.
class Traffic {
 public:
  Traffic(const Station& station, std::uint64_t seed);

  /// Call after every `advance` of the yard. Trains that others put in the yard are taken over.
  void step(Yard& yard, Interlocking& interlocking);

  /// While false, no new train is brought in, so the station empties.
  void set_admitting(bool admitting) { admitting_ = admitting; }
  [[nodiscard]] bool admitting() const { return admitting_; }
  /// No train is in the area or on its way in, and every route that traffic asked for is idle again.
  [[nodiscard]] bool at_rest() const { return under_way_.empty() && bookings_.empty(); }
  /// A train that has stood for longer than the patience.
  [[nodiscard]] static std::optional<TrainId> stalled(const Yard& yard, Duration patience);

  /// The fewest routes that bring a train from outside to this route's entry: an admission first, and the route itself
  /// last. The train reverses between two of them where the second does not begin at the exit of the first. Empty if
  /// no train can get there, and one must be placed.
  [[nodiscard]] std::vector<RouteId> journey_to(RouteId route) const { return plan_->journey_to(route); }
  /// Whether traffic can ever send a train over the route.
  [[nodiscard]] bool usable(RouteId route) const { return plan_->usable(route); }

 private:
  struct Journey {
    std::optional<TrainId> train;  ///< Empty until it is admitted.
    std::optional<BerthId> berth;  ///< Where it stands or runs to. Empty outside, leaving, or off its booked way.
    std::vector<RouteId> ahead;    ///< Booked, and not yet entered.
    bool way_set = true;           ///< All of those show proceed.
    std::size_t foresight = 1;     ///< How many routes are set ahead of it.
    std::size_t free_moves = 0;    ///< Until it makes for the nearest end.
    std::optional<Duration> call;  ///< How long it stands at its goal, if it is not to run through.
    bool diverted = false;         ///< It was making for an end, and had to take a longer way.
    std::optional<Move> wish;      ///< From its goal; worth a wait.
    Duration next_try{};
  };

  struct RouteRecord {
    std::uint64_t uses = 0;
    Duration shunned_until{};  ///< After it was refused.
    bool workable = false;     ///< Reachable, and with no known failure.
    Duration judged_until{};
  };

  /// What one step works with.
  struct Desk {
    Yard& yard;
    Interlocking& interlocking;
    Duration now;
    bool last_resort = false;  ///< A move may count on trains turning back.
  };

  void note(const Desk& desk, const TrainEvent& event);
  void note_passing(const Desk& desk, JourneyId id, const TrainEvent& event);
  void note_standing(const Desk& desk, JourneyId id);
  [[nodiscard]] std::optional<JourneyId> journey_of(const TrainEvent& event) const;
  JourneyId begin_journey();
  void forget_way(const Desk& desk, JourneyId id);
  void end_journey(const Desk& desk, JourneyId id);

  void pursue_routes(const Desk& desk, JourneyId id);
  bool take_back_routes(const Desk& desk, JourneyId id);
  void exchange_route(const Desk& desk, JourneyId id);
  void send_on(const Desk& desk, JourneyId id);
  void relieve(const Desk& desk, JourneyId id, Duration stood);
  bool try_last_resort(const Desk& desk, JourneyId id);
  bool choose_move(const Desk& desk, JourneyId id, std::optional<Duration> stood);
  [[nodiscard]] std::optional<Move> choose_wish(const Journey& journey, BerthId goal);
  bool try_move(const Desk& desk, JourneyId id, const Move& move);
  bool can_promise(const Desk& desk, JourneyId id, const Move& move);
  void promise(const Desk& desk, JourneyId id, const Move& move, std::optional<BerthId> from);
  [[nodiscard]] bool blocks_a_promise(BerthId berth, const Journey& journey) const;
  [[nodiscard]] Banker::Open open_routes(const Desk& desk);

  void bring_trains_in(const Desk& desk);
  bool try_placing(const Desk& desk, JourneyId id, BerthId berth);

  std::shared_ptr<const Plan> plan_;
  Random random_;
  Banker banker_;
  Bookings bookings_;
  KnownFailures failures_;
  std::size_t most_trains_;
  Duration time_to_complete_;
  Indexed<JourneyId, Journey> journeys_;
  std::vector<JourneyId> under_way_;  ///< Oldest first, which is their order of priority.
  std::vector<JourneyId> spare_ids_;
  Indexed<RouteId, RouteRecord> records_;
  std::vector<Duration> source_due_;  ///< For each of the plan's sources.
  std::vector<Move> choices_;
  bool admitting_ = true;
  bool started_ = false;
  bool quiet_spell_ = false;
  Duration next_spell_{};
  Duration admissions_held_until_{};
  Duration next_thought_{};
};

}  // namespace tappet::railway
