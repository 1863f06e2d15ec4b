#include "bus/view_table.hpp"

#include <algorithm>

#include "base/bytes.hpp"

namespace tappet::bus {

ViewTable::ViewTable(const Schedule& schedule, const std::vector<NodeId>& subscriptions)
    : hold_(schedule.hold), proof_life_(schedule.proof_life()), health_(subscriptions.size()) {
  std::size_t total = 0;
  for (const NodeId peer : subscriptions) total += schedule.slots[peer].payload_size;
  storage_.resize(3 * total);
  std::span<std::byte> rest = storage_;
  for (const NodeId peer : subscriptions) {
    const std::size_t size = schedule.slots[peer].payload_size;
    peers_.push_back({.newer = {.payload = rest.subspan(0, size)},
                      .older = {.payload = rest.subspan(size, size)},
                      .shown = rest.subspan(2 * size, size)});
    views_.push_back({.peer = peer, .payload = peers_.back().shown});
    rest = rest.subspan(3 * size);
  }
  changed_.reserve(views_.size());
}

std::optional<Cause> ViewTable::offer(std::size_t index, const wire::Frame& frame, const Arrival& arrival) {
  Peer& peer = peers_[index];
  Instant made_after = arrival.made_after;
  if (frame.incarnation == peer.incarnation) {
    if (frame.sequence <= peer.sequence) return Cause::repeated;
    made_after = std::max(made_after, peer.made_after);  // It follows the last frame, and so inherits its proof.
  } else if (made_after <= peer.accepted) {
    // Incarnations have no order. Only a frame made after we accepted the last one is surely from a later life.
    return Cause::unproved;
  }
  if (arrival.upcoming - frame.round - 1 > hold_) return Cause::late;
  if (arrival.now - made_after > proof_life_) return Cause::unproved;

  peer.incarnation = frame.incarnation;
  peer.sequence = frame.sequence;
  peer.accepted = arrival.now;
  peer.made_after = made_after;
  if (frame.health) health_[index] = *frame.health;
  if (frame.payload) {
    if (peer.newer.round < arrival.upcoming) std::swap(peer.newer, peer.older);
    peer.newer.round = frame.round;
    peer.newer.made_after = made_after;
    copy_bytes(*frame.payload, peer.newer.payload);
  }
  return std::nullopt;
}

void ViewTable::refresh(Instant now, Round round) {
  changed_.clear();
  for (std::size_t index = 0; index < peers_.size(); ++index) {
    const Peer& peer = peers_[index];
    View& view = views_[index];
    const Held& held = peer.newer.round < round ? peer.newer : peer.older;
    const std::int64_t age = round - held.round - 1;
    const bool silent = age < 0 || age > hold_ || now - held.made_after > proof_life_;

    bool changed = silent != view.silent;
    if (!silent && !same_bytes(held.payload, peer.shown)) {
      copy_bytes(held.payload, peer.shown);
      changed = true;
    } else if (silent && changed) {
      std::ranges::fill(peer.shown, std::byte{});
      ++views_lost_;
    }
    view.silent = silent;
    view.age = silent ? 0 : static_cast<std::uint32_t>(age);
    if (changed) changed_.push_back(index);
  }
}

void ViewTable::forget() {
  for (Peer& peer : peers_) {
    peer.newer = {.payload = peer.newer.payload};
    peer.older = {.payload = peer.older.payload};
  }
}

}  // namespace tappet::bus
