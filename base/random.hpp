#pragma once

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <utility>

namespace tappet {

/// Seeded numbers (SplitMix64) for traffic, faults and tests; never for keys. The standard's distributions differ
/// between libraries, and a seed must mean the same run everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }

  /// From 0 to count - 1. The count must not be 0.
  std::size_t below(std::size_t count) { return next() % count; }
  double between(double low, double high) {
    return low + ((high - low) * static_cast<double>(next() >> 11U) * 0x1p-53);
  }
  bool chance(double probability) { return between(0, 1) < probability; }

  /// A stream of its own, so that drawing more from one use does not disturb another.
  Random fork() { return Random(next()); }

  template <class Items>
  decltype(auto) pick(const Items& items) {
    return items[below(std::size(items))];
  }

  template <class Items>
  void shuffle(Items& items) {
    for (std::size_t left = std::size(items); left > 1; --left) std::swap(items[left - 1], items[below(left)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace tappet
