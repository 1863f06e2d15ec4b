// Decides which payload of each peer a step sees. Order and freshness rest on sequence numbers and on proofs against
// the reader's own clock (relay_log.hpp), never on the global time, which may jump.
#pragma once

#include <optional>
#include <vector>

#include "bus/endpoint.hpp"
#include "bus/wire/messages.hpp"

namespace tappet::bus {

class ViewTable {
 public:
  struct Arrival {
    Instant now;
    Instant made_after;  ///< What the frame itself proves, or long_ago.
    Round upcoming{};    ///< The round of the next step.
  };

  ViewTable(const Schedule& schedule, const std::vector<NodeId>& subscriptions);

  /// Takes an authentic frame from the peer at this index, or says why not.
  [[nodiscard]] std::optional<Cause> offer(std::size_t index, const wire::Frame& frame, const Arrival& arrival);

  /// Brings the views up to date for a step.
  void refresh(Instant now, Round round);

  /// Drops every payload, for when rounds no longer mean what they did. The order of frames is remembered.
  void forget();

  [[nodiscard]] std::span<const View> views() const { return views_; }
  [[nodiscard]] std::span<const std::size_t> changed() const { return changed_; }
  [[nodiscard]] const Health& health_of(std::size_t index) const { return health_[index]; }
  [[nodiscard]] std::uint32_t views_lost() const { return views_lost_; }

 private:
  struct Held {
    Round round{};
    Instant made_after = long_ago;
    std::span<std::byte> payload;
  };
  struct Peer {
    Incarnation incarnation{};
    std::uint64_t sequence = 0;
    Instant accepted = long_ago;
    Instant made_after = long_ago;
    // Two, because a peer's frame of this round may arrive before the step that must still see the round before.
    Held newer;
    Held older;
    std::span<std::byte> shown;
  };

  std::int64_t hold_;
  Duration proof_life_;
  std::vector<std::byte> storage_;
  std::vector<Peer> peers_;
  std::vector<View> views_;
  std::vector<Health> health_;
  std::vector<std::size_t> changed_;
  std::uint32_t views_lost_ = 0;
};

}  // namespace tappet::bus
