#include "statecharts/signal_box/network.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "railway/path.hpp"

namespace tappet::statecharts::signal_box {
namespace {

using railway::Device;
using Routes = Indexed<RouteId, railway::Route>;

bool has_junction(const railway::Layout& layout, SectionId section) {
  return std::ranges::any_of(layout.sections[section].tracks, [&](railway::TrackId track) {
    return std::ranges::any_of(layout.tracks[track].ends, [&](railway::PlaceId end) {
      const railway::PlaceKind kind = layout.places[end].kind;
      return kind == railway::PlaceKind::point || kind == railway::PlaceKind::diamond;
    });
  });
}

std::vector<Device> devices_claimed(const railway::Route& route) {
  std::vector<Device> devices{device_of(route.entry)};
  devices.insert(devices.end(), route.sections.begin(), route.sections.end());
  devices.insert(devices.end(), route.held_signals.begin(), route.held_signals.end());
  for (const railway::PointSetting setting : listed_points(route)) devices.emplace_back(setting.point);
  return devices;
}

/// For each route, those that must have the same box.
Indexed<RouteId, std::vector<RouteId>> partners_of(const Routes& routes) {
  Indexed<RouteId, std::vector<RouteId>> partners(routes.size());
  const auto tie = [&](RouteId one, RouteId other) {
    partners[one].push_back(other);
    partners[other].push_back(one);
  };
  std::map<Device, RouteId> first_claimant;
  for (const RouteId id : routes.ids()) {
    for (const Device device : devices_claimed(routes[id]))
      tie(id, first_claimant.try_emplace(device, id).first->second);
    for (const RouteId other : routes[id].conflicts) tie(id, other);
  }
  return partners;
}

void find_boxes(const Routes& routes, Network& network) {
  const auto partners = partners_of(routes);
  Indexed<RouteId, bool> met(routes.size(), false);
  for (const RouteId first : routes.ids()) {
    if (met[first]) continue;
    const BoxId box = network.boxes.add({});
    std::vector<RouteId>& members = network.boxes[box].routes;
    for (std::vector open{first}; !open.empty();) {
      const RouteId route = open.back();
      open.pop_back();
      if (met[route]) continue;
      met[route] = true;
      members.push_back(route);
      network.links[route].box = box;
      open.insert(open.end(), partners[route].begin(), partners[route].end());
    }
    std::ranges::sort(members);
  }
}

}  // namespace

std::vector<SectionId> resource_sections(const railway::Layout& layout, const railway::Route& route) {
  const auto last_junction = std::find_if(route.sections.rbegin(), route.sections.rend(),
                                          [&](SectionId section) { return has_junction(layout, section); });
  return {last_junction.base(), route.sections.end()};
}

Network network_of(const railway::Layout& layout, const Routes& routes) {
  Network network{.links = Indexed<RouteId, Link>(routes.size())};
  find_boxes(routes, network);

  std::map<railway::Limit, ResourceId> ending_at;
  for (const RouteId id : routes.ids()) {
    const railway::Route& route = routes[id];
    const std::vector<SectionId> sections = resource_sections(layout, route);
    ensure(!sections.empty(), "each route ends in a resource");
    Link& link = network.links[id];
    if (!ending_at.contains(route.exit)) {
      ending_at[route.exit] =
          network.resources.add({layout.sections[sections.back()].id, route.exit, sections, {}, {}, link.box});
    }
    link.resource = ending_at.at(route.exit);
    link.junction.assign(route.sections.begin(), route.sections.end() - std::ssize(sections));
    network.resources[link.resource].ways_in.push_back(id);
    network.boxes[link.box].junction.insert(link.junction.begin(), link.junction.end());
  }
  for (const RouteId id : routes.ids()) {
    const auto behind = ending_at.find(routes[id].entry);
    if (behind != ending_at.end()) network.resources[behind->second].ways_out.push_back(id);
  }
  return network;
}

}  // namespace tappet::statecharts::signal_box
