#pragma once

// The switch-box model while it is being wired: every variable that one object may read of another.
//
// A box runs its cells in this order: bars, sensors, directions, holdings, points and crossings, orders. A computer
// runs: position, legs, what it asks and disowns, brake. So news reaches an output in the round in which it is heard.

#include <map>
#include <vector>

#include "statecharts/equipment.hpp"
#include "statecharts/geographic/charts.hpp"
#include "statecharts/switch_box/charts.hpp"
#include "statecharts/switch_box/network.hpp"

namespace tappet::statecharts::switch_box {

using railway::CabId;
using runtime::Instance;

struct BoxParts {
  ObjectId object{};
  Condition action;  ///< The paper's ACTION.
};

struct SegmentParts {
  EachWay<Instance<SegmentChart>> direction;  ///< In the box at each end.
  Instance<ActionChart> action;
  Instance<AssentChart> assent;
};

struct PointParts : PointMachine {
  std::array<Condition, 2> detected;  ///< By position.
};

struct CrossingParts {
  Instance<BarrierChart> barrier;
  CrossingInputs reads;
  Condition timely;  ///< A train that starts now will reach the road within the closure limit.
};

struct GrantParts {
  Instance<HoldingChart> state;
  Condition expired;
};

struct OrderParts {
  Instance<PostingChart> posting;
  Indexed<CabId, Condition> addressee;
  Instance<geographic::EmergencyChart> emergency;
};

/// A computer's side of one holding.
struct UseParts {
  Condition asks;
  Condition disowns;
  /// It has not been disowned for so long that no box can still hear an old frame which did.
  Condition matured;
  Condition secured;
};

struct LegParts {
  Instance<LegChart> state;
  Condition willing;
  Condition lapsed;  ///< It was cancelled so long ago that its authority has run out.
};

struct ComputerParts {
  ObjectId object{};
  Condition located, standing, within_speed, no_train, faces_b;
  Indexed<railway::SectionId, Condition> off;
  Indexed<railway::CrossingId, Condition> off_road;
  std::map<railway::Limit, Condition> short_of;

  Indexed<ZoneId, Condition> on;
  Indexed<RouteId, LegParts> legs;
  Indexed<HoldingId, UseParts> uses;
  Indexed<railway::PointId, std::array<Condition, 2>> wants;  ///< By position.
  Condition way_secured;
  Condition within_authority;
  Instance<BrakeChart> brake;
  Condition halted;  ///< The train stands, and no release of its brake can still be acting.
  std::map<railway::Limit, Condition> authority;

  [[nodiscard]] Condition faces(Destination towards) const { return towards == Destination::b ? faces_b : !faces_b; }
};

/// Making one wires the whole model into the logic, all but `finish()`. A proof makes one to name the variables.
struct Plant : Groundwork {
  /// Throws InputError if switch boxes cannot work the station.
  Plant(const railway::Station& wired, const WiringOptions& options);

  [[nodiscard]] ObjectId object_of(BoxId box) const { return boxes[box].object; }
  /// A frame's way to a reader, and the answer's way back, at their slowest.
  [[nodiscard]] runtime::Rounds round_trip() const { return runtime::Rounds{2 * (logic.timing.hold + 1)}; }
  [[nodiscard]] const std::string& id_of(CabId cab) const { return wiring.id_of(computers[cab].object); }
  Condition hear(BoxId box, const Order& order, Condition permitted) {
    return Groundwork::hear(object_of(box), order, permitted);
  }

  Network network;
  Indexed<BoxId, BoxParts> boxes;
  Indexed<railway::SectionId, Condition> clear;
  std::map<ZoneId, SegmentParts> segments;
  Indexed<railway::PointId, PointParts> points;
  Indexed<railway::CrossingId, CrossingParts> crossings;
  Indexed<HoldingId, Indexed<CabId, GrantParts>> grants;
  Indexed<RouteId, OrderParts> orders;
  Indexed<CabId, ComputerParts> computers;
};

// equipment.cpp
void declare_equipment(Plant& plant);
void wire_equipment(Plant& plant);
/// The zone's sensors show no train.
[[nodiscard]] Condition vacant(Plant& plant, ZoneId zone);
/// Nothing in the zone is barred.
[[nodiscard]] Condition unbarred(Plant& plant, ZoneId zone);

// directions.cpp
void declare_directions(Plant& plant);
void wire_directions(Plant& plant);
/// The box at one end lets trains run that way. An area has no direction.
[[nodiscard]] Condition open_at(Plant& plant, ZoneId zone, Destination end, Destination towards);

// holdings.cpp
void declare_holdings(Plant& plant);
void wire_holdings(Plant& plant);
/// No computer has it, leaving one aside.
[[nodiscard]] Condition unheld(Plant& plant, HoldingId holding, std::optional<CabId> but = std::nullopt);

// orders.cpp
void declare_orders(Plant& plant);
void wire_orders(Plant& plant);
[[nodiscard]] std::vector<ObjectId> boxes_of(const Plant& plant, RouteId leg);
/// Its boxes are heard, nothing on it is barred, and each segment's direction allows it.
[[nodiscard]] Condition workable(Plant& plant, RouteId leg);
/// That, its sensors show no train, and none of its points has just failed.
[[nodiscard]] Condition usable(Plant& plant, RouteId leg);
/// The paper's can_move, for each box on the leg.
[[nodiscard]] Condition can_move(Plant& plant, RouteId leg, CabId cab);

// computers.cpp
void declare_computers(Plant& plant);
void wire_computers(Plant& plant);

}  // namespace tappet::statecharts::switch_box
