#pragma once

// The routes that traffic has taken on, each from the promise to a train until the interlocking shows it idle again.
//
// A booking keeps other trains from being promised anything in its way. It also holds the signaller's patience: when
// to ask again, when to cancel, and when nothing is left but the emergency release.

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "railway/traffic/interlocking.hpp"
#include "railway/traffic/plan.hpp"
#include "railway/yard/yard.hpp"

namespace tappet::railway {

class Bookings {
 public:
  enum class Outlook : std::uint8_t {
    set,
    hopeful,
    doubtful,  ///< It has been at stop for longer than setting takes.
    refused,   ///< Again and again, or it is no longer wanted. It holds nothing.
    lost,      ///< Its signal has long been silent.
  };

  [[nodiscard]] static bool is_hopeless(Outlook outlook) { return outlook >= Outlook::refused; }

  Bookings(std::shared_ptr<const Plan> plan, const Settings& settings);

  /// Ample for a route to free what it can, once its train is at rest or gone.
  [[nodiscard]] Duration unlocking_time() const { return unlocking_time_; }
  [[nodiscard]] bool empty() const { return booked_.empty(); }
  /// Neither booked, nor in the way of a booking.
  [[nodiscard]] bool available(RouteId route) const { return !bookings_[route] && hindrances_[route] == 0; }
  /// The same, but the interlocking may vouch for what trains that are already under way have freed.
  [[nodiscard]] bool available(RouteId route, const Interlocking& interlocking) const {
    return available(route) || (!bookings_[route] && promises_against_[route] == 0 && interlocking.settable(route));
  }
  /// Promised to a train that has yet to enter it.
  [[nodiscard]] bool awaited(RouteId route) const { return bookings_[route] && bookings_[route]->awaited; }
  [[nodiscard]] std::optional<BerthId> from(RouteId route) const { return bookings_[route].value().from; }
  [[nodiscard]] std::optional<BerthId> to(RouteId route) const { return bookings_[route].value().to; }

  /// If it is a rival of the same train's `previous` route, it is not asked for until that has freed what it can.
  void book(const Move& move, std::optional<BerthId> from, Duration now, std::optional<RouteId> previous = {});
  void enter(RouteId route, TrainId train, Duration now);
  /// No train will take it after all.
  void abandon(RouteId route, Duration now);

  /// Forgets a route that is idle.
  void strike_out(RouteId route);

  /// Works towards setting an awaited route, or towards freeing it while it is not wanted.
  Outlook pursue(RouteId route, bool wanted, Interlocking& interlocking, Duration now);
  /// Sees the entered and abandoned routes back to idle.
  void clear_up(const Yard& yard, Interlocking& interlocking);

 private:
  struct Booking {
    std::optional<BerthId> from;
    std::optional<BerthId> to;
    std::optional<RouteId> waits_for;
    bool awaited = true;
    bool hinders = true;
    std::optional<TrainId> train;
    RouteState state = RouteState::idle;
    Duration state_since{};
    Duration last_set{};  ///< Or booked.
    Duration attempt_began{};
    int attempts = 0;
    Duration next_command{};
    Duration quiet_since{};  ///< Since then no train has moved in it.
  };

  static RouteState watch(Booking& booking, RouteState state, Duration now);
  void tally(Indexed<RouteId, int>& counts, RouteId route, int change);
  void stop_hindering(RouteId route);
  [[nodiscard]] bool must_wait(RouteId route, const Interlocking& interlocking) const;
  void close(RouteId route);
  bool ask_from_idle(RouteId route, bool wanted, Interlocking& interlocking, Duration now);
  void release_if_stuck(RouteId route, Interlocking& interlocking, Duration now);
  /// Returns whether the booking is over.
  bool clear_up(RouteId route, const Yard& yard, Interlocking& interlocking);

  std::shared_ptr<const Plan> plan_;
  Duration between_commands_;
  Duration vacating_time_;
  Duration setting_time_;  ///< Ample for a route to be set.
  Duration unlocking_time_;
  Duration stuck_time_;  ///< Ample for any release but the emergency one.
  Settings settings_;
  Indexed<RouteId, std::optional<Booking>> bookings_;
  Indexed<RouteId, int> hindrances_;
  Indexed<RouteId, int> promises_against_;  ///< The hindrances that come from awaited routes.
  std::vector<RouteId> booked_;
};

}  // namespace tappet::railway
