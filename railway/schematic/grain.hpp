#pragma once

// A layout has no global direction, but a diagram needs one. This gives every track a left and a right end, so that a
// train going right keeps going right. The few tracks that cannot fit, in circles and reversing loops, are detours.

#include <vector>

#include "railway/layout.hpp"

namespace tappet::railway::schematic {

struct Grain {
  Indexed<TrackId, std::array<bool, 2>> leaves_rightwards;  ///< From the place at each end.
  Indexed<TrackId, bool> detour;
  std::vector<TrackId> order;  ///< The others, each after all that lead to its left end.

  [[nodiscard]] End left_end(TrackId track) const { return leaves_rightwards[track][0] ? End::first : End::second; }
};

[[nodiscard]] Grain grain_of(const Layout& layout);

}  // namespace tappet::railway::schematic
