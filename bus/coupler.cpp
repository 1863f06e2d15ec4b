// A guardian must know the time to police the slots, yet must not be a master. So the coupler reads each node's clock
// from its frames, and follows the clique that the nodes themselves would elect.
//
// A frame outside the window is still relayed, once a round and marked as such. No reader takes its payload, but it is
// how a starting node, or the other half of a partition, comes to be heard and to learn the time.
#include "bus/coupler.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "bus/logbook.hpp"
#include "bus/time/agreement.hpp"
#include "bus/time/clock_reading.hpp"
#include "bus/time/steady_clock.hpp"
#include "bus/wire/decoder.hpp"

namespace tappet::bus {
namespace {

// All in relays.
constexpr std::uint64_t awaited_for = 8;  // How long the relay waits for a node that has stopped sending.
constexpr std::uint64_t vote_lasts = 6;
constexpr std::uint64_t citation_lasts = 16;
constexpr std::uint64_t rejections_every = 8;

std::shared_ptr<Decoder> decoder_for(const Schedule& schedule, const CouplerOptions& options) {
  const auto& shared = options.shared_decoder;
  const bool fits = shared && shared->schedule() == schedule && shared->keys().admission == options.admission;
  return fits ? shared : std::make_shared<Decoder>(schedule, Keys{.admission = options.admission});
}

}  // namespace

class Coupler::Core {
 public:
  Core(const Schedule& schedule, CouplerOptions options, Instant now);

  void receive(Instant local, Bytes bytes, Outbox& outbox);
  void wake(Instant local, Outbox& outbox);
  [[nodiscard]] Instant next_deadline() const { return clock_.to_local(deadline()); }
  [[nodiscard]] Port channel() const { return channel_; }
  [[nodiscard]] const Rejections& rejections() const { return logbook_.rejections(); }

 private:
  struct Node {
    std::optional<Incarnation> incarnation;
    std::uint64_t sequence = 0;
    std::uint16_t epoch = 0;
    bool running = false;
    ClockReading clock;

    // The serial of the relay that was then the latest.
    std::uint64_t last_heard = 0;
    std::uint64_t last_in_slot = 0;
    std::optional<Round> last_round;  // Of its last frame in slot.
    bool awaited = false;

    std::vector<std::byte> frame;  // For the next relay, or empty.
    std::uint64_t fingerprint = 0;
    Instant arrived;
    bool in_slot = false;
  };

  [[nodiscard]] Duration global() const { return clock_.now().time_since_epoch() + offset_; }
  /// The last quarter of a round is for the relay to reach the nodes.
  [[nodiscard]] Duration cutoff() const { return schedule_.round * 3 / 4; }
  [[nodiscard]] Instant deadline() const;

  [[nodiscard]] std::optional<Cause> staleness(const Node& node, const SealedFrame& frame) const;
  void note(Node& node, const SealedFrame& frame, Duration sent);
  void take_slot(Node& node, Round round, Outbox& outbox);
  void set_awaited(Node& node, bool awaited);
  void relay(Outbox& outbox);
  void open_next_round();

  const Schedule& schedule_;
  Port channel_;
  std::shared_ptr<Decoder> decoder_;
  wire::Seal seal_;
  Logbook logbook_;
  SteadyClock clock_;
  Indexed<NodeId, Node> nodes_;

  Duration offset_;  // Global time less local time.
  Round open_{};
  bool any_in_open_round_ = false;
  std::size_t awaited_ = 0;

  wire::RelayHead head_;
  std::vector<std::byte> buffer_;
  std::vector<Vote> votes_;
};

Coupler::Core::Core(const Schedule& schedule, CouplerOptions options, Instant now)
    : schedule_(schedule),
      channel_(options.channel),
      decoder_(decoder_for(schedule, options)),
      seal_(options.admission, configuration_hash(schedule)),
      logbook_(std::move(options.notices)),
      clock_(schedule, now),
      nodes_(schedule.slots.size()),
      offset_(-now.time_since_epoch()),
      buffer_(largest_message(schedule)) {
  ensure(channel_ != Port::field, "a coupler serves a channel");
  head_.incarnation = options.incarnation;
  // Starting anywhere makes a cited serial a nonce of this life.
  head_.serial = citation_lasts + (static_cast<std::uint64_t>(options.incarnation) >> 32U);
}

Instant Coupler::Core::deadline() const {
  if (any_in_open_round_ && awaited_ == 0) return clock_.now();
  return Instant(schedule_.start_of(open_) + cutoff() - offset_);
}

void Coupler::Core::receive(Instant local, Bytes bytes, Outbox& outbox) {
  clock_.advance(local);
  const Checked<SealedFrame> checked = decoder_->admission(bytes);
  if (checked.message == nullptr) {
    logbook_.reject(clock_.now(), checked.cause, channel_, checked.claimed_sender);
    return;
  }
  const SealedFrame& frame = *checked.message;
  Node& node = nodes_[frame.sender];
  const auto reject = [&](Cause cause) {
    logbook_.reject(clock_.now(), cause, channel_, schedule_.slots[frame.sender].name);
  };
  if (const auto cause = staleness(node, frame)) {
    reject(*cause);
    return;
  }
  const Duration sent = schedule_.start_of(frame.round) + frame.phase;
  note(node, frame, sent);

  // Generous on the late side, where a busy host errs. On the early side it ends where the round before is cut off.
  const Duration lateness = global() - sent;
  const bool in_slot = lateness >= cutoff() - schedule_.round && lateness <= schedule_.round * 3 / 2;
  if (!in_slot) {
    reject(Cause::off_slot);
    if (node.in_slot && !node.frame.empty()) return;
  } else if (frame.round <= node.last_round) {
    reject(Cause::babbling);
    return;
  } else {
    take_slot(node, frame.round, outbox);
  }
  node.frame.assign(frame.bytes.begin(), frame.bytes.end());
  node.fingerprint = frame.fingerprint;
  node.arrived = clock_.now();
  node.in_slot = in_slot;
}

std::optional<Cause> Coupler::Core::staleness(const Node& node, const SealedFrame& frame) const {
  if (frame.incarnation == node.incarnation) {
    return frame.sequence > node.sequence ? std::nullopt : std::optional(Cause::repeated);
  }
  // A recording must not take a node's slot: a new life has to cite a relay sent since the old one was last heard.
  const wire::Citation& citation = frame.citations[index_of(channel_)];
  const std::uint32_t age = static_cast<std::uint32_t>(head_.serial) - citation.serial;
  const bool proved = citation.digest != 0 && age < citation_lasts && head_.serial - age > node.last_heard;
  return proved ? std::nullopt : std::optional(Cause::unproved);
}

void Coupler::Core::note(Node& node, const SealedFrame& frame, Duration sent) {
  if (frame.incarnation != node.incarnation || frame.epoch != node.epoch) {
    node.clock.clear();
    node.last_round.reset();
  }
  node.incarnation = frame.incarnation;
  node.sequence = frame.sequence;
  node.epoch = frame.epoch;
  node.running = frame.running;
  node.last_heard = head_.serial;
  node.clock.add(clock_.now(), sent);
}

void Coupler::Core::take_slot(Node& node, Round round, Outbox& outbox) {
  if (round > open_) {
    // We woke late, and the cutoff has passed.
    relay(outbox);
    open_ = round;
  }
  node.last_round = round;
  node.last_in_slot = head_.serial;
  // A frame that missed its relay rides in the next, unless the node's frame for that round replaces it.
  set_awaited(node, round < open_);
  any_in_open_round_ = any_in_open_round_ || round == open_;
}

void Coupler::Core::set_awaited(Node& node, bool awaited) {
  if (awaited && !node.awaited) ++awaited_;
  if (!awaited && node.awaited) --awaited_;
  node.awaited = awaited;
}

void Coupler::Core::wake(Instant local, Outbox& outbox) {
  clock_.advance(local);
  if (clock_.now() < deadline()) return;
  relay(outbox);
  open_next_round();
}

void Coupler::Core::relay(Outbox& outbox) {
  const Instant now = clock_.now();
  ++head_.serial;
  head_.round = open_;
  head_.stamp = now.time_since_epoch();
  head_.rejections = head_.serial % rejections_every == 0 ? std::optional(rejections()) : std::nullopt;
  head_.entries.clear();
  for (const NodeId id : nodes_.ids()) {
    const Node& node = nodes_[id];
    if (node.frame.empty()) continue;
    head_.entries.push_back({id, node.in_slot, node.fingerprint, now - node.arrived, node.frame.size()});
  }
  const std::span<std::byte> buffer = buffer_;
  const std::size_t room = wire::body_overhead + (wire::entry_size * head_.entries.size());
  const std::size_t body_size = wire::encode(head_, schedule_.round, buffer.subspan(wire::label_size, room));
  std::size_t size =
      seal_.close(wire::Kind::relay, static_cast<std::uint16_t>(channel_), buffer, body_size).whole.size();
  for (Node& node : nodes_) {
    std::copy(node.frame.begin(), node.frame.end(), buffer.subspan(size, node.frame.size()).begin());
    size += node.frame.size();
    node.frame.clear();
    set_awaited(node, head_.serial - node.last_in_slot <= awaited_for);
  }
  any_in_open_round_ = false;
  outbox.send(channel_, buffer.first(size));
}

void Coupler::Core::open_next_round() {
  votes_.clear();
  for (const NodeId id : nodes_.ids()) {
    const Node& node = nodes_[id];
    if (head_.serial - node.last_heard > vote_lasts) continue;
    const Duration offset = node.clock.offset(clock_.now(), schedule_.round);
    if (offset != ClockReading::none) votes_.push_back({offset, id, node.running});
  }
  const Duration before = offset_;
  if (!votes_.empty()) offset_ = elect(votes_, schedule_.round);

  const Round first_not_cut_off = schedule_.round_at(std::max(global() + schedule_.round - cutoff(), Duration::zero()));
  const bool went_back = offset_ < before - schedule_.round;
  open_ = went_back ? first_not_cut_off : std::clamp(open_ + 1, first_not_cut_off, first_not_cut_off + 1);
}

Coupler::Coupler(const Schedule& schedule, CouplerOptions options, Instant now)
    : core_(std::make_unique<Core>(schedule, std::move(options), now)) {}

Coupler::~Coupler() = default;

void Coupler::receive(Instant now, Port port, Bytes bytes, Outbox& outbox) {
  if (port == core_->channel()) core_->receive(now, bytes, outbox);
}

void Coupler::wake(Instant now, Outbox& outbox) { core_->wake(now, outbox); }
Instant Coupler::next_deadline() const { return core_->next_deadline(); }
const Rejections& Coupler::rejections() const { return core_->rejections(); }

}  // namespace tappet::bus
