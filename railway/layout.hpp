#pragma once

// The layout is a graph with no global direction: tracks are its edges, and places its vertices. A train's direction
// is always relative to the track that it is on, so loops and reversing lines need no special case.
//
// Slips are composed. A double slip is two points joined toe to toe; a single slip is a diamond and two points.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/indexed.hpp"
#include "railway/units.hpp"

namespace tappet::railway {

enum class BlockLineId : std::uint32_t {};
enum class TrackId : std::uint32_t {};
enum class PlaceId : std::uint32_t {};
enum class SectionId : std::uint32_t {};
enum class PointId : std::uint32_t {};
enum class SignalId : std::uint32_t {};
enum class CrossingId : std::uint32_t {};

enum class End : std::uint8_t { first, second };
enum class Position : std::uint8_t { normal, reverse };

constexpr End opposite(End end) { return end == End::first ? End::second : End::first; }
constexpr Position opposite(Position position) {
  return position == Position::normal ? Position::reverse : Position::normal;
}

/// Travel along a track towards one of its ends.
struct Heading {
  TrackId track{};
  End towards = End::second;
  auto operator<=>(const Heading&) const = default;
};

constexpr Heading reversed(Heading heading) { return {heading.track, opposite(heading.towards)}; }

/// A position on the drawing, in the source file's own units, with y growing downwards.
struct Coordinates {
  double x = 0;
  double y = 0;
  bool operator==(const Coordinates&) const = default;
};

/// What every element has. All but joints and diamonds have ids that nothing else has.
struct Element {
  std::string id;
  std::string name;  ///< For display; empty if the id serves.
  int line = 0;      ///< In the station's file, for messages; 0 if derived.
};

enum class PlaceKind : std::uint8_t {
  joint,        ///< Two legs. Sections meet, and main signals stand, at joints.
  point,        ///< The legs toe_leg, normal_leg and reverse_leg.
  diamond,      ///< Four legs: 0 runs to 1, and 2 to 3.
  buffer_stop,  ///< One leg.
  line_end,     ///< One leg. Trains enter and leave the area here.
};

constexpr std::size_t toe_leg = 0;
constexpr std::size_t normal_leg = 1;
constexpr std::size_t reverse_leg = 2;

struct Place : Element {
  PlaceKind kind = PlaceKind::joint;
  std::array<std::optional<Heading>, 4> legs;  ///< Each is the heading that arrives here.
  std::optional<PointId> point;                ///< Set exactly when the kind is point.
  std::optional<Coordinates> at;
  std::optional<CrossingId> crossing;  ///< A road crosses the track at this joint.
};

struct Track {
  std::array<PlaceId, 2> ends{};  ///< Indexed by End.
  Metres length;
  std::optional<SectionId> section;  ///< Empty where no train is detected.
  std::vector<Coordinates> bends;    ///< Of the drawing, from the first end to the second.
};

/// A track circuit: connected tracks that are detected as one. The legs of a point or diamond share a section.
struct Section : Element {
  std::vector<TrackId> tracks;
  std::optional<BlockLineId> block_of;
};

struct Point : Element {
  PlaceId place{};
  /// A derailer has no normal leg: normal derails a train from either side, and reverse lets it pass.
  bool derailer = false;
  /// Points that always take the same position as this one. The relation is symmetric and transitive.
  std::vector<PointId> coupled;
};

enum class SignalKind : std::uint8_t {
  main,     ///< Can stop a train. Stands where two sections meet, or in front of a buffer stop or line end.
  distant,  ///< Only announces a main signal: it begins and ends no route.
};

struct Signal : Element {
  SignalKind kind = SignalKind::main;
  Heading heading;                  ///< It stands at the end of this heading, and governs trains that travel it.
  std::optional<SignalId> repeats;  ///< The main signal that a distant signal announces.
  bool automatic = false;           ///< A main signal between two blocks of a line. No route from it is in the table.
};

/// A road over one track or several, guarded by one set of lights and barriers.
struct LevelCrossing : Element {
  std::vector<PlaceId> places;  ///< For each track a joint, which lies inside a section.
  bool barriers = true;         ///< Otherwise it has only road lights.
};

/// Where two blocks meet.
struct ControlPoint {
  PlaceId place{};
  std::array<SignalId, 2> signals{};  ///< By the End of the line that their trains come from.
};

/// Plain track between two stations, divided into blocks and worked in one direction at a time.
struct BlockLine : Element {
  std::vector<SectionId> blocks;             ///< From the first end to the second.
  std::vector<ControlPoint> control_points;  ///< One fewer, in the same order.
  std::array<SignalId, 2> homes{};           ///< By End: the signal that leads off the line, into that station.
};

/// One of the two ways in which a line can be set.
struct Direction {
  BlockLineId line{};
  End from = End::first;
  auto operator<=>(const Direction&) const = default;
};

constexpr Direction opposite(Direction direction) { return {direction.line, opposite(direction.from)}; }

struct Layout {
  Indexed<TrackId, Track> tracks;
  Indexed<PlaceId, Place> places;
  Indexed<SectionId, Section> sections;
  Indexed<PointId, Point> points;
  Indexed<SignalId, Signal> signals;
  Indexed<CrossingId, LevelCrossing> crossings;
  Indexed<BlockLineId, BlockLine> lines;
};

}  // namespace tappet::railway
