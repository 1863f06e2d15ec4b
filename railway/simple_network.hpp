#pragma once

// A simple network, in the sense of Haxthausen and Peleska, joins two destinations A and B, and every track in it has
// one direction that leads towards each.

#include <array>
#include <cstdint>
#include <string>
#include <variant>

#include "railway/station.hpp"

namespace tappet::railway {

/// A is the side of the layout's first line end or, if it has none, of its first buffer stop.
enum class Destination : std::uint8_t { a, b };

inline constexpr std::array destinations{Destination::a, Destination::b};

constexpr Destination opposite(Destination destination) {
  return destination == Destination::a ? Destination::b : Destination::a;
}

struct Orientation {
  Indexed<TrackId, End> nearer_b;
  std::array<std::string, 2> names;  ///< By Destination: the id of its line end, or of one of its buffer stops.

  [[nodiscard]] Destination of(Heading heading) const {
    return heading.towards == nearer_b[heading.track] ? Destination::b : Destination::a;
  }
  [[nodiscard]] Heading towards(TrackId track, Destination destination) const {
    return {track, destination == Destination::b ? nearer_b[track] : opposite(nearer_b[track])};
  }
};

/// Or why the layout is not a simple network.
[[nodiscard]] std::variant<Orientation, Finding> orient(const Layout& layout);

}  // namespace tappet::railway
