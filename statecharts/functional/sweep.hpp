#pragma once

// The functional model while it is being wired. One round is one sweep of the control loop, and the cells run in the
// order of the functions declared at the end of this file: update the image, take requests, decide, set the equipment.

#include <map>

#include "railway/walk.hpp"
#include "statecharts/boundary.hpp"
#include "statecharts/functional/charts.hpp"
#include "statecharts/functional/holdings.hpp"

namespace tappet::statecharts::functional {

using runtime::Instance;

enum class Protocol : std::uint8_t { usual, strict };

struct SectionImage {
  Condition clear;
  Condition occupied;
  Condition vacant;    ///< Clear for the release delay.
  Condition stood_in;  ///< Occupied for so long that the train has stopped.
  Duration running_time{};
  bool plain = true;  ///< Without a point or a diamond.
};

struct PointRecord {
  Instance<PointImageChart> image;
  Instance<MotorChart> motor;
  Condition may_move;
  std::vector<std::pair<RouteId, Holding>> holders;

  [[nodiscard]] Condition lies(railway::Position position) const {
    return position == railway::Position::normal ? image.normal : image.reverse;
  }
};

/// A level crossing.
struct RoadRecord {
  Instance<RoadOrderChart> order;
  Instance<ProvingChart> closure;
  Instance<ProvingChart> opening;
  Condition sound;  ///< It has not failed, and is not overdue.
  std::vector<std::pair<RouteId, Stage>> holders;
};

/// A signal, or a line end or buffer stop at which a route begins.
struct SignalRecord {
  Instance<SignalSettingChart> setting;
  bool has_lamps = true;
  Condition green_seen;
  Condition red;         ///< Proved at stop.
  Condition closed_off;  ///< No train can pass it.
  Condition outwaited;   ///< At stop for the release time.
  Condition all_stand;   ///< The operator's word that all trains stand.
  std::vector<RouteId> routes;
};

struct RouteRecord {
  Instance<ReservationChart> state;
  std::vector<Instance<TenureChart>> path;
  std::map<Stage, Instance<LatchChart>> beyond;  ///< The stages after the path.

  [[nodiscard]] Condition holds(Stage stage) const {
    return index_of(stage) < path.size() ? path[index_of(stage)].held : beyond.at(stage).held;
  }
  /// Not the negation of holds(): in the first sweep after a restart, a chart that has yet to run shows neither.
  [[nodiscard]] Condition given_up(Stage stage) const {
    return index_of(stage) < path.size() ? path[index_of(stage)].free : beyond.at(stage).free;
  }
};

struct Request {
  Condition made;  ///< Holds for one sweep.
  Condition answering;
};

/// Collects the contacts of one rung.
using Contacts = std::vector<Condition>;

struct Sweep {
  const railway::Station& station;
  const railway::Layout& layout;
  Logic& logic;
  Protocol protocol;
  Indexed<RouteId, Row> table;
  runtime::Wiring wiring;
  ObjectId centre{};
  railway::MainSignals main_signals{layout};

  Indexed<railway::SectionId, SectionImage> sections;
  Indexed<railway::PointId, PointRecord> points;
  Indexed<railway::CrossingId, RoadRecord> roads;
  std::map<Device, SignalRecord> signals;
  std::map<Device, Condition> unbarred;
  std::map<Order, Request> requests;
  Indexed<RouteId, RouteRecord> routes;

  [[nodiscard]] std::string words(Device device) const { return words_for(layout, device); }

  /// A variable named "SUBJECT: PART", which means "SUBJECT PREDICATE".
  Condition relay(const std::string& subject, const std::string& part, const std::string& predicate, Condition value) {
    return wiring.wire(centre, subject + ": " + part, subject + " " + predicate, value);
  }
  Condition timer(const std::string& subject, const std::string& part, const std::string& predicate, Condition running,
                  Duration delay) {
    return wiring.timer(centre, subject + ": " + part, subject + " " + predicate, running,
                        logic.timing.rounds_in(delay));
  }
};

void declare_roads(Sweep& sweep);

void update_image(Sweep& sweep);
void read_roads(Sweep& sweep);
void take_requests(Sweep& sweep);
void decide(Sweep& sweep);
void set_signals(Sweep& sweep);
void set_points(Sweep& sweep);
void set_roads(Sweep& sweep);

/// Answers a request by its guard. The result holds in the sweep in which the request is made and accepted.
Condition answer(Sweep& sweep, const Order& order, Condition guard);

}  // namespace tappet::statecharts::functional
