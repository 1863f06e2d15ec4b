#pragma once

// A track diagram of any station, for the panel and for reports. Units are pixels at a zoom of 1, with y downwards.

#include <string>
#include <vector>

#include "railway/yard/device.hpp"

namespace tappet::railway {

/// Labels are measured for a monospaced font of this size.
constexpr double label_font_size = 11;
constexpr double label_character_width = 6.7;

/// A signal's symbol may fill a box of this size around SignalSite::centre, with its length along the track.
constexpr double signal_symbol_length = 28;
constexpr double signal_symbol_height = 14;

/// A level crossing's symbol may fill a square of this size around each of its places.
constexpr double crossing_symbol_size = 30;

struct SignalSite {
  Coordinates centre;  ///< On the driver's left. The symbol's front end is level with the place where it stands.
  double angle = 0;    ///< The direction of travel, in degrees clockwise from the right.
};

struct Label {
  Device device;  ///< A place is a line end or buffer stop.
  std::string text;
  Coordinates centre;
  Coordinates anchor;  ///< On the element.
  bool far = false;    ///< There was no room beside the element: draw a thin line to the anchor.
};

struct Schematic {
  double width = 0;  ///< Everything lies between (0, 0) and (width, height), with a margin.
  double height = 0;
  bool from_file = false;  ///< The file's own drawing was used.
  Indexed<PlaceId, Coordinates> places;
  Indexed<TrackId, std::vector<Coordinates>> tracks;  ///< From the first end to the second, both included.
  Indexed<SignalId, SignalSite> signals;
  /// None touches another, a track or a signal. A section's is left out where there is no room beside it.
  std::vector<Label> labels;
};

/// Uses the file's coordinates if they are a diagram. If they are a map, or missing, lays the station out.
[[nodiscard]] Schematic draw(const Layout& layout);

}  // namespace tappet::railway
