#pragma once

// A plan is a station as foreign files describe it: runs of track, with features at distances along them. A layout
// instead has a place wherever anything happens. Readers fill in a plan, and assemble() makes the layout from it.
//
// A port is a loose end of track. Each run has one at either end, and splitting a run makes two more. A junction takes
// a port for each of its legs.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "railway/import/remarks.hpp"
#include "railway/station.hpp"

namespace tappet::railway::foreign {

enum class RunId : std::uint32_t {};
enum class PortId : std::uint32_t {};
enum class FeatureId : std::uint32_t {};
enum class StatedSectionId : std::uint32_t {};
enum class StatedRouteId : std::uint32_t {};

/// Of any length or coordinate in a file.
constexpr double largest_number = 1e8;

/// Positions closer than this are one spot, and no track is shorter.
constexpr Metres same_spot{1};

using Ports = std::array<PortId, 2>;

/// Ties a distance along the track to the drawing.
struct Anchor {
  Metres offset;
  Coordinates at;
};

struct Split {
  Metres offset;
  Ports sides{};  ///< The ports of the track before it and of the track after it.
};

struct Run : Element {
  Metres length;
  Ports ends{};  ///< Indexed by End.
  std::vector<Split> splits;
  std::vector<Anchor> drawing;
  bool inside_slip = false;
};

struct Spot {
  RunId run{};
  Metres offset;
};

enum class FeatureKind : std::uint8_t {
  // Junctions, which have legs.
  joint,
  point,
  diamond,
  buffer_stop,
  line_end,
  // Marks, which stand at a spot.
  derailer,
  detector,
  level_crossing,  ///< Where a road crosses one track.
  main_signal,
  distant_signal,
  shunting_signal,  ///< Left out unless it limits a route.
  other_signal,     ///< Likewise.
};

constexpr bool is_junction(FeatureKind kind) { return kind <= FeatureKind::line_end; }
constexpr bool is_signal(FeatureKind kind) { return kind >= FeatureKind::main_signal; }
constexpr bool is_end(FeatureKind kind) { return kind == FeatureKind::buffer_stop || kind == FeatureKind::line_end; }

struct Feature : Element {
  FeatureKind kind = FeatureKind::joint;
  std::vector<PortId> legs;   ///< Of a junction, in the order of Place::legs.
  Spot spot;                  ///< Of a mark.
  End towards = End::second;  ///< A signal governs trains that run towards this end of its run.
};

/// A section as files give it: by the detectors, buffer stops and line ends around it.
struct StatedSection : Element {
  std::vector<FeatureId> limits;
};

struct StatedSetting {
  FeatureId point{};
  Position position = Position::normal;
};

/// Any one of its end, its sections and its length is enough to find an overlap.
struct StatedOverlap {
  std::optional<FeatureId> end;
  std::vector<StatedSectionId> sections;
  Metres length;
  std::vector<StatedSetting> points;
};

/// As much of a route as the file gives.
struct StatedRoute : Element {
  FeatureId entry{};
  FeatureId exit{};
  std::vector<StatedSetting> points;  ///< On the path or off it.
  std::vector<StatedSetting> hints;   ///< Only choose between paths: the file's wording is open to doubt.
  std::vector<StatedSectionId> sections;
  StatedOverlap overlap;
  std::vector<FeatureId> held_signals;
  std::vector<StatedRouteId> conflicts;
};

/// How a file says that a road is guarded.
enum class RoadProtection : std::uint8_t { none, lights, barriers, unstated };

struct StatedCrossing : Element {
  std::vector<FeatureId> marks;
  bool barriers = true;
};

struct Plan {
  std::string file;
  std::string name;
  Settings settings;
  /// The format gives every section and every condition of every route, so nothing is added to either.
  bool complete = false;

  Indexed<RunId, Run> runs;
  Indexed<PortId, std::optional<FeatureId>> ports;  ///< The junction that has taken each.
  Indexed<FeatureId, Feature> features;
  std::vector<std::array<FeatureId, 2>> coupled_points;
  Indexed<StatedSectionId, StatedSection> sections;
  Indexed<StatedRouteId, StatedRoute> routes;
  std::vector<StatedCrossing> crossings;
  Remarks remarks;
  Remarks table_remarks;  ///< On the routes, and so of no concern to whoever replaces them.

  RunId add_run(const Element& element, Metres length);

  /// Cuts the run for a junction. Splits at one offset lie in the order in which they were made.
  Ports split(const Element& junction, Spot spot);

  FeatureId add_junction(const Element& element, FeatureKind kind, const std::vector<PortId>& legs);

  /// Each side of a slip has two legs, normal first. Returns the point on each side, with ".a" and ".b" after the id.
  std::array<FeatureId, 2> add_double_slip(const Element& element, Ports side_a, Ports side_b);

  /// `one` and `other` are the straight roads. The slip road joins the first leg of `one` to the first of `other`.
  /// Returns the point at each of those legs.
  std::array<FeatureId, 2> add_single_slip(const Element& element, Ports one, Ports other);

  /// A short run inside a slip or a three-way point, in which no section boundary is derived.
  Ports add_inner_run(const Element& element);

  FeatureId add_mark(const Element& element, FeatureKind kind, Spot spot);

  /// A signal without a direction is reported and left out.
  std::optional<FeatureId> add_signal(const Element& element, FeatureKind kind, Spot spot, std::optional<End> towards);

  /// Reports a signal that is neither main nor distant as left out.
  void leave_out_signal(const Element& element, FeatureKind kind);

  /// One spot for each track. A crossing with no protection has nothing to control, and is reported and left out.
  void add_level_crossing(const Element& element, const std::vector<Spot>& spots, RoadProtection protection);

  /// For a format that does not say where it is.
  void leave_out_level_crossing(const Element& element);

  /// Reports a route whose entry or exit is nothing that can limit a route.
  void leave_out_route(const Element& route, std::string_view limit);

  /// Reports a condition of a route that names nothing of the right kind. `what` reads like "a switch".
  void report_unknown(const Element& route, std::string_view what, std::string_view id);
  /// Only a warning, since a route gets the sections of its path in any case.
  void report_unknown_section(const Element& route);

  /// Makes a line end of each port that no junction has taken.
  void close_loose_ends();

  /// Throws an InputError that names the file, the line and the element.
  [[noreturn]] void fail(const Element& element, std::string_view problem) const;
};

/// The same element with something after its id, for one of several things that are made from it.
[[nodiscard]] Element part_of(Element element, std::string_view suffix);

/// The position on the drawing at a distance along it; empty if there is no drawing. Anchors are in order of offset.
[[nodiscard]] std::optional<Coordinates> drawn_at(const std::vector<Anchor>& drawing, Metres offset);

}  // namespace tappet::railway::foreign
