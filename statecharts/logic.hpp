#pragma once

// A model wired to a station, with everything that the world outside it may know: which variables are the field's
// lines, how commands are given, and what the indications are. Nodes, simulators and panels use only this, and so
// serve every model alike.

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "railway/station.hpp"
#include "railway/yard/device.hpp"
#include "railway/yard/train.hpp"
#include "runtime/model.hpp"
#include "statecharts/timing.hpp"

namespace tappet::statecharts {

using railway::Device;
using railway::RouteId;
using runtime::ObjectId;
using runtime::Term;
using runtime::VariableId;

/// A line end's admit lamp has the lines of a signal. The first six are pairs, and the first of each holds at rest.
enum class Line : std::uint8_t {
  clear,
  occupied,
  detected_normal,
  detected_reverse,
  red_lit,
  proceed_lit,
  road_lit,
  barriers_down,
  barriers_up,
  closure_in_time,
  // A train computer's cab.
  located,  ///< The odometry works. Without this, the others say nothing.
  standing,
  within_speed,
  no_train,
  faces_b,
  off_section,
  off_road,
  short_of,  ///< The train has not reached the last point from which it can stop at this marker or buffer stop.
  // The rest are outputs.
  drive_normal,
  drive_reverse,
  release_brake,
  authorise,  ///< The train may pass this marker, or come in at this line end.
  show_proceed,
  show_clear,        ///< Makes a proceed aspect clear instead of caution.
  show_preliminary,  ///< Or one of these two.
  show_diverging,
  show_off,   ///< Puts out the red lamp of a block signal.
  open_road,  ///< Without it, a level crossing closes.
};

[[nodiscard]] constexpr bool is_output(Line line) { return line >= Line::drive_normal; }

/// What a cab with no train reads.
[[nodiscard]] constexpr bool holds_at_rest(Line line) {
  return line >= Line::located && line <= Line::short_of && line != Line::faces_b;
}

/// While `when` is true, an output stands on evidence from these objects, and its lease must not outlast that.
struct Reliance {
  VariableId when{};
  std::vector<ObjectId> on;
};

struct FieldLine {
  Device device;
  Line line{};
  VariableId variable{};
  std::vector<Reliance> reliances;
  std::optional<railway::CabId> cab;  ///< The line is this cab's, and the device only what it speaks of, if anything.
};

enum class Verb : std::uint8_t {
  set,
  cancel,
  release,          ///< Asks for an emergency release.
  confirm_release,  ///< Starts its timer.
  throw_normal,
  throw_reverse,
  direct_to_a,  ///< Makes the segment that a section is in one-way, or two-way.
  direct_to_b,
  direct_both_ways,
  confirm_standing,  ///< Tells a restarted signal or line end that all trains stand.
  // A station's decisions on a line. The target is its home signal.
  send,
  receive,
  release_line,
  restore,  ///< Sends again on an occupied line, after both stations have forgotten its direction.
};

struct Order {
  Verb verb{};
  std::variant<RouteId, Device> target;
  auto operator<=>(const Order&) const = default;
};

/// The handshake by which one source gives one order: wait for `armed`, raise, wait for `acknowledged`, lower.
/// Only an object that has seen the line low obeys it, so a restarted one never obeys an old command.
struct CommandLine {
  VariableId raised{};
  Term armed;
  Term acknowledged;
  Term accepted;   ///< Valid while acknowledged.
  Term permitted;  ///< What acceptance needs, to explain a refusal.
  /// What to say of a refusal instead, where the model's rule for this order is not the usual one.
  std::string_view refusal;
};

/// An object with no cells, whose variables a desk writes.
struct Source {
  ObjectId object{};
  std::map<Order, CommandLine> commands;
  std::map<Device, VariableId> bars;  ///< Empty for the automatic traffic.
};

/// At most one of the first five holds; none while its owner is silent or restarting.
struct RouteIndications {
  Term idle;
  Term setting;
  Term proceed;
  Term stopped;    ///< The signal is back at stop, and the locks are kept.
  Term releasing;  ///< A train is in it, it was cancelled, or it is unlocking.
  Term settable;   ///< A request would be taken up now, if it is idle.
  Term feasible;   ///< A request that is being set can still succeed.
  Term proved;     ///< Everything that a proceed aspect needs.
  Term reachable;  ///< Nothing that it needs is silent or barred.
  /// Where only a train can take a route: the inputs that differ from rest while one stands at its entry.
  std::vector<VariableId> train_at_entry;
  ObjectId owner{};
  std::vector<ObjectId> needs;      ///< It cannot be set, or stay at proceed, if one of these is silent.
  std::vector<ObjectId> footprint;  ///< Those, and whatever else is read in working it.
  bool automatic = false;  ///< It clears by itself, takes no orders and holds no locks. It is only idle or at proceed.
  /// What someone who works every desk orders before asking for the route, unless `prepared` holds already.
  std::vector<Order> preparation;
  Term prepared = Term::always();
};

/// A term that does not apply to the kind of device never holds.
struct DeviceIndications {
  ObjectId object{};
  Term clear;
  Term occupied;
  Term open_to_a;  ///< Of a section in a segment that has a direction. Neither holds while that is unknown.
  Term open_to_b;
  Term normal;
  Term reverse;
  Term moving;
  Term at_stop;  ///< Proved: red lit, proceed dark.
  Term proceed;  ///< As the lamps read back.
  Term clear_aspect;
  std::vector<std::pair<railway::Aspect, Term>> further_aspects;  ///< Beyond stop, caution and clear.
  Term alarm;
  Term barred;
  // Of a level crossing. At most one holds, and none if it has failed.
  Term road_open;
  Term road_closing;
  Term road_closed;  ///< Proved, so that a train may be let over it.
  Term road_opening;
  Term overdue;  ///< Closed for too long.
};

enum class Role : std::uint8_t { entry, path, overlap, flank, held_at_stop, conflict, crossing };

[[nodiscard]] std::string_view name_of(Role role);

struct LockIndication {
  RouteId route{};
  Device device;
  Role role{};
  Term held;
};

/// One station's end of a line. At most one of the first four holds; none while it is silent.
struct DirectionIndications {
  Term sending;
  Term receiving;
  Term neutral;
  Term uncertain;                      ///< It has restarted, and has yet to learn the direction.
  std::map<Verb, Term> decisions;      ///< The one that waits for the other station's agreement.
  std::vector<ObjectId> line_objects;  ///< Both ends, the blocks and the control points.
};

struct Logic {
  runtime::Model model;
  Timing timing;
  Indexed<RouteId, railway::Route> routes;  ///< The working routes: the control table's, then those it omits.
  std::vector<FieldLine> field;
  /// If there are any, every train carries one, signals are unlit markers, and it is a computer that clears a route.
  Indexed<railway::CabId, ObjectId> computers;
  Source traffic;
  std::vector<Source> operators;
  Indexed<RouteId, RouteIndications> route_indications;
  std::map<Device, DeviceIndications> devices;
  std::vector<LockIndication> locks;
  std::map<railway::Direction, DirectionIndications> directions;  ///< By the end that would send.

  /// A marker has no lamp to fail, and only a computer supervises speed.
  [[nodiscard]] bool can_meet(railway::FieldFault fault) const;

  /// The objects that run on controllers come first, and the sources last.
  [[nodiscard]] std::size_t controlled_objects() const { return model.objects.size() - operators.size() - 1; }
};

struct WiringOptions {
  Timing timing;
  std::size_t operators = 1;  ///< One for each monitor.
};

}  // namespace tappet::statecharts
