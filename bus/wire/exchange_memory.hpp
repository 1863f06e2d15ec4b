// The last message that each side of a field link sealed, so that the other side, if it runs in the same thread, need
// not verify and decode exactly those bytes. What it recalls is what they would decode to, so it changes no result.
#pragma once

#include <vector>

#include "base/bytes.hpp"
#include "bus/wire/envelope.hpp"
#include "bus/wire/messages.hpp"

namespace tappet::bus {

class ExchangeMemory {
 public:
  ExchangeMemory(const Key& key, std::uint64_t configuration) : key_(key), configuration_(configuration) {}

  [[nodiscard]] bool serves(const Key& key, std::uint64_t configuration) const {
    return key == key_ && configuration == configuration_;
  }

  /// The envelope must be the exchange, sealed with this key and configuration.
  void remember(wire::Kind kind, const wire::Envelope& envelope, const wire::Exchange& exchange) {
    if (!wire::has_times_in_range(exchange)) return;
    const std::size_t place = place_of(kind, envelope);
    if (place >= last_.size()) last_.resize(place + 1);
    Last& last = last_[place];
    last.bytes.assign(envelope.whole.begin(), envelope.whole.end());
    last.payload.assign(exchange.payload.begin(), exchange.payload.end());
    last.exchange = exchange;
    last.exchange.payload = last.payload;
  }

  /// Null unless the bytes are those remembered. The exchange lasts until the next is remembered.
  [[nodiscard]] const wire::Exchange* recall(wire::Kind kind, const wire::Envelope& envelope) const {
    const std::size_t place = place_of(kind, envelope);
    return place < last_.size() && same_bytes(last_[place].bytes, envelope.whole) ? &last_[place].exchange : nullptr;
  }

 private:
  struct Last {
    std::vector<std::byte> bytes;
    std::vector<std::byte> payload;
    wire::Exchange exchange;
  };

  static std::size_t place_of(wire::Kind kind, const wire::Envelope& envelope) {
    return (2 * std::size_t{envelope.sender}) + (kind == wire::Kind::reply ? 1 : 0);
  }

  Key key_;
  std::uint64_t configuration_;
  std::vector<Last> last_;
};

}  // namespace tappet::bus
