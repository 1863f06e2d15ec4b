#pragma once

// What never changes in a yard: the layout, arranged so that a step along it is one look-up.

#include <algorithm>
#include <array>
#include <optional>

#include "railway/station.hpp"

namespace tappet::railway {

/// A heading, and what a train meets at the end of it.
struct Link {
  Metres length;
  std::optional<SectionId> section;
  std::optional<SignalId> signal;  ///< A main signal.
  PlaceId place{};
  PlaceKind kind = PlaceKind::joint;
  std::optional<PointId> point;
  std::optional<CrossingId> crossing;
  /// By the position of the point, and both the same where there is none. Empty where the rails do not lead on.
  std::array<std::optional<Heading>, 2> next;
};

class Ground {
 public:
  /// How far short of a signal or buffer stop a driver stops. It is less where the last track is very short, so that
  /// he has passed every signal before it.
  static constexpr Metres stopping_margin{1};
  [[nodiscard]] static Metres margin_on(const Link& link) { return std::min(stopping_margin, link.length * 0.5); }

  explicit Ground(const Station& station);

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const Link& link(Heading heading) const { return links_[heading.track][index_of(heading.towards)]; }
  /// No walk that repeats no heading is longer.
  [[nodiscard]] std::size_t longest_walk() const { return 2 * links_.size(); }

  /// The main signal that would govern a train whose rear is on this heading, if it reversed. None if a point, a
  /// diamond or a section boundary comes first.
  [[nodiscard]] std::optional<SignalId> signal_behind(Heading rear) const;

 private:
  Layout layout_;
  Settings settings_;
  Indexed<TrackId, std::array<Link, 2>> links_;
};

}  // namespace tappet::railway
