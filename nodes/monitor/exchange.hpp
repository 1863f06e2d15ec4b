#pragma once

// The only state that the bus's thread and the panel's share. Moments go one way and instructions the other, and
// everything in it is bounded.

#include <chrono>
#include <deque>
#include <map>
#include <mutex>

#include "nodes/monitor/feed.hpp"

namespace tappet::nodes::monitor {

class Exchange final : public Feed {
 public:
  using Clock = std::chrono::steady_clock;

  struct Submission {
    Ticket ticket{};
    Instruction instruction;
    Clock::time_point given;
  };

  explicit Exchange(Powers powers) : powers_(std::move(powers)) {}

  [[nodiscard]] Powers powers() const override { return powers_; }
  [[nodiscard]] std::shared_ptr<const Moment> latest() const override;
  [[nodiscard]] std::vector<Entry> log(std::uint64_t after, std::size_t most) const override;
  Ticket submit(const Instruction& instruction) override;
  [[nodiscard]] std::optional<Receipt> receipt(Ticket ticket) const override;

  // The monitor's side.
  [[nodiscard]] std::vector<Submission> take_submissions();
  void settle(Ticket ticket, Receipt receipt);
  void publish(std::shared_ptr<const Moment> moment);

 private:
  Powers powers_;
  mutable std::mutex mutex_;
  std::shared_ptr<const Moment> latest_;
  std::deque<Entry> log_;
  std::vector<Submission> submissions_;
  std::map<Ticket, Receipt> receipts_;
  std::uint64_t tickets_ = 0;
};

}  // namespace tappet::nodes::monitor
