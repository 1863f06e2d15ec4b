#pragma once

// The geographic model while it is being wired: every variable that one object may read of another.
//
// Each object runs its cells in this order, so that news from the field reaches an output in the same round:
// readings, commands, locks, routes, outputs. Locks come before routes so that a signal's own lock hears a request in
// the same round as every other arbiter does.

#include <map>
#include <optional>

#include "statecharts/equipment.hpp"
#include "statecharts/geographic/charts.hpp"
#include "statecharts/geographic/claims.hpp"
#include "statecharts/geographic/crossing_chart.hpp"
#include "statecharts/geographic/line_charts.hpp"

namespace tappet::statecharts::geographic {

using runtime::Instance;

struct SectionParts {
  Instance<TrackCircuitChart> circuit;
  Duration running_time{};    ///< At line speed, over all its tracks.
  bool has_junction = false;  ///< A point or a diamond.
};

struct PointParts : PointMachine {
  Condition movable;   ///< No train is on it or its partners, and no route relies on how it lies.
  Condition unlocked;  ///< No route holds it at all.
};

/// A block signal has only what others read of it.
struct EntranceParts : Lamps {
  Condition secure;
  Condition waited;                ///< At stop for the release time.
  Condition confirmed;             ///< The operator has confirmed, since a restart, that all trains stand.
  std::vector<ObjectId> approach;  ///< What it reads to know whether a train is approaching.
};

struct LockParts {
  std::string name;
  Instance<LockChart> state;
  Condition grantable;
  Instance<PassageChart> passage;  ///< Only for a section of the path.
  Condition stood;                 ///< Only for the last: the train has had time to stop at the exit.
};

/// A station's end of a line.
struct LineEndParts {
  Instance<DecisionChart> decision;
  Instance<DirectionChart> direction;
};

struct Plant : Groundwork {
  Plant(const railway::Station& wired, const WiringOptions& options);

  /// A variable's name. A line end and a block signal share their objects, so their parts carry their ids.
  [[nodiscard]] std::string name(Device device, const std::string& part) const;
  [[nodiscard]] const EntranceParts& entrance(RouteId route) const {
    return entrances.at(entrance_of(logic.routes[route]));
  }

  Claims claims;

  Indexed<railway::SectionId, SectionParts> sections;
  Indexed<railway::PointId, PointParts> points;
  Indexed<railway::CrossingId, Instance<CrossingChart>> crossings;
  std::map<Device, EntranceParts> entrances;
  std::map<Device, std::vector<ClaimId>> claims_at;
  Indexed<ClaimId, LockParts> locks;
  Indexed<RouteId, Instance<RouteChart>> routes;  ///< Unset for that of a block signal.
  std::map<railway::Direction, LineEndParts> line_ends;
  std::map<Device, Instance<BlockSignalChart>> block_signals;
};

// sections.cpp
void wire_sections(Plant& plant);

// points.cpp
void declare_points(Plant& plant);
void wire_points(Plant& plant);

// crossings.cpp
void declare_crossings(Plant& plant);
void wire_crossings(Plant& plant);
/// It has not failed, and has not been closed for too long.
[[nodiscard]] Condition crossing_operable(Plant& plant, railway::CrossingId id);

// signals.cpp
void declare_entrances(Plant& plant);
void wire_approaches(Plant& plant);
void wire_lamps(Plant& plant);

// locks.cpp
void declare_locks(Plant& plant);
void wire_locks(Plant& plant);
/// The claim's device is seen to be as its route needs it.
[[nodiscard]] Condition device_proved(Plant& plant, const Claim& claim);
/// The claim's device is not barred, or only protects the route.
[[nodiscard]] Condition device_allowed(Plant& plant, const Claim& claim);

// lines.cpp
void add_control_points(Plant& plant);
void declare_lines(Plant& plant);
void wire_lines(Plant& plant);
/// Empty unless this is the lock by which a departure holds the direction of its line.
[[nodiscard]] std::optional<railway::Direction> direction_held_by(const Plant& plant, const Claim& claim);
/// For such a lock, the line's first block is open. Always true of any other.
[[nodiscard]] Condition line_open_to(Plant& plant, const Claim& claim);

// block_signals.cpp
void declare_block_signals(Plant& plant);
void wire_block_signals(Plant& plant);
/// The line is set this way, and the block after this one is clear or behind a signal that is proved at stop.
[[nodiscard]] Condition block_open(Plant& plant, railway::Direction direction, std::size_t index);

// routes.cpp
void declare_routes(Plant& plant);
void wire_routes(Plant& plant);

}  // namespace tappet::statecharts::geographic
