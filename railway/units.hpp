#pragma once

#include <compare>

#include "base/duration.hpp"

namespace tappet::railway {

/// A number that adds and compares only with its own kind.
template <class Unit>
struct Quantity {
  double value = 0;

  constexpr auto operator<=>(const Quantity&) const = default;
  constexpr Quantity operator+(Quantity other) const { return {value + other.value}; }
  constexpr Quantity operator-(Quantity other) const { return {value - other.value}; }
  constexpr Quantity operator*(double factor) const { return {value * factor}; }
  constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
  constexpr Quantity& operator-=(Quantity other) { return *this = *this - other; }
};

using Metres = Quantity<struct Length>;
using MetresPerSecond = Quantity<struct Speed>;
using MetresPerSecondSquared = Quantity<struct Acceleration>;

constexpr Metres operator*(MetresPerSecond speed, Duration time) { return {speed.value * in_seconds(time)}; }
constexpr Duration operator/(Metres distance, MetresPerSecond speed) {
  return from_seconds(distance.value / speed.value);
}

constexpr Metres braking_distance(MetresPerSecond speed, MetresPerSecondSquared braking) {
  return {speed.value * speed.value / (2 * braking.value)};
}

}  // namespace tappet::railway
