#pragma once

// The signal-box model while it is being wired: every variable that one object may read of another.

#include <map>

#include "statecharts/equipment.hpp"
#include "statecharts/signal_box/charts.hpp"
#include "statecharts/signal_box/network.hpp"

namespace tappet::statecharts::signal_box {

using runtime::Instance;

struct PointParts : PointMachine {
  Condition movable;  ///< No train is on it or its partners, and no pass relies on how it lies.
  std::map<RouteId, railway::Position> wanted_by;
  // Its answers to the box, for each of those routes.
  std::map<RouteId, Condition> lined;
  std::map<RouteId, Condition> locked;
};

struct SignalParts : Lamps {
  Condition secure;  ///< No train can pass it any more.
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

struct Plant : Groundwork {
  Plant(const railway::Station& wired, const WiringOptions& options)
      : Groundwork(wired, options), network(network_of(layout, logic.routes)) {}

  [[nodiscard]] ObjectId box_of(RouteId route) const { return boxes[network.links[route].box].object; }
  template <class Sections>
  Condition vacant(const Sections& sections) {
    return all(sections, [&](SectionId section) { return circuits[section].vacant; });
  }

  Network network;
  Indexed<SectionId, Instance<geographic::TrackCircuitChart>> circuits;
  Indexed<railway::PointId, PointParts> points;
  std::map<Device, SignalParts> signals;
  Indexed<BoxId, BoxParts> boxes;
  Indexed<RouteId, LinkParts> links;
  Indexed<ResourceId, Instance<PermitChart>> permits;
  Indexed<ResourceId, Condition> outstanding;  ///< The resource reads clear, but has not been handed back.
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

/// The route has yet to give up its resource, though its pass is in.
[[nodiscard]] Condition awaits_permit(Plant& plant, RouteId route);

// nodes.cpp
void wire_nodes(Plant& plant);

}  // namespace tappet::statecharts::signal_box
