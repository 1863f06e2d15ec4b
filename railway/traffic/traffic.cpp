#include "railway/traffic/traffic.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace tappet::railway {
namespace {

using namespace std::chrono_literals;

/// A signaller need not be quicker, and most rounds then cost nothing.
constexpr Duration between_thoughts = 500ms;
constexpr Duration between_tries = 2s;
constexpr Duration shunning_time = 45s;

constexpr Duration long_wait = 3min;

/// Also bounds the depth of the banker's search.
constexpr std::size_t most_trains_anywhere = 400;

bool has_stood(const Train& train, Duration now, Duration time) {
  return train.standing_since && now - *train.standing_since > time;
}

}  // namespace

// A lone passing loop gets two: with a third, losing one track would leave no train able to move either way.
std::size_t trains_for(const Layout& layout) {
  const auto signals = static_cast<std::size_t>(std::ranges::count(layout.signals, SignalKind::main, &Signal::kind));
  return std::min(2 + (signals / 7), most_trains_anywhere);
}

Traffic::Traffic(const Station& station, std::uint64_t seed)
    : plan_(std::make_shared<const Plan>(station)),
      random_(seed),
      banker_(plan_),
      bookings_(plan_, station.settings),
      most_trains_(trains_for(station.layout)),
      time_to_complete_(station.settings.release_delay + 6s),
      records_(plan_->routes().size()),
      source_due_(plan_->sources().size()) {}

std::optional<TrainId> Traffic::stalled(const Yard& yard, Duration patience) {
  for (const Train& train : yard.trains()) {
    if (has_stood(train, yard.now(), patience)) return train.id;
  }
  return std::nullopt;
}

void Traffic::step(Yard& yard, Interlocking& interlocking) {
  const Desk desk{yard, interlocking, yard.now()};
  if (!std::exchange(started_, true)) {
    for (const Train& train : yard.trains()) note(desk, {.kind = TrainEventKind::placed, .train = train.id});
  } else {
    for (const TrainEvent& event : yard.events()) note(desk, event);
  }
  failures_.watch(yard);
  if (desk.now < next_thought_) return;
  next_thought_ = desk.now + between_thoughts;

  // Backwards, because a train that was never admitted is forgotten with its route.
  for (std::size_t index = under_way_.size(); index-- > 0;) pursue_routes(desk, under_way_[index]);
  bookings_.clear_up(yard, interlocking);
  for (const JourneyId id : under_way_) send_on(desk, id);
  if (admitting_ && desk.now >= admissions_held_until_) bring_trains_in(desk);
}

// Following the trains.

std::optional<JourneyId> Traffic::journey_of(const TrainEvent& event) const {
  const auto found = std::ranges::find_if(under_way_, [&](JourneyId id) {
    const Journey& journey = journeys_[id];
    if (journey.train) return journey.train == event.train;
    return event.kind == TrainEventKind::entered && plan_->routes()[journey.ahead.front()].entry == event.at;
  });
  return found != under_way_.end() ? std::optional(*found) : std::nullopt;
}

void Traffic::note(const Desk& desk, const TrainEvent& event) {
  const std::optional<JourneyId> known = journey_of(event);
  const JourneyId id = known ? *known : begin_journey();
  journeys_[id].train = event.train;
  switch (event.kind) {
    case TrainEventKind::entered:
    case TrainEventKind::passed:
    case TrainEventKind::passed_at_stop: note_passing(desk, id, event); break;
    case TrainEventKind::placed:
    case TrainEventKind::stopped: note_standing(desk, id); break;
    case TrainEventKind::derailed:
    case TrainEventKind::collided: forget_way(desk, id); break;
    case TrainEventKind::completed:
    case TrainEventKind::removed: end_journey(desk, id); break;
    case TrainEventKind::reversed: break;
  }
}

void Traffic::note_passing(const Desk& desk, JourneyId id, const TrainEvent& event) {
  Journey& journey = journeys_[id];
  if (journey.ahead.empty() || plan_->routes()[journey.ahead.front()].entry != event.at) {
    forget_way(desk, id);
    // Going on along a line is always safe: no train can pass this one, and none can come the other way.
    if (const std::optional<Move> move = plan_->automatic_move(event.at))
      banker_.set_goal(id, journey.berth = move->to);
    return;
  }
  const RouteId route = journey.ahead.front();
  journey.ahead.erase(journey.ahead.begin());
  journey.berth = bookings_.to(route);
  bookings_.enter(route, event.train, desk.now);
}

/// A train that stands where it was not sent is taken over from there.
void Traffic::note_standing(const Desk& desk, JourneyId id) {
  Journey& journey = journeys_[id];
  const Train* train = desk.yard.find(journey.train.value());
  if (train == nullptr || !train->standing_at) return;
  if (journey.berth) {
    const Berth& berth = plan_->berths()[*journey.berth];
    if (train->standing_at == berth.at || (berth.behind && train->standing_at == Limit(*berth.behind))) return;
  }
  forget_way(desk, id);
  journey.berth = plan_->berth_of(*train);
  banker_.set_goal(id, journey.berth);
}

JourneyId Traffic::begin_journey() {
  if (spare_ids_.empty()) spare_ids_.push_back(journeys_.add({}));
  const JourneyId id = spare_ids_.back();
  spare_ids_.pop_back();
  Journey& journey = journeys_[id];
  // The list is empty, and is passed on for its capacity.
  journey = {.ahead = std::move(journey.ahead), .foresight = 1 + random_.below(3), .free_moves = 4 + random_.below(12)};
  banker_.set_goal(id, std::nullopt);
  under_way_.push_back(id);
  return id;
}

void Traffic::forget_way(const Desk& desk, JourneyId id) {
  Journey& journey = journeys_[id];
  for (const RouteId route : journey.ahead) bookings_.abandon(route, desk.now);
  journey.ahead.clear();
  journey.berth.reset();
  journey.call.reset();
  journey.wish.reset();
  banker_.set_goal(id, std::nullopt);
}

void Traffic::end_journey(const Desk& desk, JourneyId id) {
  forget_way(desk, id);
  std::erase(under_way_, id);
  spare_ids_.push_back(id);
}

// Getting the promised routes set.

void Traffic::pursue_routes(const Desk& desk, JourneyId id) {
  using Outlook = Bookings::Outlook;
  Journey& journey = journeys_[id];
  Outlook outlook = Outlook::set;
  bool wanted = journey.train || admitting_;
  for (const RouteId route : journey.ahead) {
    outlook = bookings_.pursue(route, wanted, desk.interlocking, desk.now);
    const bool failing = wanted && outlook != Outlook::set && outlook != Outlook::hopeful;
    if (failing) failures_.investigate(desk.yard, plan_->routes()[route]);
    if (failing && outlook == Outlook::refused) records_[route].shunned_until = desk.now + shunning_time;
    if (!bookings_.from(route) && Bookings::is_hopeless(outlook)) {
      desk.yard.withdraw_trains(std::get<PlaceId>(plan_->routes()[route].entry));
      end_journey(desk, id);
      return;
    }

    // Routes beyond one that will not clear would only be in the way of other trains.
    wanted = wanted && !failing;
  }
  journey.way_set = outlook == Outlook::set;
  if (!Bookings::is_hopeless(outlook) || take_back_routes(desk, id)) return;
  if (outlook == Outlook::refused && journey.ahead.size() == 1) exchange_route(desk, id);
}

/// Takes back the last route, and with it any idle ones before it if need be. Others may have been promised routes on
/// the strength of these, so going back must be as safe as going on.
bool Traffic::take_back_routes(const Desk& desk, JourneyId id) {
  Journey& journey = journeys_[id];
  for (std::size_t kept = journey.ahead.size(); kept-- > 0;) {
    const RouteId route = journey.ahead[kept];
    if (route != journey.ahead.back() && desk.interlocking.state(route) != RouteState::idle) break;
    const std::optional<BerthId> from = bookings_.from(route);
    if (!from) break;
    if (!banker_.try_goal(id, from, {[](RouteId) { return true; }})) continue;
    for (; journey.ahead.size() > kept; journey.ahead.pop_back()) bookings_.abandon(journey.ahead.back(), desk.now);
    journey.call.reset();
    journey.wish.reset();
    return true;
  }
  return false;
}

/// A train that must not stay where it is may still go on by another route, such as the other track of a loop.
void Traffic::exchange_route(const Desk& desk, JourneyId id) {
  Journey& journey = journeys_[id];
  const Move refused{journey.ahead.front(), banker_.goal(id)};
  const BerthId from = bookings_.from(refused.route).value();
  bookings_.strike_out(refused.route);
  journey.ahead.clear();
  banker_.set_goal(id, from);
  for (const Move& move : plan_->berths()[from].moves) {
    if (!move.reverses && try_move(desk, id, move)) return;
  }
  const Train* train = desk.yard.find(journey.train.value());
  if (train != nullptr && has_stood(*train, desk.now, long_wait) && try_last_resort(desk, id)) return;
  banker_.set_goal(id, refused.to);
  journey.ahead.push_back(refused.route);
  bookings_.book(refused, from, desk.now);
}

// Promising more.

void Traffic::send_on(const Desk& desk, JourneyId id) {
  Journey& journey = journeys_[id];
  const std::optional<BerthId> goal = banker_.goal(id);
  if (!goal || !journey.train || desk.now < journey.next_try) return;
  if (const std::optional<Move> move = plan_->automatic_move(plan_->berths()[*goal].at)) {
    // A block signal waits for nobody, so the promises must keep ahead of it.
    if (!try_move(desk, id, *move)) journey.next_try = desk.now + between_tries;
    return;
  }
  if (!journey.way_set || journey.ahead.size() >= journey.foresight) return;

  const Train* train = desk.yard.find(*journey.train);
  const bool standing = journey.ahead.empty() && train != nullptr && train->standing_at;
  const Duration stood = standing ? desk.now - train->standing_since.value() : Duration::zero();
  if (journey.call && stood < *journey.call) return;

  const bool may_end = plan_->ends_journey(*goal);
  const bool goes_on = !may_end || (journey.free_moves > 0 && !plan_->berths()[*goal].moves.empty());
  if (goes_on && choose_move(desk, id, standing ? std::optional(stood) : std::nullopt)) return;
  journey.next_try = desk.now + between_tries;
  if (may_end && standing && stood >= (goes_on ? long_wait / 2 : time_to_complete_)) {
    desk.yard.complete(train->id);
  } else if (stood > long_wait) {
    relieve(desk, id, stood);
  }
}

/// A train that has waited long is held up either by other trains, or by a failure.
void Traffic::relieve(const Desk& desk, JourneyId id, Duration stood) {
  if (!banker_.can_complete(id, open_routes(desk))) {
    try_last_resort(desk, id);
  } else if (stood % 30min < 20min) {  // Not for ever, in case new trains are not the cause.
    admissions_held_until_ = desk.now + 2 * between_tries;
  }
}

bool Traffic::try_last_resort(const Desk& desk, JourneyId id) {
  const BerthId berth = banker_.goal(id).value();
  choices_ = plan_->berths()[berth].moves;
  std::ranges::copy(plan_->retreats(berth), std::back_inserter(choices_));
  random_.shuffle(choices_);
  const Desk lenient{desk.yard, desk.interlocking, desk.now, true};
  return std::ranges::any_of(choices_, [&](const Move& move) { return try_move(lenient, id, move); });
}

bool Traffic::choose_move(const Desk& desk, JourneyId id, std::optional<Duration> stood) {
  Journey& journey = journeys_[id];
  const std::vector<Move>& moves = plan_->berths()[banker_.goal(id).value()].moves;
  const bool homeward = journey.free_moves == 0;
  const bool patient = stood.value_or(Duration::zero()) < bookings_.unlocking_time() + between_tries * 5;
  if (journey.wish && patient && open_routes(desk).route(journey.wish->route)) {
    choices_.assign(1, *journey.wish);
  } else {
    choices_ = moves;
    std::ranges::sort(choices_, {}, [&](const Move& move) {
      return std::tuple(homeward ? plan_->moves_after(move) : 0, records_[move.route].uses, move.route);
    });
    if (random_.chance(0.1)) random_.shuffle(choices_);
  }
  const auto taken = std::ranges::find_if(
      choices_, [&](const Move& move) { return (stood || !move.reverses) && try_move(desk, id, move); });
  if (taken == choices_.end()) return false;
  journey.diverted |= homeward && plan_->moves_after(*taken) > plan_->moves_after(moves.front());
  return true;
}

/// A train that took the first route to come free would never take one for which it must stand, such as one that
/// clashes with its own overlap. That route would go unused, and if it were the only way out the train would circle for
/// ever. So some trains wait for a neglected route, and a diverted one may wait for any.
std::optional<Move> Traffic::choose_wish(const Journey& journey, BerthId goal) {
  const std::vector<Move>& moves = plan_->berths()[goal].moves;
  if (moves.size() < 2 || random_.chance(0.4)) return std::nullopt;
  if (journey.diverted) return random_.chance(0.8) ? moves.front() : random_.pick(moves);
  const auto uses = [&](const Move& move) { return records_[move.route].uses; };
  const auto [least, most] = std::ranges::minmax(moves, {}, uses);
  return 3 * uses(least) < uses(most) ? std::optional(least) : std::nullopt;
}

bool Traffic::try_move(const Desk& desk, JourneyId id, const Move& move) {
  if (!can_promise(desk, id, move)) return false;
  const Banker::Open open = open_routes(desk);
  const std::optional<BerthId> from = banker_.goal(id);
  if (banker_.try_goal(id, move.to, open)) {
    promise(desk, id, move, from);
    return true;
  }
  // A train may pass through a berth where it must not stay, as on a single line with a track waiting in the next loop.
  return std::ranges::any_of(plan_->berths()[move.to.value()].moves, [&](const Move& onward) {
    if (onward.reverses || !can_promise(desk, id, onward) || !banker_.try_goal(id, onward.to, open)) return false;
    promise(desk, id, move, from);
    promise(desk, id, onward, move.to);
    return true;
  });
}

bool Traffic::can_promise(const Desk& desk, JourneyId id, const Move& move) {
  if (!bookings_.available(move.route, desk.interlocking) || banker_.obstructed(move.route)) return false;
  if (move.to && blocks_a_promise(*move.to, journeys_[id])) return false;
  const RouteState state = desk.interlocking.state(move.route);
  if (state == RouteState::stopped || state == RouteState::releasing) {
    // Left over from a restart, or by someone else.
    bookings_.book(move, std::nullopt, desk.now);
    bookings_.abandon(move.route, desk.now);
  }
  return state == RouteState::idle && open_routes(desk).route(move.route);
}

void Traffic::promise(const Desk& desk, JourneyId id, const Move& move, std::optional<BerthId> from) {
  Journey& journey = journeys_[id];
  bookings_.book(move, from, desk.now, journey.ahead.empty() ? std::nullopt : std::optional(journey.ahead.back()));
  bookings_.pursue(move.route, true, desk.interlocking, desk.now);
  ++records_[move.route].uses;
  journey.ahead.push_back(move.route);
  journey.way_set = false;
  if (journey.free_moves > 0) --journey.free_moves;
  journey.wish = move.to ? choose_wish(journey, *move.to) : std::nullopt;
  // No train calls at the first signal, where it would only hold up the line.
  journey.call.reset();
  const bool awaits_company = under_way_.size() == 1 && !quiet_spell_;
  if (from && (awaits_company || random_.chance(0.35))) journey.call = from_seconds(random_.between(5, 30));
}

bool Traffic::blocks_a_promise(BerthId berth, const Journey& journey) const {
  return std::ranges::any_of(plan_->berths()[berth].blocks, [&](RouteId route) {
    return bookings_.awaited(route) && std::ranges::count(journey.ahead, route) == 0;
  });
}

Banker::Open Traffic::open_routes(const Desk& desk) {
  const auto is_open = [this, &desk](RouteId route) {
    RouteRecord& record = records_[route];
    if (desk.now >= record.judged_until) {
      record.workable = desk.interlocking.reachable(route) && !failures_.prevent(desk.yard, plan_->routes()[route]);
      record.judged_until = desk.now + between_tries;
    }
    return record.workable && desk.now >= record.shunned_until;
  };
  return {is_open, desk.last_resort};
}

// New trains.

void Traffic::bring_trains_in(const Desk& desk) {
  // A station that was always full would seldom give a train a clear run, or the routes that cross it from side to
  // side.
  if (desk.now >= next_spell_) {
    quiet_spell_ = next_spell_ != Duration::zero() && !quiet_spell_;
    next_spell_ = desk.now + (quiet_spell_ ? 8min : 20min);
  }
  const std::size_t wanted = quiet_spell_ ? (most_trains_ + 2) / 3 : most_trains_;
  const std::vector<Source>& sources = plan_->sources();
  for (std::size_t tries = (sources.size() + 7) / 8; tries > 0 && under_way_.size() < wanted; --tries) {
    const std::size_t source = random_.below(sources.size());
    if (desk.now < source_due_[source]) continue;
    const JourneyId id = begin_journey();
    const auto* admission = std::get_if<Move>(&sources[source]);
    if (admission != nullptr ? !try_move(desk, id, *admission)
                             : !try_placing(desk, id, std::get<BerthId>(sources[source]))) {
      end_journey(desk, id);
      source_due_[source] = desk.now + between_tries;
      continue;
    }
    source_due_[source] = desk.now + from_seconds(random_.between(30, 240));
    if (admission == nullptr) continue;
    const PlaceId line_end = std::get<PlaceId>(plan_->routes()[admission->route].entry);
    if (desk.yard.waiting(line_end) == 0) desk.yard.offer_train(line_end);
  }
}

bool Traffic::try_placing(const Desk& desk, JourneyId id, BerthId berth) {
  // A train that appears from nowhere must be in the way of nothing that anyone has set.
  const bool undisturbed = std::ranges::all_of(plan_->berths()[berth].blocks, [&](RouteId route) {
    return bookings_.available(route) && desk.interlocking.state(route) == RouteState::idle;
  });
  if (!undisturbed || !banker_.try_goal(id, berth, open_routes(desk))) return false;
  journeys_[id].train = desk.yard.place_train(std::get<SignalId>(plan_->berths()[berth].at));
  journeys_[id].berth = berth;
  journeys_[id].call = time_to_complete_;
  return journeys_[id].train.has_value();
}

}  // namespace tappet::railway
