#pragma once

// A stretch is all the plain track between two junctions, however many runs the file made of it. Everything that
// concerns distances, such as which detector is near a signal, is settled on one stretch at a time.

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "railway/import/plan.hpp"

namespace tappet::railway::foreign {

struct Mark {
  FeatureId feature{};
  Metres offset;
  End towards = End::second;  ///< Of the stretch.
};

/// A spot inside a stretch that becomes a place of the layout.
struct Cut {
  bool boundary = false;  ///< Two sections meet here.
  std::vector<FeatureId> detectors;
  std::array<std::optional<FeatureId>, 2> signals;  ///< Indexed by the end of the stretch that each governs towards.
  std::optional<FeatureId> derailer;
  std::optional<FeatureId> road;  ///< It crosses here or, if this is a boundary, close by.
  std::optional<End> clears;      ///< A derived boundary keeps trains clear of the junction at this end.
};

struct StretchEnd {
  FeatureId junction{};
  std::size_t leg = 0;
  std::optional<FeatureId> signal;   ///< Stands right in front of a buffer stop or line end.
  std::vector<FeatureId> detectors;  ///< Likewise.
  Metres added;                      ///< Track that the file does not have.
};

struct Stretch {
  std::array<StretchEnd, 2> ends;  ///< Indexed by End.
  Metres length;
  bool inside_slip = true;
  std::vector<Mark> marks;  ///< In order of offset.
  std::vector<Anchor> drawing;
  std::multimap<double, Cut> cuts;  ///< By offset in metres.
};

/// Without cuts as yet. A circle of plain track begins and ends at one of its joints.
[[nodiscard]] std::vector<Stretch> find_stretches(const Plan& plan);

enum class Detection : std::uint8_t {
  given,    ///< The file's detectors divide the layout.
  derived,  ///< The file has too few, if any.
};

/// Decides where sections meet, and where each signal and derailer stands.
Detection cut_stretches(Plan& plan, std::vector<Stretch>& stretches);

}  // namespace tappet::railway::foreign
