#include <cmath>
#include <numbers>
#include <set>

#include "nodes/monitor/indications.hpp"
#include "nodes/monitor/json.hpp"
#include "nodes/monitor/web/views.hpp"
#include "nodes/names.hpp"
#include "railway/block_line.hpp"
#include "railway/routes.hpp"
#include "railway/schematic/schematic.hpp"
#include "railway/simple_network.hpp"
#include "railway/walk.hpp"
#include "runtime/transition_table.hpp"

namespace tappet::nodes::monitor {
namespace {

using railway::Device;
using railway::Layout;

Json pair_of(railway::Coordinates at) { return {std::round(at.x * 10) / 10, std::round(at.y * 10) / 10}; }

Json legs_of(const railway::Place& place) {
  Json legs = Json::array();
  for (const auto& leg : place.legs)
    legs.push_back(leg ? Json{{"track", index_of(leg->track)}, {"end", index_of(leg->towards)}} : Json());
  return legs;
}

Json tracks_of(const Layout& layout, const railway::Schematic& schematic) {
  Json tracks = Json::array();
  for (const railway::TrackId id : layout.tracks.ids()) {
    const railway::Track& track = layout.tracks[id];
    Json line = Json::array();
    for (const railway::Coordinates corner : schematic.tracks[id]) line.push_back(pair_of(corner));
    Json gaps = Json::array();
    for (const railway::PlaceId end : track.ends) {
      gaps.push_back(std::ranges::any_of(layout.places[end].legs, [&](const auto& leg) {
        return leg && layout.tracks[leg->track].section != track.section;
      }));
    }
    tracks.push_back({{"line", line},
                      {"section", track.section ? Json(layout.sections[*track.section].id) : Json()},
                      {"joints", gaps}});
  }
  return tracks;
}

Json device_of(const Installation& installation, const railway::Schematic& schematic, Device device) {
  const Layout& layout = installation.station.layout;
  const railway::Element& element = device_element(layout, device);
  Json json{{"id", element.id}, {"name", element.name}, {"kind", kind_word(layout, device)}};
  if (const auto shown = installation.logic.devices.find(device); shown != installation.logic.devices.end()) {
    json["object"] = installation.logic.model.objects[shown->second.object].id;
    json["node"] = installation.schedule.slots[installation.node_of(shown->second.object)].name;
  }

  if (const auto* signal = std::get_if<railway::SignalId>(&device)) {
    json["at"] = pair_of(schematic.signals[*signal].centre);
    json["angle"] = schematic.signals[*signal].angle;
    if (layout.signals[*signal].automatic) json["automatic"] = true;
  } else if (const auto* crossing = std::get_if<railway::CrossingId>(&device)) {
    const railway::LevelCrossing& road = layout.crossings[*crossing];
    json["at"] = pair_of(schematic.places[road.places.front()]);
    json["barriers"] = road.barriers;
    for (const railway::PlaceId place : road.places) json["crosses"].push_back(legs_of(layout.places[place]).front());
  } else if (!std::holds_alternative<railway::SectionId>(device)) {
    const auto* point = std::get_if<railway::PointId>(&device);
    const railway::PlaceId place = point != nullptr ? layout.points[*point].place : std::get<railway::PlaceId>(device);
    json["at"] = pair_of(schematic.places[place]);
    json["legs"] = legs_of(layout.places[place]);
  }
  return json;
}

/// An object that routes need but that works no device is a box. It is drawn across the track from where the first of
/// those routes begins.
void add_boxes(const Installation& installation, const railway::Schematic& schematic, Json& devices) {
  constexpr double offset = 30;
  const statecharts::Logic& logic = installation.logic;
  const Layout& layout = installation.station.layout;
  std::set<ObjectId> drawn;
  for (const auto& [device, shown] : logic.devices) drawn.insert(shown.object);
  for (const railway::RouteId route : logic.routes.ids()) {
    for (const ObjectId object : logic.route_indications[route].needs) {
      if (!drawn.insert(object).second) continue;
      const railway::Limit entry = logic.routes[route].entry;
      const auto* signal = std::get_if<railway::SignalId>(&entry);
      const railway::Coordinates foot =
          schematic.places[signal != nullptr ? place_ahead(layout, layout.signals[*signal].heading)
                                             : std::get<railway::PlaceId>(entry)];
      const double angle = signal != nullptr ? schematic.signals[*signal].angle * std::numbers::pi / 180 : 0;
      const std::string& id = logic.model.objects[object].id;
      devices.push_back({{"id", id},
                         {"name", ""},
                         {"kind", "box"},
                         {"object", id},
                         {"node", installation.schedule.slots[installation.node_of(object)].name},
                         {"at", pair_of({foot.x - (offset * std::sin(angle)), foot.y + (offset * std::cos(angle))})}});
    }
  }
}

Json route_of(const Layout& layout, const railway::Route& route) {
  Json tracks = Json::array();
  for (const railway::Heading heading : trace(layout, route).value_or(std::vector<railway::Heading>{}))
    tracks.push_back(index_of(heading.track));
  Json sections = Json::array();
  for (const railway::SectionId section : route.sections) sections.push_back(layout.sections[section].id);
  return {{"id", route.id},
          {"name", route.name},
          {"entry", element_of(layout, route.entry).id},
          {"exit", element_of(layout, route.exit).id},
          {"sections", sections},
          {"tracks", tracks}};
}

Json block_lines_of(const Layout& layout) {
  Json lines = Json::array();
  for (const railway::BlockLineId id : layout.lines.ids()) {
    const railway::BlockLine& line = layout.lines[id];
    Json blocks = Json::array();
    for (const railway::SectionId block : line.blocks) blocks.push_back(layout.sections[block].id);
    Json tracks = Json::array();
    for (const railway::Heading heading : tracks_along(layout, {id, railway::End::first}))
      tracks.push_back({{"track", index_of(heading.track)}, {"end", index_of(heading.towards)}});
    lines.push_back({{"id", line.id},
                     {"name", line.name},
                     {"homes", Json::array({layout.signals[line.homes[0]].id, layout.signals[line.homes[1]].id})},
                     {"blocks", blocks},
                     {"tracks", tracks}});
  }
  return lines;
}

/// Null for a model whose trains carry no computers.
Json fleet_of(const Installation& installation) {
  if (installation.logic.computers.empty()) return {};
  Json computers = Json::array();
  for (const ObjectId object : installation.logic.computers) {
    computers.push_back({{"id", installation.logic.model.objects[object].id},
                         {"node", installation.schedule.slots[installation.node_of(object)].name}});
  }
  return {{"computers", computers},
          {"destinations", std::get<railway::Orientation>(orient(installation.station.layout)).names}};
}

Json powers_of(const Powers& powers) {
  Json faults = Json::array();
  for (const FaultChoice& fault : powers.faults)
    faults.push_back({{"kind", fault.kind}, {"group", fault.group}, {"targets", fault.targets}});
  return {{"commands", powers.commands},
          {"sandbox", powers.sandbox},
          {"faults", faults},
          {"recorded", powers.recorded_moments ? Json(*powers.recorded_moments) : Json()}};
}

}  // namespace

std::string station_json(const Installation& installation, const Powers& powers) {
  const Layout& layout = installation.station.layout;
  const railway::Schematic schematic = railway::draw(layout);
  Json devices = Json::array();
  for (const Device device : devices_of(layout)) devices.push_back(device_of(installation, schematic, device));
  add_boxes(installation, schematic, devices);
  Json routes = Json::array();
  for (const railway::Route& route : installation.logic.routes) routes.push_back(route_of(layout, route));
  Json labels = Json::array();
  for (const railway::Label& label : schematic.labels) {
    labels.push_back({{"device", device_element(layout, label.device).id},
                      {"text", label.text},
                      {"at", pair_of(label.centre)},
                      {"leader", label.far ? pair_of(label.anchor) : Json()}});
  }
  return text_of({{"version", 1},
                  {"name", installation.station.name},
                  {"model", installation.options.model},
                  {"round", in_seconds(installation.schedule.round)},
                  {"hold", installation.schedule.hold},
                  {"speed", installation.options.speed},
                  {"emergency_release", in_seconds(installation.station.settings.emergency_release)},
                  {"powers", powers_of(powers)},
                  {"fleet", fleet_of(installation)},
                  {"size", pair_of({schematic.width, schematic.height})},
                  {"tracks", tracks_of(layout, schematic)},
                  {"devices", devices},
                  {"lines", block_lines_of(layout)},
                  {"labels", labels},
                  {"routes", routes}});
}

std::string chart_json(const runtime::Chart& chart) {
  const runtime::TransitionTable table = extract_table(chart);
  Json configurations = Json::array();
  for (std::size_t from = 0; from < table.configurations.size(); ++from) {
    Json states = Json::array();
    for (const std::size_t state : nesting_of(table, from)) states.push_back(chart.states[state]);
    Json transitions = Json::array();
    for (const runtime::Transition& transition : ranked_transitions(table, from))
      transitions.push_back({{"to", name_of(table, transition.to)}, {"guard", describe(chart, transition.guard)}});
    configurations.push_back({{"states", states}, {"transitions", transitions}});
  }
  return text_of({{"name", chart.name}, {"states", chart.states}, {"configurations", configurations}});
}

}  // namespace tappet::nodes::monitor
