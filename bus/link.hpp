// The field link: requests and replies between processes that share no clock, with the bus's protection.
//
// Each side learns the age of what it receives from an echo of its own clock. A reply echoes the time of its request.
// A request echoes the time of the last reply that the client accepted, so it was made after that moment, and a lease
// counted from there cannot be extended by delay or replay. Either side may restart; neither ever accepts a message
// made before one that it has accepted.
#pragma once

#include <memory>
#include <optional>

#include "bus/health.hpp"
#include "bus/keys.hpp"
#include "bus/process.hpp"
#include "bus/schedule.hpp"

namespace tappet::bus {

class ExchangeMemory;

/// Lets the clients and the server of one thread skip checking what another has just sealed. It changes no result.
[[nodiscard]] std::shared_ptr<ExchangeMemory> make_shared_memory(const Key& key, std::uint64_t configuration);

struct LinkOptions {
  Key key;
  std::uint64_t configuration = 0;  ///< Must be the same on both sides, such as configuration_hash(schedule).
  Incarnation incarnation{};
  Duration oldest = std::chrono::milliseconds(300);  ///< A payload that may be older than this is not delivered.
  NoticeSink notices;
  std::shared_ptr<ExchangeMemory> shared_memory;  ///< Optional; ignored if made for another key or configuration.
};

/// A payload lasts until the next call of receive() on whatever returned it.
struct Delivery {
  Bytes payload;
  /// On the receiver's clock. For a reply it is when the request was made. For a request it is when the last reply
  /// that the client accepted was made: about a round ago, if the client asks once a round.
  Instant made_after;
};

class LinkClient {
 public:
  LinkClient(NodeId self, LinkOptions options);
  ~LinkClient();

  /// The message to send, which lasts until the next request. Payloads may have any size up to largest_payload.
  [[nodiscard]] Bytes request(Instant now, Bytes payload);
  [[nodiscard]] std::optional<Delivery> receive(Instant now, Bytes bytes);
  [[nodiscard]] const Rejections& rejections() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

struct LinkRequest {
  NodeId client{};
  /// Empty if the request is not proved fresh, as the first after a restart or a gap never is. Reply all the same:
  /// the reply is what lets the client prove its next request.
  std::optional<Delivery> delivery;
};

class LinkServer {
 public:
  /// Serves the clients numbered from 0 to client_count - 1.
  LinkServer(std::size_t client_count, LinkOptions options);
  ~LinkServer();

  [[nodiscard]] std::optional<LinkRequest> receive(Instant now, Bytes bytes);
  /// Answers the request that receive() has just returned. The message lasts until the next reply.
  [[nodiscard]] Bytes reply(Bytes payload);
  [[nodiscard]] const Rejections& rejections() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tappet::bus
