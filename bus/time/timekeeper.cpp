#include "bus/time/timekeeper.hpp"

#include <algorithm>

namespace tappet::bus {
namespace {

// All in rounds.
constexpr int probation = 3;      // A joining node agrees for this long before it runs.
constexpr int longest_wait = 16;  // A joining node that hears nobody then runs alone.
constexpr int defeats = 4;        // Elections lost in a row before giving up: more than any late wake-up causes.
constexpr int doubt_lasts = 8;
constexpr int vote_lasts = 6;
constexpr int coasting_lasts = 3;  // Without a correction, after one that found the clock within 1% of a round.

constexpr std::size_t witness_count = 6;  // With the node itself, seven clocks: enough to outvote two liars.

constexpr int slews_in_round = 50;  // No correction exceeds 2% of a round, so timers that count steps stay honest.

}  // namespace

Timekeeper::Timekeeper(const Schedule& schedule, NodeId self, Duration offset)
    : round_(schedule.round), self_(self), offset_(offset), readings_(schedule.slots.size()) {
  fresh_.reserve(readings_.size());
  votes_.reserve(readings_.size());
  errors_.reserve(readings_.size());
}

std::size_t Timekeeper::witnesses_wanted() const {
  if (!running_ || doubt_left_ > 0) return readings_.size();
  return coasting_left_ > 0 ? 0 : witness_count;
}

void Timekeeper::doubt() { doubt_left_ = doubt_lasts; }

void Timekeeper::give_up() {
  running_ = false;
  jump(offset_);
}

void Timekeeper::observe(Instant now, NodeId peer, Duration offset, bool running) {
  Reading& reading = readings_[peer];
  if (!reading.fresh) fresh_.push_back(peer);
  reading.vote = {offset, peer, running};
  reading.taken = now;
  reading.fresh = true;
}

void Timekeeper::correct(Instant now) {
  if (running_) {
    keep(now);
  } else {
    join(now);
  }
  for (const NodeId node : fresh_) readings_[node].fresh = false;
  fresh_.clear();
}

void Timekeeper::join(Instant now) {
  if (fresh_.empty()) {
    running_ = ++rounds_alone_ >= longest_wait;
    return;
  }
  rounds_alone_ = 0;
  const Duration elected = election(now);
  deviation_ = offset_ - elected;
  if (std::chrono::abs(deviation_) > round_ / 8) {
    jump(elected);
    return;
  }
  slew(-deviation_);
  running_ = ++rounds_agreed_ >= probation;
}

void Timekeeper::keep(Instant now) {
  if (coasting_left_ > 0) --coasting_left_;
  errors_.assign(1, Duration::zero());
  std::size_t witnesses = 0;
  for (const NodeId node : fresh_) {
    const Vote& vote = readings_[node].vote;
    if (!vote.running) continue;
    ++witnesses;
    if (std::chrono::abs(vote.offset - offset_) <= round_) errors_.push_back(vote.offset - offset_);
  }
  if (witnesses == 0) return;

  const auto assenting =
      std::ranges::count_if(errors_, [&](Duration error) { return std::chrono::abs(error) <= round_ / 2; }) - 1;
  if (3 * static_cast<std::size_t>(assenting) <= 2 * witnesses) doubt();
  if (doubt_left_ > 0) {
    --doubt_left_;
    const Duration elected = election(now);
    rounds_outvoted_ = std::chrono::abs(elected - offset_) > round_ / 2 ? rounds_outvoted_ + 1 : 0;
    if (rounds_outvoted_ >= defeats) {
      running_ = false;
      jump(elected);
      return;
    }
  } else {
    rounds_outvoted_ = 0;
  }
  deviation_ = -fault_tolerant_average(errors_);
  // The readings are a round old, and their owners are correcting too: a full correction would oscillate.
  slew(-deviation_ / 2);
  coasting_left_ = std::chrono::abs(deviation_) <= round_ / 100 ? coasting_lasts : 0;
}

Duration Timekeeper::election(Instant now) {
  votes_.assign(1, {offset_, self_, running_});
  for (const Reading& reading : readings_) {
    const bool counts = reading.vote.running || !running_;
    if (counts && (reading.fresh || now - reading.taken <= vote_lasts * round_)) votes_.push_back(reading.vote);
  }
  return elect(votes_, round_);
}

void Timekeeper::slew(Duration error) {
  offset_ += std::clamp(error, -round_ / slews_in_round, round_ / slews_in_round);
}

void Timekeeper::jump(Duration offset) {
  offset_ = offset;
  ++epoch_;
  rounds_agreed_ = rounds_alone_ = rounds_outvoted_ = 0;
}

}  // namespace tappet::bus
