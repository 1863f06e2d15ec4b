#pragma once

// Plain states of a miter, stored 64 to a batch so that they can be run and searched side by side.

#include <vector>

#include "verify/equivalence/miter.hpp"

namespace tappet::verify::equivalence {

/// Every lane of `to` that is in `lanes` becomes a copy of one lane of `from`.
inline void copy_lane(const State& from, std::size_t lane, State& to, Value lanes) {
  for (const Slot slot : from.ids())
    to[slot] = (from[slot] & lane_bit(lane)) != 0 ? to[slot] | lanes : to[slot] & ~lanes;
}

class Samples {
 public:
  void add(const State& batch, std::size_t lane) {
    const std::size_t place = size_++ % Lanes::count;
    if (place == 0) batches_.emplace_back(batch.size());
    copy_lane(batch, lane, batches_.back(), always << place);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The last is filled up with copies of the last sample.
  [[nodiscard]] const std::vector<State>& batches() const { return batches_; }

 private:
  std::vector<State> batches_;
  std::size_t size_ = 0;
};

}  // namespace tappet::verify::equivalence
