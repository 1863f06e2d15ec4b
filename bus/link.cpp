#include "bus/link.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/random.hpp"
#include "bus/logbook.hpp"
#include "bus/wire/envelope.hpp"
#include "bus/wire/exchange_memory.hpp"
#include "bus/wire/messages.hpp"

namespace tappet::bus {
namespace {

/// What one side knows of the other: enough to keep its messages in order.
struct Correspondent {
  std::optional<Incarnation> incarnation;
  std::uint64_t sequence = 0;
  Instant accepted = long_ago;
};

/// The half of the protocol that the client and the server have in common.
class Side {
 public:
  struct Incoming {
    NodeId client{};
    wire::Exchange exchange;
  };

  explicit Side(LinkOptions options)
      : seal_(options.key, options.configuration),
        logbook_(std::move(options.notices)),
        oldest_(options.oldest),
        stamp_{options.incarnation, long_ago} {
    if (options.shared_memory && options.shared_memory->serves(options.key, options.configuration))
      memory_ = std::move(options.shared_memory);
  }

  /// A clock that has gone back would make old echoes look recent, so the side takes a new incarnation, which voids
  /// them all. Says whether it did.
  bool advance(Instant now) {
    const bool went_back = now < stamp_.time;
    if (went_back) stamp_.incarnation = Incarnation{Random(static_cast<std::uint64_t>(stamp_.incarnation)).next()};
    stamp_.time = now;
    return went_back;
  }

  Bytes seal(wire::Kind kind, NodeId client, const std::optional<wire::Stamp>& echo, Bytes payload) {
    ensure(payload.size() <= largest_payload, "a payload fits a message");
    const std::size_t room = wire::body_overhead + payload.size();
    outgoing_.resize(wire::envelope_size + room);
    const wire::Exchange exchange{stamp_, ++sequence_, echo, payload};
    const std::size_t size = wire::encode(exchange, std::span(outgoing_).subspan(wire::label_size, room));
    const wire::Envelope envelope = seal_.close(kind, static_cast<std::uint16_t>(client), outgoing_, size);
    if (memory_) memory_->remember(kind, envelope, exchange);
    return envelope.whole;
  }

  std::optional<Incoming> open(wire::Kind kind, Bytes bytes) {
    const auto envelope = wire::as_envelope(kind, bytes);
    if (!envelope) return reject(Cause::malformed);
    Incoming incoming{NodeId{envelope->sender}};
    if (const wire::Exchange* const known = memory_ ? memory_->recall(kind, *envelope) : nullptr) {
      kept_.assign(known->payload.begin(), known->payload.end());
      incoming.exchange = *known;
      incoming.exchange.payload = kept_;
      return incoming;
    }
    if (const auto flaw = seal_.flaw_in(*envelope)) {
      return reject(*flaw, kind == wire::Kind::reply ? "the server" : "node " + std::to_string(envelope->sender));
    }
    const Bytes body = envelope->body();
    kept_.assign(body.begin(), body.end());
    if (!wire::decode(kept_, incoming.exchange)) return reject(Cause::malformed);
    return incoming;
  }

  /// Accepts the exchange if it is fresh and follows the last one, or says why not.
  std::optional<Cause> accept(const wire::Exchange& exchange, Correspondent& from) const {
    const bool same_life = exchange.stamp.incarnation == from.incarnation;
    if (same_life && exchange.sequence <= from.sequence) return Cause::repeated;
    const std::optional<wire::Stamp>& echo = exchange.echo;
    if (!echo || echo->incarnation != stamp_.incarnation || echo->time > stamp_.time) return Cause::unproved;
    if (stamp_.time - echo->time > oldest_) return Cause::late;
    // Incarnations have no order. Only a message made after we accepted the last one is surely from a later life.
    if (!same_life && echo->time <= from.accepted) return Cause::unproved;
    from = {exchange.stamp.incarnation, exchange.sequence, stamp_.time};
    return std::nullopt;
  }

  std::nullopt_t reject(Cause cause, std::string_view sender = {}) {
    logbook_.reject(stamp_.time, cause, Port::field, sender);
    return std::nullopt;
  }

  [[nodiscard]] const Rejections& rejections() const { return logbook_.rejections(); }

 private:
  wire::Seal seal_;
  Logbook logbook_;
  Duration oldest_;
  wire::Stamp stamp_;
  std::uint64_t sequence_ = 0;
  std::vector<std::byte> outgoing_;
  std::vector<std::byte> kept_;  // What the last incoming payload points into. It is aligned, as Cap'n Proto needs.
  std::shared_ptr<ExchangeMemory> memory_;
};

}  // namespace

std::shared_ptr<ExchangeMemory> make_shared_memory(const Key& key, std::uint64_t configuration) {
  return std::make_shared<ExchangeMemory>(key, configuration);
}

struct LinkClient::State {
  Side side;
  NodeId self{};
  Correspondent server;
  std::optional<wire::Stamp> echo;

  void advance(Instant now) {
    if (side.advance(now)) server.accepted = long_ago;
  }
};

LinkClient::LinkClient(NodeId self, LinkOptions options)
    : state_(std::make_unique<State>(State{Side(std::move(options)), self})) {}

LinkClient::~LinkClient() = default;

Bytes LinkClient::request(Instant now, Bytes payload) {
  state_->advance(now);
  return state_->side.seal(wire::Kind::request, state_->self, state_->echo, payload);
}

std::optional<Delivery> LinkClient::receive(Instant now, Bytes bytes) {
  state_->advance(now);
  Side& side = state_->side;
  const auto incoming = side.open(wire::Kind::reply, bytes);
  if (!incoming) return std::nullopt;
  if (incoming->client != state_->self) return side.reject(Cause::unproved);
  const wire::Exchange& reply = incoming->exchange;
  if (const auto refusal = side.accept(reply, state_->server)) return side.reject(*refusal);
  state_->echo = reply.stamp;
  return Delivery{reply.payload, reply.echo->time};
}

const Rejections& LinkClient::rejections() const { return state_->side.rejections(); }

struct LinkServer::State {
  Side side;
  Indexed<NodeId, Correspondent> clients;
  NodeId asking{};
  std::optional<wire::Stamp> unanswered;
};

LinkServer::LinkServer(std::size_t client_count, LinkOptions options)
    : state_(std::make_unique<State>(State{Side(std::move(options)), Indexed<NodeId, Correspondent>(client_count)})) {}

LinkServer::~LinkServer() = default;

std::optional<LinkRequest> LinkServer::receive(Instant now, Bytes bytes) {
  Side& side = state_->side;
  if (side.advance(now)) {
    for (Correspondent& client : state_->clients) client.accepted = long_ago;
  }
  state_->unanswered.reset();
  const auto incoming = side.open(wire::Kind::request, bytes);
  if (!incoming) return std::nullopt;
  if (index_of(incoming->client) >= state_->clients.size()) return side.reject(Cause::malformed);

  const wire::Exchange& request = incoming->exchange;
  const std::optional<Cause> refusal = side.accept(request, state_->clients[incoming->client]);
  if (refusal) side.reject(*refusal);
  if (refusal == Cause::repeated) return std::nullopt;
  state_->asking = incoming->client;
  state_->unanswered = request.stamp;
  if (refusal) return LinkRequest{incoming->client};
  return LinkRequest{incoming->client, Delivery{request.payload, request.echo->time}};
}

Bytes LinkServer::reply(Bytes payload) {
  ensure(state_->unanswered.has_value(), "a reply follows a request");
  return state_->side.seal(wire::Kind::reply, state_->asking, std::exchange(state_->unanswered, std::nullopt), payload);
}

const Rejections& LinkServer::rejections() const { return state_->side.rejections(); }

}  // namespace tappet::bus
