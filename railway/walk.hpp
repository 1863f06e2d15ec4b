#pragma once

// Single steps over the layout. Every search and every train is built from these.

#include <array>
#include <optional>

#include "railway/station.hpp"

namespace tappet::railway {

/// One way to carry on through a place.
struct Way {
  Heading heading;
  std::optional<PointSetting> needs;  ///< The position that this way needs, where the place is a point.
};

/// No way at a buffer stop or line end, two at the toe of a point (normal first), and otherwise one.
class Ways {
 public:
  void add(const Way& way) { ways_[count_++] = way; }
  [[nodiscard]] const Way* begin() const { return ways_.data(); }
  [[nodiscard]] const Way* end() const { return ways_.data() + count_; }
  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] bool empty() const { return count_ == 0; }

 private:
  std::array<Way, 2> ways_{};
  std::size_t count_ = 0;
};

[[nodiscard]] PlaceId place_ahead(const Layout& layout, Heading heading);
[[nodiscard]] Ways ways_on(const Layout& layout, Heading heading);

/// The section of the point's toe.
[[nodiscard]] std::optional<SectionId> section_of(const Layout& layout, PointId point);

/// The section that touches a buffer stop or line end.
[[nodiscard]] std::optional<SectionId> section_at(const Layout& layout, PlaceId end);

[[nodiscard]] const Element& element_of(const Layout& layout, const Limit& limit);

/// Finds in constant time the main signal that stands at the end of a heading.
class MainSignals {
 public:
  explicit MainSignals(const Layout& layout);
  [[nodiscard]] std::optional<SignalId> at(Heading heading) const {
    return signals_[heading.track][index_of(heading.towards)];
  }

 private:
  Indexed<TrackId, std::array<std::optional<SignalId>, 2>> signals_;
};

}  // namespace tappet::railway
