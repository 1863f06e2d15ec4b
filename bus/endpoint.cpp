#include "bus/endpoint.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/random.hpp"
#include "bus/channel_pair.hpp"
#include "bus/logbook.hpp"
#include "bus/time/steady_clock.hpp"
#include "bus/time/timekeeper.hpp"
#include "bus/view_table.hpp"
#include "bus/wire/decoder.hpp"

namespace tappet::bus {
namespace {

constexpr std::uint64_t health_every = 8;

/// Far enough apart that nodes which restart together do not form a clique by accident.
Duration random_time(Incarnation incarnation, Duration round) {
  Random random(static_cast<std::uint64_t>(incarnation));
  return Duration(random.below(static_cast<std::size_t>(round.count()) << 20U));
}

std::shared_ptr<Decoder> decoder_for(const Schedule& schedule, const EndpointOptions& options) {
  const auto& shared = options.shared_decoder;
  const bool fits = shared && shared->schedule() == schedule && shared->keys() == options.keys;
  return fits ? shared : make_shared_decoder(schedule, options.keys);
}

void check(const Schedule& schedule, const EndpointOptions& options) {
  validate(schedule);
  ensure(index_of(options.self) < schedule.slots.size(), "a node has a slot");
  ensure(!options.proposed_time || *options.proposed_time >= Duration::zero(), "global time starts at zero");
  std::vector<NodeId> peers = options.subscriptions;
  std::ranges::sort(peers);
  ensure(std::ranges::adjacent_find(peers) == peers.end(), "a node subscribes to each peer once");
  ensure(peers.empty() || index_of(peers.back()) < schedule.slots.size(), "a node subscribes to nodes that have slots");
}

}  // namespace

std::shared_ptr<Decoder> make_shared_decoder(const Schedule& schedule, const Keys& keys) {
  return std::make_shared<Decoder>(schedule, keys);
}

class Endpoint::Core {
 public:
  Core(const Schedule& schedule, EndpointOptions options, Application& application, Instant now);

  void receive(Instant local, Port channel, Bytes bytes);
  void wake(Instant local, Outbox& outbox);
  [[nodiscard]] Instant next_deadline() const { return clock_.to_local(deadline()); }

  [[nodiscard]] bool running() const { return time_.running(); }
  [[nodiscard]] Duration global_time(Instant local) const { return time_.global(clock_.from_local(local)); }
  [[nodiscard]] Health health() const;
  [[nodiscard]] PeerStatus peer_status(NodeId peer) const;
  [[nodiscard]] ChannelStatus channel_status(Port channel) const { return channels_.status(clock_.now(), channel); }

 private:
  /// The fingerprints of a peer's last frames put to each use, so that the other channel's copy costs nothing.
  struct Used {
    std::uint64_t for_view = 0;
    std::uint64_t for_time = 0;
  };

  Instant advance(Instant local);
  [[nodiscard]] Instant deadline() const;
  [[nodiscard]] Round upcoming_round() const {
    return std::max(next_round_, schedule_.round_at(time_.global(clock_.now())));
  }

  const SealedFrame* verified(Port channel, const Relay& relay, std::size_t position, Bytes bytes);
  void take_views(Port channel, const Relay& relay, Bytes bytes);
  void take_times(Port channel, const Relay& relay, Bytes bytes);

  void keep_time();
  void after_jump(bool was_running);
  bool step(Instant local, Round round);
  void send(Round round, Duration phase, bool published, Outbox& outbox);

  const Schedule& schedule_;
  Application& application_;
  std::shared_ptr<Decoder> decoder_;
  bool decoder_is_shared_;
  NodeId self_;
  Incarnation incarnation_;
  Duration slot_offset_;
  wire::Seal frame_seal_;
  wire::Seal admission_seal_;
  Logbook logbook_;
  SteadyClock clock_;
  Timekeeper time_;
  ViewTable views_;
  std::optional<std::size_t> own_view_;
  ChannelPair channels_;
  Indexed<NodeId, Used> used_;

  Round next_round_{};
  std::optional<Round> last_relayed_;
  std::optional<Round> last_step_round_;  // Since the last jump.
  std::optional<Instant> last_step_;
  std::uint32_t missed_rounds_ = 0;
  std::uint32_t resynchronisations_ = 0;

  std::uint64_t sequence_ = 0;
  std::vector<std::byte> payload_;
  std::vector<std::byte> buffer_;
};

Endpoint::Core::Core(const Schedule& schedule, EndpointOptions options, Application& application, Instant now)
    : schedule_(schedule),
      application_(application),
      decoder_(decoder_for(schedule, options)),
      decoder_is_shared_(decoder_ == options.shared_decoder),
      self_(options.self),
      incarnation_(options.incarnation),
      slot_offset_(schedule.slot_offset(self_)),
      frame_seal_(options.keys.frame, configuration_hash(schedule)),
      admission_seal_(options.keys.admission, configuration_hash(schedule)),
      logbook_(std::move(options.notices)),
      clock_(schedule, now),
      time_(schedule, self_,
            options.proposed_time.value_or(random_time(incarnation_, schedule.round)) - now.time_since_epoch()),
      views_(schedule, options.subscriptions),
      channels_(schedule, self_),
      used_(schedule.slots.size()),
      next_round_(schedule.round_at(time_.global(now)) + 1),
      payload_(schedule.slots[self_].payload_size),
      buffer_((2 * wire::envelope_size) + wire::body_overhead + payload_.size()) {
  const auto own = std::ranges::find(options.subscriptions, self_);
  if (own != options.subscriptions.end()) own_view_ = own - options.subscriptions.begin();
}

Instant Endpoint::Core::advance(Instant local) {
  if (clock_.advance(local)) {
    const bool was_running = time_.running();
    logbook_.tell(clock_.now(), "the local clock", "went backwards");
    time_.give_up();
    after_jump(was_running);
  }
  return clock_.now();
}

Instant Endpoint::Core::deadline() const {
  // A relay that is merely late is worth waiting for, as long as our own frame can still make the next.
  const bool relay_is_due = last_relayed_ == next_round_ - 2;
  return time_.local(schedule_.start_of(next_round_) + (relay_is_due ? schedule_.round * 3 / 8 : slot_offset_));
}

void Endpoint::Core::receive(Instant local, Port channel, Bytes bytes) {
  const Instant now = advance(local);
  const Checked<Relay> checked = decoder_->relay(channel, bytes);
  if (checked.message == nullptr) {
    logbook_.reject(now, checked.cause, channel, checked.claimed_sender);
    return;
  }
  const Relay& relay = *checked.message;
  if (!channels_.add(now, channel, relay)) {
    logbook_.reject(now, Cause::repeated, channel, {});
    return;
  }
  if (const std::uint16_t own = relay.positions[self_]; own != Relay::absent && !relay.entries[own].in_slot)
    time_.doubt();
  if (relay.round <= next_round_ && relay.round > last_relayed_) last_relayed_ = relay.round;

  take_views(channel, relay, bytes);
  take_times(channel, relay, bytes);
}

const SealedFrame* Endpoint::Core::verified(Port channel, const Relay& relay, std::size_t position, Bytes bytes) {
  const Checked<SealedFrame> checked = decoder_->frame(relay, position, bytes);
  if (checked.message == nullptr) logbook_.reject(clock_.now(), checked.cause, channel, checked.claimed_sender);
  return checked.message;
}

void Endpoint::Core::take_views(Port channel, const Relay& relay, Bytes bytes) {
  const Instant now = clock_.now();
  const Round upcoming = upcoming_round();
  const Duration latest_sending = time_.global(now) + (schedule_.round / 2);
  const std::span<const View> views = views_.views();
  for (std::size_t index = 0; index < views.size(); ++index) {
    const NodeId peer = views[index].peer;
    const std::uint16_t position = relay.positions[peer];
    if (position == Relay::absent || peer == self_) continue;
    const wire::Entry& entry = relay.entries[position];
    if (!entry.in_slot || entry.fingerprint == used_[peer].for_view) continue;
    const SealedFrame* const frame = verified(channel, relay, position, bytes);
    if (frame == nullptr) continue;

    const ViewTable::Arrival arrival{now, channels_.made_after(*frame), upcoming};
    const bool early = schedule_.start_of(frame->round) + frame->phase > latest_sending;
    if (const auto refusal = early ? Cause::early : views_.offer(index, *frame, arrival)) {
      logbook_.reject(now, *refusal, channel, {});
    } else {
      used_[peer].for_view = frame->fingerprint;
    }
  }
}

void Endpoint::Core::take_times(Port channel, const Relay& relay, Bytes bytes) {
  // The witnesses are spread over the relay and move on each round, so every clock soon bears on every other.
  const std::size_t count = relay.entries.size();
  const std::size_t wanted = std::min(count, time_.witnesses_wanted());
  if (wanted == 0) return;
  const std::size_t stride = count / wanted;
  std::size_t position = (sequence_ + index_of(self_)) % count;
  for (std::size_t taken = 0; taken < wanted; ++taken, position += stride) {
    if (position >= count) position -= count;
    const wire::Entry& entry = relay.entries[position];
    if (entry.sender == self_ || entry.fingerprint == used_[entry.sender].for_time) continue;
    const SealedFrame* const frame = verified(channel, relay, position, bytes);
    if (frame == nullptr) continue;
    if (const auto offset = channels_.offset_of(*frame, clock_.now(), time_.offset())) {
      used_[entry.sender].for_time = frame->fingerprint;
      time_.observe(clock_.now(), entry.sender, *offset, frame->running);
    }
  }
}

void Endpoint::Core::wake(Instant local, Outbox& outbox) {
  const Instant now = advance(local);
  if (now < deadline()) return;
  channels_.judge(now, logbook_);

  // The round is fixed before the clock is slewed, which could otherwise carry it back over the boundary.
  Duration global = time_.global(now);
  const std::uint16_t epoch = time_.epoch();
  keep_time();
  if (time_.epoch() != epoch) global = std::max(time_.global(now), Duration::zero());
  const Round round = schedule_.round_at(global);
  next_round_ = round + 1;

  const bool published = time_.running() && step(local, round);
  send(round, global - schedule_.start_of(round), published, outbox);
}

void Endpoint::Core::keep_time() {
  const bool was_running = time_.running();
  const std::uint16_t epoch = time_.epoch();
  time_.correct(clock_.now());
  if (time_.epoch() != epoch) after_jump(was_running);
  if (time_.running() && !was_running) logbook_.tell(clock_.now(), "this node", "holds the global time and is running");
}

void Endpoint::Core::after_jump(bool was_running) {
  views_.forget();
  last_relayed_.reset();
  last_step_round_.reset();
  if (!was_running) return;
  ++resynchronisations_;
  logbook_.tell(clock_.now(), "this node", "has lost the global time, and is silent until it finds it again");
}

bool Endpoint::Core::step(Instant local, Round round) {
  const Instant now = clock_.now();
  std::int64_t missed = 0;
  if (last_step_round_) {
    missed = round - *last_step_round_ - 1;
  } else if (last_step_) {
    missed = std::max<std::int64_t>(1, ((now - *last_step_) / schedule_.round) - 1);
  }
  missed_rounds_ += static_cast<std::uint32_t>(missed);
  last_step_round_ = round;
  last_step_ = now;
  views_.refresh(now, round);
  return application_.step({local, round, static_cast<std::uint64_t>(missed), views_.views(), views_.changed()},
                           payload_);
}

void Endpoint::Core::send(Round round, Duration phase, bool published, Outbox& outbox) {
  const Instant now = clock_.now();
  wire::Frame frame{
      incarnation_, ++sequence_, round, phase, time_.epoch(), time_.running(), channels_.citations(time_.offset())};
  if (published) frame.payload = payload_;
  if ((sequence_ + index_of(self_)) % health_every == 0) frame.health = health();
  if (own_view_) ensure(!views_.offer(*own_view_, frame, {now, now, next_round_}), "a node accepts its own frame");

  const auto sender = static_cast<std::uint16_t>(self_);
  const std::span<std::byte> inner = std::span(buffer_).subspan(wire::label_size);
  const std::size_t size =
      wire::encode(frame, schedule_.round, inner.subspan(wire::label_size, wire::body_overhead + payload_.size()));
  const wire::Envelope sealed = frame_seal_.close(wire::Kind::frame, sender, inner, size);
  const wire::Envelope admission = admission_seal_.close(wire::Kind::admission, sender, buffer_, sealed.whole.size());
  if (decoder_is_shared_) decoder_->vouch_for(admission, sealed);
  channels_.note_sent(now, sealed.fingerprint());
  for (const Port channel : channels) outbox.send(channel, admission.whole);
}

Health Endpoint::Core::health() const {
  return {.deviation = time_.deviation(),
          .missed_rounds = missed_rounds_,
          .resynchronisations = resynchronisations_,
          .views_lost = views_.views_lost(),
          .channel_up = {channels_.up(Port::channel_a), channels_.up(Port::channel_b)},
          .rejections = logbook_.rejections()};
}

PeerStatus Endpoint::Core::peer_status(NodeId peer) const {
  const std::span<const View> views = views_.views();
  const auto view = std::ranges::find(views, peer, &View::peer);
  if (view == views.end()) return {};
  return {!view->silent, views_.health_of(static_cast<std::size_t>(view - views.begin()))};
}

Endpoint::Endpoint(const Schedule& schedule, EndpointOptions options, Application& application, Instant now) {
  check(schedule, options);
  core_ = std::make_unique<Core>(schedule, std::move(options), application, now);
}

Endpoint::~Endpoint() = default;

void Endpoint::receive(Instant now, Port port, Bytes bytes, Outbox& /*outbox*/) {
  if (port != Port::field) core_->receive(now, port, bytes);
}

void Endpoint::wake(Instant now, Outbox& outbox) { core_->wake(now, outbox); }
Instant Endpoint::next_deadline() const { return core_->next_deadline(); }
bool Endpoint::running() const { return core_->running(); }
Duration Endpoint::global_time(Instant now) const { return core_->global_time(now); }
Health Endpoint::health() const { return core_->health(); }
PeerStatus Endpoint::peer_status(NodeId peer) const { return core_->peer_status(peer); }
ChannelStatus Endpoint::channel_status(Port channel) const { return core_->channel_status(channel); }

}  // namespace tappet::bus
