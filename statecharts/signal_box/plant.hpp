#pragma once

// The signal-box model while it is being wired: every variable that one object may read of another.

#include <map>

#include "statecharts/commands.hpp"
#include "statecharts/geographic/charts.hpp"
#include "statecharts/signal_box/charts.hpp"
#include "statecharts/signal_box/network.hpp"

namespace tappet::statecharts::signal_box {

using runtime::Instance;

struct PointParts {
  Instance<geographic::PointChart> machine;
  Condition movable;   ///< No train is on it or its partners, and no pass relies on how it lies.
  Condition operable;  ///< It has not just failed or lost detection.
  std::map<RouteId, railway::Position> wanted_by;
  // Its answers to the box, for each of those routes.
  std::map<RouteId, Condition> lined;
  std::map<RouteId, Condition> locked;

  [[nodiscard]] Condition lies(railway::Position position) const {
    return position == railway::Position::normal ? machine.normal : machine.reverse;
  }
};

/// A signal, or a line end at which a route begins.
struct SignalParts {
  Instance<geographic::LampChart> lamp;
  Condition proceed_lit;
  Condition at_stop;
  Condition secure;  ///< No train can pass it any more.
  std::vector<RouteId> routes;
  std::vector<SectionId> approach;
};

struct BoxParts {
  ObjectId object{};
  Condition at_rest;  ///< No pass is out, and the junction is vacant.
};

struct LinkParts {
  Instance<NodeChart> node;
  Instance<PassChart> pass;
  Condition grantable;
};

struct Plant {
  Plant(const railway::Station& wired_station, Logic& wired_logic)
      : station(wired_station),
        layout(station.layout),
        settings(station.settings),
        logic(wired_logic),
        network(network_of(layout, logic.routes)) {}

  [[nodiscard]] ObjectId object_of(Device device) const { return logic.devices.at(device).object; }
  [[nodiscard]] ObjectId box_of(RouteId route) const { return boxes[network.links[route].box].object; }
  [[nodiscard]] std::string words(Device device) const { return words_for(layout, device); }
  Condition sense(Device device, Line line) {
    return add_field_input(wiring, logic, layout, object_of(device), device, line);
  }
  Condition hear(ObjectId object, const Order& order, Condition permitted) {
    return statecharts::hear(wiring, logic, layout, object, order, permitted);
  }
  Condition timer(ObjectId object, const std::string& name, const std::string& meaning, Condition running,
                  Duration delay) {
    return wiring.timer(object, name, meaning, running, logic.timing.rounds_in(delay));
  }

  /// "All of" and "any of" over a range, with a condition for each item.
  template <class Items, class Each>
  Condition all(const Items& items, const Each& each) {
    std::vector<Condition> conditions;
    conditions.reserve(std::size(items));
    for (const auto& item : items) conditions.push_back(each(item));
    return wiring.all_of(conditions);
  }
  template <class Items, class Each>
  Condition any(const Items& items, const Each& each) {
    return !all(items, [&](const auto& item) { return !each(item); });
  }
  template <class Sections>
  Condition vacant(const Sections& sections) {
    return all(sections, [&](SectionId section) { return circuits[section].vacant; });
  }

  const railway::Station& station;
  const railway::Layout& layout;
  const railway::Settings& settings;
  Logic& logic;
  Network network;
  runtime::Wiring wiring;

  Indexed<SectionId, Instance<geographic::TrackCircuitChart>> circuits;
  Indexed<railway::PointId, PointParts> points;
  std::map<Device, SignalParts> signals;
  std::map<Device, Condition> in_use;  ///< Not barred.
  Indexed<BoxId, BoxParts> boxes;
  Indexed<RouteId, LinkParts> links;
  Indexed<ResourceId, Instance<PermitChart>> permits;
};

// trackwork.cpp
void wire_sections(Plant& plant);
void declare_points(Plant& plant);
void wire_points(Plant& plant);

// signals.cpp
void declare_signals(Plant& plant);
void wire_approaches(Plant& plant);
void wire_lamps(Plant& plant);

// boxes.cpp
void declare_boxes(Plant& plant);
void wire_boxes(Plant& plant);
/// Nothing that the route runs over is barred.
[[nodiscard]] Condition unbarred(Plant& plant, RouteId route);

// nodes.cpp
void wire_nodes(Plant& plant);

}  // namespace tappet::statecharts::signal_box
