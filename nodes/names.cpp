#include "nodes/names.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace tappet::nodes {

using railway::Device;

std::vector<Device> devices_of(const railway::Layout& layout) {
  std::vector<Device> devices;
  for (const auto section : layout.sections.ids()) devices.emplace_back(section);
  for (const auto point : layout.points.ids()) devices.emplace_back(point);
  for (const auto signal : layout.signals.ids()) devices.emplace_back(signal);
  for (const auto crossing : layout.crossings.ids()) devices.emplace_back(crossing);
  for (const auto place : layout.places.ids()) {
    const railway::PlaceKind kind = layout.places[place].kind;
    if (kind == railway::PlaceKind::line_end || kind == railway::PlaceKind::buffer_stop) devices.emplace_back(place);
  }
  return devices;
}

Device device_named(const railway::Layout& layout, const std::string& id, const Origin& origin) {
  std::vector<std::string_view> ids;
  for (const Device device : devices_of(layout)) {
    if (device_element(layout, device).id == id) return device;
    ids.emplace_back(device_element(layout, device).id);
  }
  throw InputError(origin,
                   fmt::format("the station has no section, point, signal{} or line end {}{}",
                               layout.crossings.empty() ? "" : ", level crossing", in_quotes(id), suggestion(id, ids)));
}

railway::PointId point_named(const railway::Layout& layout, const std::string& id, const Origin& origin) {
  const Device device = device_named(layout, id, origin);
  if (const auto* point = std::get_if<railway::PointId>(&device)) return *point;
  throw InputError(origin, id + " is not a point");
}

Device barrable_named(const railway::Layout& layout, const statecharts::Logic& logic, const std::string& id,
                      const Origin& origin) {
  const Device device = device_named(layout, id, origin);
  if (logic.operators.front().bars.contains(device)) return device;
  throw InputError(origin, "only a section, point, signal or level crossing can be barred");
}

railway::Limit limit_named(const railway::Layout& layout, const std::string& id, const Origin& origin) {
  const Device device = device_named(layout, id, origin);
  if (const auto* place = std::get_if<railway::PlaceId>(&device)) return *place;
  const auto* signal = std::get_if<railway::SignalId>(&device);
  if (signal != nullptr && layout.signals[*signal].kind == railway::SignalKind::main) return *signal;
  throw InputError(origin, id + " is not a main signal, line end or buffer stop");
}

std::optional<railway::RouteId> find_route(const statecharts::Logic& logic, const std::string& id) {
  for (const railway::RouteId route : logic.routes.ids()) {
    if (logic.routes[route].id == id) return route;
  }
  return std::nullopt;
}

railway::RouteId route_named(const statecharts::Logic& logic, const std::string& id, const Origin& origin) {
  if (const auto route = find_route(logic, id)) return *route;
  std::vector<std::string_view> ids;
  for (const railway::Route& route : logic.routes) ids.emplace_back(route.id);
  const std::string near = suggestion(id, ids);
  throw InputError(origin, fmt::format("the station has no route {}{}", in_quotes(id),
                                       near.empty() ? "; `tappet table` lists them" : near));
}

}  // namespace tappet::nodes
