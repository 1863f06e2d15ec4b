#pragma once

// The layout as the switch boxes divide it.
//
// A section with a point, diamond or level crossing is the critical area of a box. The plain track between two
// boxes is a segment. Where a marker or an end of the network bounds a segment and there is no critical area, a box
// with none stands. Areas and segments are the zones, and one train at a time may be in each.

#include <array>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "railway/simple_network.hpp"

namespace tappet::statecharts::switch_box {

using railway::Destination;
using railway::RouteId;

enum class BoxId : std::uint32_t {};
enum class ZoneId : std::uint32_t {};
enum class HoldingId : std::uint32_t {};

template <class T>
struct EachWay {
  std::array<T, 2> items{};
  T& operator[](Destination destination) { return items[index_of(destination)]; }
  const T& operator[](Destination destination) const { return items[index_of(destination)]; }
};

struct Box {
  std::string id;
  std::optional<HoldingId> lock;  ///< None at an end of the network.
};

struct Zone {
  std::string name;                          ///< "segment T3", or "the area of box P1".
  std::vector<railway::SectionId> sections;  ///< From A to B.
  bool critical = false;
  std::vector<railway::PointId> points;
  std::vector<railway::CrossingId> crossings;
  EachWay<BoxId> box;          ///< At the end that is nearer to each destination. An area's is its own.
  EachWay<HoldingId> holding;  ///< What that box grants: a segment's reservation, or an area's lock.
  EachWay<std::vector<ZoneId>> next;
  EachWay<bool> worked;  ///< Some leg runs over it, or starts from it, that way.

  /// It reads the zone's sensors, and keeps its bars.
  [[nodiscard]] BoxId keeper() const { return box[Destination::a]; }
};

/// What a box grants to one train at a time: the paper's RES for a segment, or its LOCKED_BY.
struct Holding {
  BoxId box{};
  std::string name;            ///< "reservation T3" or "lock".
  std::string words;           ///< "the reservation of T3 at box P1"
  std::optional<ZoneId> zone;  ///< None for the lock of a box between two segments,
  EachWay<ZoneId> between;     ///< which are these.
};

struct PointOnPath {
  railway::PointSetting setting;
  bool facing = false;
};

struct Stride {
  ZoneId zone{};
  std::vector<PointOnPath> points;  ///< In running order.
};

/// A way on which a train meets no marker until the exit.
struct Stretch {
  Destination towards{};
  std::vector<Stride> strides;
  railway::Limit exit;
};

/// The stretch that a route stands for.
struct Leg : Stretch {
  railway::Limit entry;
  BoxId box{};                  ///< At the entry. It takes the orders for the leg.
  std::optional<ZoneId> berth;  ///< In rear of the entry; none at a line end.
};

struct Network {
  Indexed<BoxId, Box> boxes;
  Indexed<ZoneId, Zone> zones;
  Indexed<HoldingId, Holding> holdings;
  Indexed<RouteId, Leg> legs;
  /// The legs, and each segment that ends at a marker: all the ways on which a train can find itself.
  std::vector<Stretch> stretches;
  Indexed<railway::SectionId, ZoneId> zone_of;
  std::map<railway::Limit, BoxId> box_at;  ///< For each signal, line end and buffer stop.

  /// What a train must hold to come into the zone, besides what it holds while it is in it.
  [[nodiscard]] std::vector<HoldingId> gate(ZoneId zone, Destination towards) const;
  /// The gate of each zone, and the holding at its far end, in running order.
  [[nodiscard]] std::vector<HoldingId> holdings_on(const Stretch& stretch) const;
  /// Those, after the one for the zone that the train starts from.
  [[nodiscard]] std::vector<HoldingId> holdings_for(const Leg& leg) const;
  [[nodiscard]] bool share_a_zone(RouteId one, RouteId other) const;
};

/// Or every reason why switch boxes cannot work the station.
[[nodiscard]] std::variant<Network, std::vector<railway::Finding>> divide(
    const railway::Layout& layout, const Indexed<RouteId, railway::Route>& routes);

}  // namespace tappet::statecharts::switch_box
