#pragma once

// A station as a network of resources and boxes.
//
// A resource is the plain track in rear of a signal or an end, which holds one train. The points between resources are
// a junction. Routes that share a signal, a section or a point, or that conflict, have one box. So a box with one way
// in and one out is a one-to-one link, and any other is a join, a split, or a join that feeds a split.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "railway/yard/device.hpp"

namespace tappet::statecharts::signal_box {

using railway::RouteId;
using railway::SectionId;

enum class BoxId : std::uint32_t {};
enum class ResourceId : std::uint32_t {};

struct Resource {
  std::string name;                 ///< That of its last section.
  railway::Limit end;               ///< Where a train waits to leave it.
  std::vector<SectionId> sections;  ///< In running order.
  std::vector<RouteId> ways_in;
  std::vector<RouteId> ways_out;
  BoxId box{};  ///< Which controls access to it.
};

/// A route: through its part of the junction, and then along a resource.
struct Link {
  BoxId box{};
  std::vector<SectionId> junction;
  ResourceId resource{};
};

struct Box {
  std::vector<RouteId> routes;  ///< In the order of the table, which is also who wins when two ask in one round.
  std::set<SectionId> junction;
};

struct Network {
  Indexed<BoxId, Box> boxes;
  Indexed<ResourceId, Resource> resources;
  Indexed<RouteId, Link> links;
};

/// Of the working routes of a station to which there is no objection.
[[nodiscard]] Network network_of(const railway::Layout& layout, const Indexed<RouteId, railway::Route>& routes);

/// The sections at the end of the route that have no point or diamond.
[[nodiscard]] std::vector<SectionId> resource_sections(const railway::Layout& layout, const railway::Route& route);

}  // namespace tappet::statecharts::signal_box
