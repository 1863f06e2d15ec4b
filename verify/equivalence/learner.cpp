#include "verify/equivalence/learner.hpp"

#include <algorithm>
#include <bit>

namespace tappet::verify::equivalence {
namespace {

using statecharts::Verb;

constexpr std::size_t moves_in_a_walk = 24;
constexpr double restart_rate = 0.1;  ///< Of walks.
constexpr double inapt_weight = 0.002;
constexpr double favourite_rate = 0.15;
constexpr double favour = 15;

/// Drawn evenly, faults would pile up until no route could be set.
struct Weighing {
  double fault_rate = 0;

  double operator()(const compare::Order& order) const {
    if (order.verb == Verb::set || order.verb == Verb::confirm_release) return 2;
    return order.verb == Verb::cancel || order.verb == Verb::release ? 0.5 : 0.2;
  }
  double operator()(const compare::Bar& bar) const { return bar.imposed ? fault_rate / 4 : 1; }
  double operator()(const compare::Reading& reading) const {
    if (reading.occupancy == compare::Occupancy::unknown) return fault_rate / 2;
    return reading.occupancy == compare::Occupancy::clear ? 1.5 : 3 * fault_rate;
  }
  double operator()(const compare::Detection& detection) const { return detection.position ? 0.7 : fault_rate; }
  double operator()(const compare::LampChange& change) const {
    return change.health == compare::LampHealth::healthy ? 1 : fault_rate / 2;
  }
  double operator()(const compare::RoadChange& change) const { return change.reading ? fault_rate / 4 : 1; }
  double operator()(const compare::Wait& wait) const { return wait.time < std::chrono::seconds(10) ? 2 : 0.4; }
  double operator()(const auto& /*other*/) const { return fault_rate; }
};

std::size_t first_lane(Value lanes) { return static_cast<std::size_t>(std::countr_zero(lanes)); }

}  // namespace

Learner::Learner(const Miter& miter, const State& rest, Timers timers, std::uint64_t seed)
    : miter_(&miter), guesser_(miter), timers_(timers), random_(seed), trails_{0}, footprints_(1) {
  samples_.add(rest, 0);
  invariant_ = guesser_.guess(samples_);
}

void Learner::admit(const std::vector<Samples>& escapes) {
  for (const Samples& some : escapes) {
    for (std::size_t index = 0; index < some.size(); ++index) {
      samples_.add(some.batches()[index / Lanes::count], index % Lanes::count);
      trails_.emplace_back();
    }
  }
  invariant_ = guesser_.guess(samples_);
}

void Learner::walk(std::size_t patience) {
  for (std::size_t idle = 0; idle < patience && !sighting_;) idle = walk_once() ? 0 : idle + 1;
}

bool Learner::walk_once() {
  Trails trails;
  Lanes lanes;
  Settling settling(*miter_, lanes, starting_points(trails));
  const Weights weights = draw_weights();
  const std::size_t known = samples_.size();
  std::vector<Lemma> unbroken = invariant_.lemmas;
  for (std::size_t count = 0; count < moves_in_a_walk && !sighting_; ++count) {
    const bool restarts = count == 0 && random_.chance(restart_rate);
    const std::vector<Choice> choices = restarts ? std::vector<Choice>{{&miter_->restart}} : choose(settling, weights);
    for (const Choice& choice : choices) extend(trails, choice);
    const std::vector<Suspicion> suspicions = restarts ? settling.restart() : settling.play(choices);
    look_at(settling.suspect(miter_->disagreements), trails);
    look_at(suspicions, trails);
    keep_novelties(settling, trails, unbroken);
  }
  if (samples_.size() == known) return false;
  invariant_ = guesser_.guess(samples_);
  return true;
}

/// The latest samples are the likeliest to lead to more.
State Learner::starting_points(Trails& trails) {
  State state(miter_->names.size());
  for (std::size_t lane = 0; lane < Lanes::count; ++lane) {
    const std::size_t among = std::min(samples_.size(), std::size_t{2} << random_.below(16));
    const std::size_t sample = samples_.size() - 1 - random_.below(among);
    copy_lane(samples_.batches()[sample / Lanes::count], sample % Lanes::count, state, lane_bit(lane));
    trails[lane] = trails_[sample];
  }
  return state;
}

/// Each lane has favourites, and so stays with one part of the station and does rare things often.
Learner::Weights Learner::draw_weights() {
  Weights weights;
  for (std::vector<double>& lane : weights) {
    const Weighing weighing{random_.between(0.01, 0.2)};
    lane.reserve(miter_->moves.size());
    for (const Move& move : miter_->moves) {
      lane.push_back(std::visit(weighing, move.stimulus.event) * (random_.chance(favourite_rate) ? favour : 1));
    }
  }
  return weights;
}

/// One move for each lane.
std::vector<Choice> Learner::choose(Settling& settling, const Weights& weights) {
  const std::vector<Move>& moves = miter_->moves;
  std::vector<Value> apt(moves.size());
  std::ranges::transform(moves, apt.begin(), [&](const Move& move) {
    return settling.holds(move.apt) & (timers_ == Timers::shortest ? ~settling.holds(move.premature) : always);
  });

  std::vector<Value> made(moves.size(), never);
  std::vector<double> sums(moves.size());
  for (std::size_t lane = 0; lane < Lanes::count; ++lane) {
    double sum = 0;
    std::ranges::transform(apt, weights[lane], sums.begin(), [&](Value lanes, double weight) {
      return sum += (lanes & lane_bit(lane)) != 0 ? weight : inapt_weight;
    });
    const auto drawn = std::ranges::lower_bound(sums, random_.between(0, sum));
    made[static_cast<std::size_t>(drawn - sums.begin())] |= lane_bit(lane);
  }

  std::vector<Choice> choices;
  for (std::size_t index = 0; index < moves.size(); ++index) {
    if (made[index] != never) choices.push_back({&moves[index], made[index]});
  }
  return choices;
}

void Learner::extend(Trails& trails, const Choice& choice) {
  for (Value left = choice.made; left != never; left &= left - 1) {
    Trail& trail = trails[first_lane(left)];
    if (!trail) continue;
    footprints_.push_back({*trail, choice.move});
    trail = footprints_.size() - 1;
  }
}

void Learner::look_at(const std::vector<Suspicion>& suspicions, const Trails& trails) {
  for (const auto& [difference, holds] : suspicions) {
    if (sighting_ || holds == never) continue;
    sighting_ = {difference->words};
    const Trail trail = trails[first_lane(holds)];
    if (!trail) continue;
    Way& way = sighting_->way.emplace();
    for (std::size_t at = *trail; at != 0; at = footprints_[at].after) way.push_back(footprints_[at].move);
    std::ranges::reverse(way);
  }
}

void Learner::keep_novelties(Settling& settling, const Trails& trails, std::vector<Lemma>& unbroken) {
  Value kept = never;
  std::erase_if(unbroken, [&](const Lemma& lemma) {
    const Value broken = ~(settling.holds(lemma[0]) | settling.holds(lemma[1]));
    if (broken != never && (broken & kept) == never) {
      const std::size_t lane = first_lane(broken);
      kept |= lane_bit(lane);
      samples_.add(settling.state(), lane);
      trails_.push_back(trails[lane]);
    }
    return broken != never;
  });
}

}  // namespace tappet::verify::equivalence
