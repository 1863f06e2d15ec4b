#include "railway/traffic/bookings.hpp"

#include <algorithm>
#include <utility>

#include "railway/crossings.hpp"

namespace tappet::railway {
namespace {

using namespace std::chrono_literals;

constexpr int attempts_before_giving_up = 3;

bool is_in(const Yard& yard, const Train& train, const Route& route) {
  return std::ranges::any_of(train.body, [&](const Stretch& stretch) {
    const std::optional<SectionId> section = yard.ground().link(stretch.heading).section;
    return !section || std::ranges::count(route.sections, *section) > 0;
  });
}

}  // namespace

Bookings::Bookings(std::shared_ptr<const Plan> plan, const Settings& settings)
    : plan_(std::move(plan)),
      between_commands_(settings.release_delay / 2 + 2s),
      vacating_time_(settings.release_delay + 1s),
      setting_time_(settings.point_timeout + settings.release_delay + 10s),
      unlocking_time_(settings.overlap_release + settings.release_delay + 5s),
      stuck_time_(std::max(settings.approach_release, settings.overlap_release) + settings.release_delay + 20s),
      settings_(settings),
      bookings_(plan_->routes().size()),
      hindrances_(plan_->routes().size()),
      promises_against_(plan_->routes().size()) {}

void Bookings::book(const Move& move, std::optional<BerthId> from, Duration now, std::optional<RouteId> previous) {
  if (previous && !std::ranges::binary_search(plan_->rivals(move.route), *previous)) previous.reset();
  bookings_[move.route] = Booking{
      .from = from, .to = move.to, .waits_for = previous, .state_since = now, .last_set = now, .attempt_began = now};
  booked_.push_back(move.route);
  tally(hindrances_, move.route, 1);
  tally(promises_against_, move.route, 1);
}

/// A booking stands in the way of its rivals, and of all that its train blocks from the berth where it starts.
void Bookings::tally(Indexed<RouteId, int>& counts, RouteId route, int change) {
  const Booking& booking = bookings_[route].value();
  for (const RouteId rival : plan_->rivals(route)) counts[rival] += change;
  if (!booking.from) return;
  for (const RouteId blocked : plan_->berths()[*booking.from].blocks) counts[blocked] += change;
}

void Bookings::stop_hindering(RouteId route) {
  if (std::exchange(bookings_[route].value().hinders, false)) tally(hindrances_, route, -1);
}

bool Bookings::must_wait(RouteId route, const Interlocking& interlocking) const {
  const std::optional<RouteId> previous = bookings_[route].value().waits_for;
  if (!previous || !bookings_[*previous] || !bookings_[*previous]->hinders) return false;
  return awaited(*previous) || (bookings_[route]->state == RouteState::idle && !interlocking.settable(route));
}

void Bookings::enter(RouteId route, TrainId train, Duration now) {
  abandon(route, now);
  bookings_[route]->train = train;
}

void Bookings::abandon(RouteId route, Duration now) {
  Booking& booking = bookings_[route].value();
  if (std::exchange(booking.awaited, false)) tally(promises_against_, route, -1);
  booking.quiet_since = now;
}

void Bookings::strike_out(RouteId route) {
  close(route);
  std::erase(booked_, route);
}

void Bookings::close(RouteId route) {
  if (awaited(route)) tally(promises_against_, route, -1);
  stop_hindering(route);
  bookings_[route].reset();
}

RouteState Bookings::watch(Booking& booking, RouteState state, Duration now) {
  if (std::exchange(booking.state, state) != state) booking.state_since = now;
  return state;
}

Bookings::Outlook Bookings::pursue(RouteId route, bool wanted, Interlocking& interlocking, Duration now) {
  Booking& booking = bookings_[route].value();
  const RouteState state = watch(booking, interlocking.state(route), now);
  if (state == RouteState::proceed && wanted) {
    booking.last_set = booking.attempt_began = now;
    booking.attempts = 0;
    return Outlook::set;
  }
  if (wanted && must_wait(route, interlocking)) {
    booking.last_set = now;
    return Outlook::hopeful;
  }
  const Duration setting_time = setting_time_ + crossing_wait(settings_, plan_->routes()[route]);
  const Outlook outlook = now - booking.last_set < setting_time ? Outlook::hopeful : Outlook::doubtful;
  if (now < booking.next_command) return outlook;

  if (state == RouteState::unknown) return now - booking.state_since > stuck_time_ ? Outlook::lost : outlook;
  if (state == RouteState::idle) return ask_from_idle(route, wanted, interlocking, now) ? outlook : Outlook::refused;
  release_if_stuck(route, interlocking, now);
  if (state == RouteState::releasing) return outlook;

  booking.next_command = now + between_commands_;
  if (!wanted || now - booking.attempt_began > 2 * setting_time) {
    interlocking.cancel(route);
  } else if (state == RouteState::stopped && interlocking.reachable(route)) {
    interlocking.request(route);
  }
  return outlook;
}

/// Returns whether it asked.
bool Bookings::ask_from_idle(RouteId route, bool wanted, Interlocking& interlocking, Duration now) {
  Booking& booking = bookings_[route].value();
  booking.next_command = now + between_commands_;
  if (!wanted || booking.attempts == attempts_before_giving_up || !interlocking.reachable(route)) {
    booking.attempts = 0;
    return false;
  }
  ++booking.attempts;
  booking.attempt_began = now;
  interlocking.request(route);
  return true;
}

void Bookings::release_if_stuck(RouteId route, Interlocking& interlocking, Duration now) {
  Booking& booking = bookings_[route].value();
  if (now - std::max(booking.state_since, booking.quiet_since) <= stuck_time_) return;
  interlocking.emergency_release(route);
  // Any further command might start the release time again.
  booking.next_command = now + settings_.emergency_release + setting_time_;
}

void Bookings::clear_up(const Yard& yard, Interlocking& interlocking) {
  std::erase_if(booked_, [&](RouteId route) {
    if (bookings_[route]->awaited || !clear_up(route, yard, interlocking)) return false;
    close(route);
    return true;
  });
}

bool Bookings::clear_up(RouteId route, const Yard& yard, Interlocking& interlocking) {
  const Duration now = yard.now();
  Booking& booking = bookings_[route].value();
  const RouteState state = watch(booking, interlocking.state(route), now);
  const Train* train = booking.train ? yard.find(*booking.train) : nullptr;
  const bool inside = train != nullptr && is_in(yard, *train, plan_->routes()[route]);
  if (inside && !train->standing_since) booking.quiet_since = now;
  if (state == RouteState::idle) {
    // A train that is leaving has no berth to speak for it, and its route is free before its last section is.
    return booking.to || !booking.train || now - booking.quiet_since > vacating_time_;
  }
  // What it holds after this, it holds for good: the train's berth accounts for that, or else a fault does.
  const bool settled = now - booking.quiet_since > unlocking_time_;
  if (settled) stop_hindering(route);

  if (inside && booking.to && std::ranges::count(plan_->berths()[*booking.to].kept, route) > 0) {
    booking.state_since = now;  // It is not stuck while its train rightly keeps it.
    return false;
  }
  if (state == RouteState::unknown || now < booking.next_command) return false;
  if (state != RouteState::releasing && (settled || !booking.train)) {
    interlocking.cancel(route);
    booking.next_command = now + between_commands_;
  }
  release_if_stuck(route, interlocking, now);
  return false;
}

}  // namespace tappet::railway
