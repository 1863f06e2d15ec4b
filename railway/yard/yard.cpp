#include "railway/yard/yard.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "railway/yard/driver.hpp"

namespace tappet::railway {
namespace {

/// A longer advance is taken in several steps, so that no train jumps over a lease's end or another train.
constexpr Duration longest_step = std::chrono::milliseconds(500);

/// The part of a track that a train covers, measured from the track's first end.
std::pair<Metres, Metres> covered(const Train& train, const Stretch& stretch) {
  const Metres rear = std::max(train.rear, stretch.from);
  const Metres front = std::min(train.front, stretch.to);
  if (stretch.heading.towards == End::second) return {rear - stretch.from, front - stretch.from};
  return {stretch.to - front, stretch.to - rear};
}

/// A place near which the two trains touch: along a track, or across a point or diamond.
std::optional<PlaceId> contact(const Ground& ground, const Train& one, const Train& other) {
  for (const Stretch& mine : one.body) {
    const PlaceId place = ground.link(mine.heading).place;
    for (const Stretch& theirs : other.body) {
      const bool both_across = &mine != &one.body.back() && &theirs != &other.body.back();
      if (both_across && place == ground.link(theirs.heading).place) return place;
      if (mine.heading.track != theirs.heading.track) continue;
      const auto [my_low, my_high] = covered(one, mine);
      const auto [their_low, their_high] = covered(other, theirs);
      if (my_low <= their_high && their_low <= my_high) return place;
    }
  }
  return std::nullopt;
}

bool has_left(const Train& train) { return train.leaving && train.rear >= train.body.back().to; }

}  // namespace

Yard::Yard(const Station& station)
    : ground_(std::make_shared<const Ground>(station)),
      equipment_(station.layout, station.settings),
      supervision_(station.settings, {}),
      queues_(station.layout.places.size()),
      trains_on_(station.layout.tracks.size()),
      trains_over_(station.layout.places.size()) {}

void Yard::advance(Duration now) {
  ensure(now >= now_, "the yard's time never runs backwards");
  equipment_.begin();
  do {
    step(std::min(now, now_ + longest_step));
  } while (now_ < now);
  equipment_.read();
  for (const Device& device : equipment_.changed()) {
    const auto* line_end = std::get_if<PlaceId>(&device);
    if (line_end != nullptr && !admitting(*line_end)) queues_[*line_end].lighting_used = false;
  }
  events_.clear();
  std::swap(events_, new_events_);
}

void Yard::step(Duration to) {
  const Duration from = std::exchange(now_, to);
  equipment_.run(from, to);
  for (Cab& cab : cabs_) cab.expire(to);
  for (std::size_t index = 0; index < trains_.size() && to > from;) {
    Train& train = trains_[index];
    if (!train.wrecked) run(train, to - from);
    if (has_left(train)) {
      complete(train.id);
    } else {
      ++index;
    }
  }
  let_trains_in();
  if (crowded_ > 0) find_collisions();
}

void Yard::show(SignalId signal, Aspect aspect, Duration until) { equipment_.light(signal, aspect, until); }

void Yard::drive(PointId point, std::optional<Position> towards, Duration until) {
  equipment_.drive(point, towards, until);
}

void Yard::admit(PlaceId line_end, bool lit, Duration until) {
  ensure(layout().places[line_end].kind == PlaceKind::line_end, "only a line end has an admit lamp");
  equipment_.light(line_end, lit ? Aspect::caution : Aspect::stop, until);
}

void Yard::set_fault(FieldFault fault, Device device) {
  const auto* place = std::get_if<PlaceId>(&device);
  ensure(place == nullptr || layout().places[*place].kind == PlaceKind::line_end, "only a line end has an admit lamp");
  equipment_.set_fault(fault, device, true);
}

void Yard::repair(FieldFault fault, Device device) { equipment_.set_fault(fault, device, false); }

void Yard::offer_train(PlaceId line_end) { ++queues_[line_end].waiting; }
void Yard::withdraw_trains(PlaceId line_end) { queues_[line_end].waiting = 0; }
std::size_t Yard::waiting(PlaceId line_end) const { return queues_[line_end].waiting; }

void Yard::let_trains_in() {
  for (const Limit& lamp : equipment_.live_lamps()) {
    const auto* line_end = std::get_if<PlaceId>(&lamp);
    if (line_end == nullptr || equipment_.aspect(lamp) == Aspect::stop) continue;
    Queue& queue = queues_[*line_end];
    const std::optional<CabId> cab = cab_admitted_at(*line_end);
    if (queue.waiting == 0 || queue.lighting_used || (!cab && !cabs_.empty())) continue;
    --queue.waiting;
    queue.lighting_used = true;
    const Heading inwards = reversed(layout().places[*line_end].legs[0].value());
    add({.body = {{inwards, {0}, ground_->link(inwards).length}},
         .rear = Metres{0} - ground_->settings().train_length,
         .speed = entry_speed(*ground_, equipment_, inwards, cab ? &supervision_ : nullptr),
         .cab = cab});
    report(TrainEventKind::entered, trains_.back(), lamp);
  }
}

std::optional<TrainId> Yard::place_train(SignalId signal, std::optional<CabId> cab) {
  if (layout().signals[signal].kind != SignalKind::main) return std::nullopt;
  const Heading heading = layout().signals[signal].heading;
  Train train{
      .front = Metres{0} - Ground::margin_on(ground_->link(heading)), .standing_since = now_, .standing_at = signal};
  train.rear = train.front - ground_->settings().train_length;
  train.cab = cab ? cab : spare_cab();
  if (!train.cab && !cabs_.empty()) return std::nullopt;

  // Lay it backwards from the signal, which is at zero on its tape. Its tail may lie outside a line end.
  Heading backwards = reversed(heading);
  for (Metres to{0};;) {
    const Link& link = ground_->link(backwards);
    const bool taken = link.section ? equipment_.shunted(*link.section) : trains_on_[backwards.track] > 0;
    if (taken || train.body.size() == ground_->longest_walk()) return std::nullopt;
    train.body.push_back({reversed(backwards), to - link.length, to});
    to -= link.length;
    if (to <= train.rear || link.kind == PlaceKind::line_end) break;
    const std::optional<Heading> next = rails_on(link, equipment_);
    if (!next || link.crossing || next->track == train.body.front().heading.track) return std::nullopt;
    backwards = *next;
  }
  std::ranges::reverse(train.body);

  const TrainId id = add(std::move(train));
  report(TrainEventKind::placed, trains_.back(), signal);
  return id;
}

TrainId Yard::add(Train train) {
  train.id = TrainId{++trains_made_};
  if (train.cab) cabs_[*train.cab].train = train.id;
  for (const Stretch& stretch : train.body) {
    cover(stretch.heading.track);
    if (&stretch != &train.body.back()) count_in(trains_over_[ground_->link(stretch.heading).place]);
  }
  trains_.push_back(std::move(train));
  return trains_.back().id;
}

void Yard::complete(TrainId train) {
  take_away(train, TrainEventKind::completed);
  ++completed_;
}

void Yard::remove(TrainId train) { take_away(train, TrainEventKind::removed); }

void Yard::take_away(TrainId id, TrainEventKind how) {
  const Train* train = find(id);
  ensure(train != nullptr, "a train that is taken away is in the yard");
  for (const Stretch& stretch : train->body) {
    uncover(stretch.heading.track);
    if (&stretch != &train->body.back()) count_out(trains_over_[ground_->link(stretch.heading).place]);
  }
  report(how, *train, train->standing_at.value_or(ground_->link(train->body.back().heading).place));
  if (train->cab) cabs_[*train->cab].train.reset();
  trains_.erase(trains_.begin() + (train - trains_.data()));
}

const Train* Yard::find(TrainId train) const {
  const auto found = std::ranges::lower_bound(trains_, train, {}, &Train::id);
  return found != trains_.end() && found->id == train ? &*found : nullptr;
}

void Yard::run(Train& train, Duration step) {
  const Run run = train.cab ? drive_fitted_train(*ground_, equipment_, train, cabs_[*train.cab], supervision_, step)
                            : drive_train(*ground_, equipment_, train, step);
  train.speed = run.speed;
  if (run.distance.value > 0) {
    train.standing_since.reset();
    train.standing_at.reset();
    train.front += run.distance;
    carry_front(train);
    train.rear = train.front - ground_->settings().train_length;
    carry_rear(train);
  }
  if (run.held && !train.standing_since) train.standing_since = now_;
  if (train.wrecked || !run.short_of) return;
  if (train.standing_at) {
    reverse_if_signalled(train);
  } else {
    train.standing_since = now_;
    train.standing_at = run.short_of;
    report(TrainEventKind::stopped, train, *run.short_of);
  }
}

void Yard::carry_front(Train& train) {
  for (std::size_t steps = 0; steps < ground_->longest_walk() && !train.leaving; ++steps) {
    const Stretch leading = train.body.back();
    if (train.front <= leading.to) return;
    const Link& link = ground_->link(leading.heading);
    if (link.signal) {
      const bool at_stop = !may_pass(train, *link.signal);
      report(at_stop ? TrainEventKind::passed_at_stop : TrainEventKind::passed, train, *link.signal);
    }
    if (link.kind == PlaceKind::line_end) {
      train.leaving = true;
    } else if (const std::optional<Heading> next = rails_on(link, equipment_)) {
      train.body.push_back({*next, leading.to, leading.to + ground_->link(*next).length});
      count_in(trains_over_[link.place]);
      cover(next->track);
    } else {
      train.front = leading.to;
      wreck(train);
      report(TrainEventKind::derailed, train, link.place);
    }
  }
}

void Yard::carry_rear(Train& train) {
  while (train.body.size() > 1 && train.rear >= train.body.front().to) {
    const Heading last = train.body.front().heading;
    uncover(last.track);
    count_out(trains_over_[ground_->link(last).place]);
    train.body.erase(train.body.begin());
  }
}

void Yard::reverse_if_signalled(Train& train) {
  if (train.rear < train.body.front().from) return;
  const std::optional<SignalId> signal = ground_->signal_behind(train.body.front().heading);
  if (!signal || !may_pass(train, *signal)) return;

  // The tape is read the other way.
  const auto turn = [](Metres& low, Metres& high) { low = std::exchange(high, low * -1) * -1; };
  std::ranges::reverse(train.body);
  for (Stretch& stretch : train.body) {
    stretch.heading = reversed(stretch.heading);
    turn(stretch.from, stretch.to);
  }
  turn(train.rear, train.front);
  train.standing_since.reset();
  train.standing_at.reset();
  report(TrainEventKind::reversed, train, *signal);
}

void Yard::find_collisions() {
  for (auto one = trains_.begin(); one != trains_.end(); ++one) {
    const bool in_a_crowd = std::ranges::any_of(one->body, [&](const Stretch& stretch) {
      return trains_on_[stretch.heading.track] > 1 || trains_over_[ground_->link(stretch.heading).place] > 1;
    });
    if (!in_a_crowd) continue;
    for (auto other = one + 1; other != trains_.end(); ++other) {
      if (one->wrecked && other->wrecked) continue;
      if (const std::optional<PlaceId> place = contact(*ground_, *other, *one)) {
        wreck(*one);
        wreck(*other);
        report(TrainEventKind::collided, *other, *place, one->id);
      }
    }
  }
}

void Yard::wreck(Train& train) {
  train.wrecked = true;
  train.speed = {0};
  if (!train.standing_since) train.standing_since = now_;
}

void Yard::report(TrainEventKind kind, const Train& train, Limit at, std::optional<TrainId> other) {
  new_events_.push_back({kind, now_, train.id, at, other});
}

void Yard::cover(TrackId track) {
  ++revision_;
  count_in(trains_on_[track]);
  if (const auto section = layout().tracks[track].section) equipment_.shunt(*section);
}

void Yard::uncover(TrackId track) {
  ++revision_;
  count_out(trains_on_[track]);
  if (const auto section = layout().tracks[track].section) equipment_.unshunt(*section);
}

void Yard::count_in(std::uint32_t& trains) {
  if (++trains == 2) ++crowded_;
}

void Yard::count_out(std::uint32_t& trains) {
  if (trains-- == 2) --crowded_;
}

}  // namespace tappet::railway
