#pragma once

// The one way to make a Layout. Add places, join their legs by tracks, put the tracks in sections and stand signals at
// their ends; `finish` then refuses whatever breaks an invariant of layout.hpp. Every refusal is an InputError that
// names the element and its line.

#include <array>
#include <string>
#include <unordered_set>
#include <vector>

#include "railway/layout.hpp"

namespace tappet::railway {

/// Where a track can be attached to a place. PlaceKind says what each index means.
struct Leg {
  PlaceId place{};
  std::size_t index = 0;
  auto operator<=>(const Leg&) const = default;
};

/// A composed slip. As at a diamond, leg 0 runs straight to 1, and 2 to 3; legs 0 and 2 are on the same side.
/// Both points lie normal for 0-1.
struct Slip {
  std::array<Leg, 4> legs;
  std::array<PointId, 2> points{};  ///< The one on the side of leg 0, then the other; their ids end in ".a" and ".b".
  std::vector<TrackId> tracks;      ///< Inside the slip.
};

/// The leg as a user knows it: "the reverse leg of point P1".
[[nodiscard]] std::string describe(const Layout& layout, Leg leg);

class LayoutBuilder {
 public:
  explicit LayoutBuilder(std::string file) : file_(std::move(file)) {}

  /// Joints and diamonds need no id, nor a unique one: `finish` gives every place an id that nothing else has.
  /// A place of kind point gets its Point too.
  PlaceId add_place(const Element& element, PlaceKind kind, std::optional<Coordinates> at = {});
  PlaceId add_joint(std::optional<Coordinates> at = {}) { return add_place({}, PlaceKind::joint, at); }

  /// Attach its toe_leg and its reverse_leg.
  PlaceId add_derailer(const Element& element, std::optional<Coordinates> at = {});

  /// Each of legs 0 and 2 reaches each of 1 and 3.
  Slip add_double_slip(const Element& element, std::optional<SectionId> section = {},
                       std::optional<Coordinates> at = {});

  /// Besides the straight ways, leg 0 reaches 3, with both points reverse. For 2-3, the second point lies normal.
  Slip add_single_slip(const Element& element, std::optional<SectionId> section = {},
                       std::optional<Coordinates> at = {});

  /// A track of no length is given limits::shortest_track.
  TrackId add_track(Leg first, Leg second, Metres length, std::optional<SectionId> section = {},
                    std::vector<Coordinates> bends = {});

  SectionId add_section(const Element& element);
  void set_section(TrackId track, std::optional<SectionId> section) { layout_.tracks[track].section = section; }

  SignalId add_signal(const Element& element, Heading heading, SignalKind kind = SignalKind::main);
  void set_repeats(SignalId distant, SignalId main) { layout_.signals[distant].repeats = main; }

  /// The places are joints, each inside a section and with no other road over it.
  CrossingId add_level_crossing(const LevelCrossing& crossing);

  /// Couples the two, and so everything already coupled to either.
  void couple(PointId one, PointId other);

  [[nodiscard]] PointId point_at(PlaceId place) const { return layout_.places[place].point.value(); }

  /// The heading that arrives by a leg which has its track.
  [[nodiscard]] Heading arriving(Leg leg) const { return layout_.places[leg.place].legs.at(leg.index).value(); }

  /// `wanted` if nothing has that id yet, and otherwise the first free one of "wanted~2", "wanted~3", ...
  [[nodiscard]] std::string free_id(const std::string& wanted) const;

  /// What has been added so far. Section::tracks stays empty until `finish`.
  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// Leaves the builder empty.
  [[nodiscard]] Layout finish();

 private:
  [[noreturn]] void refuse(const Element& element, const std::string& message) const;
  void claim_id(const Element& element, std::string_view kind);
  void attach(Leg leg, Heading arrival);
  Slip add_slip_points(const Element& element, std::optional<Coordinates> at);
  void name_places();
  void require_whole(PlaceId id) const;
  void require_connected(SectionId id) const;
  void require_well_placed(const Signal& signal) const;
  void require_well_placed(const LevelCrossing& crossing) const;

  std::string file_;
  Layout layout_;
  std::unordered_set<std::string> ids_;
};

/// Throws InputError unless the id is fit for tables and commands: not empty, not too long, on one line, and with no
/// white space around it.
void require_usable_id(const Element& element, std::string_view kind, const std::string& file);

}  // namespace tappet::railway
