#include "nodes/monitor/exchange.hpp"

#include <algorithm>
#include <utility>

namespace tappet::nodes::monitor {
namespace {

constexpr std::size_t most_entries = 2000;
constexpr std::size_t most_submissions = 64;
constexpr std::size_t most_receipts = 1000;

}  // namespace

std::shared_ptr<const Moment> Exchange::latest() const {
  const std::scoped_lock lock(mutex_);
  return latest_;
}

std::vector<Entry> Exchange::log(std::uint64_t after, std::size_t most) const {
  const std::scoped_lock lock(mutex_);
  const auto first = std::ranges::upper_bound(log_, after, {}, &Entry::number);
  return {first, std::ranges::next(first, static_cast<std::ptrdiff_t>(most), log_.end())};
}

Ticket Exchange::submit(const Instruction& instruction) {
  const std::scoped_lock lock(mutex_);
  if (submissions_.size() >= most_submissions) return Ticket::none;
  const Ticket ticket{++tickets_};
  submissions_.push_back({ticket, instruction, Clock::now()});
  receipts_[ticket] = {};
  if (receipts_.size() > most_receipts) receipts_.erase(receipts_.begin());
  return ticket;
}

std::optional<Receipt> Exchange::receipt(Ticket ticket) const {
  const std::scoped_lock lock(mutex_);
  const auto found = receipts_.find(ticket);
  return found == receipts_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<Exchange::Submission> Exchange::take_submissions() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(submissions_, {});
}

void Exchange::settle(Ticket ticket, Receipt receipt) {
  const std::scoped_lock lock(mutex_);
  const auto found = receipts_.find(ticket);
  if (found != receipts_.end()) found->second = std::move(receipt);
}

void Exchange::publish(std::shared_ptr<const Moment> moment) {
  const std::scoped_lock lock(mutex_);
  log_.insert(log_.end(), moment->entries.begin(), moment->entries.end());
  while (log_.size() > most_entries) log_.pop_front();
  latest_ = std::move(moment);
}

}  // namespace tappet::nodes::monitor
