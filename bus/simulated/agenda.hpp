#pragma once

#include <cstdint>
#include <queue>
#include <tuple>
#include <vector>

#include "base/duration.hpp"

namespace tappet::bus::simulated {

/// Events in order of time, and then of arrival.
template <class Event>
class Agenda {
 public:
  struct Item {
    Duration time{};
    std::uint64_t order = 0;
    Event event;

    bool operator>(const Item& other) const { return std::tie(time, order) > std::tie(other.time, other.order); }
  };

  void add(Duration time, const Event& event) { heap_.push({time, ++count_, event}); }

  /// Quicker, for events that come in order of time among themselves, as messages on perfect wires do.
  void append(Duration time, const Event& event) { line_.push_back({time, ++count_, event}); }

  /// Takes the next event if it is due by `limit`.
  bool take(Duration limit, Item& item) {
    const bool from_line = front_ < line_.size() && (heap_.empty() || heap_.top() > line_[front_]);
    if (!from_line && heap_.empty()) return false;
    item = from_line ? line_[front_] : heap_.top();
    if (item.time > limit) return false;
    if (!from_line) {
      heap_.pop();
    } else if (2 * ++front_ >= line_.size()) {
      line_.erase(line_.begin(), line_.begin() + static_cast<std::ptrdiff_t>(front_));
      front_ = 0;
    }
    return true;
  }

 private:
  std::priority_queue<Item, std::vector<Item>, std::greater<>> heap_;
  std::vector<Item> line_;
  std::size_t front_ = 0;
  std::uint64_t count_ = 0;
};

}  // namespace tappet::bus::simulated
