#include <cmath>

#include "nodes/line_state.hpp"
#include "nodes/monitor/indications.hpp"
#include "nodes/monitor/json.hpp"
#include "nodes/monitor/web/views.hpp"
#include "nodes/segments.hpp"
#include "railway/block_line.hpp"

namespace tappet::nodes::monitor {
namespace {

using runtime::Picture;

constexpr std::size_t most_reasons = 12;

Json devices_of(const Installation& installation, const Picture& picture) {
  const statecharts::Logic& logic = installation.logic;
  std::map<railway::Device, Json> locks;
  for (const statecharts::LockIndication& lock : logic.locks) {
    if (picture.holds(lock.held))
      locks[lock.device].push_back({{"route", logic.routes[lock.route].id}, {"role", name_of(lock.role)}});
  }
  Json devices = Json::array();
  for (const auto& [device, shown] : logic.devices) {
    Json json{{"id", device_element(installation.station.layout, device).id},
              {"state", state_word(device, shown, picture)}};
    if (const auto aspect = aspect_shown(shown, picture); aspect && !shown.further_aspects.empty())
      json["aspect"] = code_of(*aspect);
    if (picture.silent(shown.object)) json["silent"] = true;
    if (const auto direction = direction_of(shown, picture)) json["direction"] = *direction;
    if (picture.holds(shown.barred)) json["barred"] = true;
    if (picture.holds(shown.alarm)) json["alarm"] = true;
    if (const auto held = locks.find(device); held != locks.end()) json["locks"] = std::move(held->second);
    devices.push_back(std::move(json));
  }
  return devices;
}

Json line_states_of(const Installation& installation, const Picture& picture) {
  const railway::Layout& layout = installation.station.layout;
  Json lines = Json::array();
  for (const railway::BlockLineId line : layout.lines.ids()) {
    const auto home = [&](railway::End end) { return layout.signals[home_of(layout, {line, end})].id; };
    Json ends = Json::array();
    for (const railway::End end : {railway::End::first, railway::End::second}) {
      const statecharts::DirectionIndications& shown = installation.logic.directions.at({line, end});
      ends.push_back({{"home", home(end)}, {"state", nodes::state_word(shown, picture)}, {"decision", nullptr}});
      for (const auto& [verb, wanted] : shown.decisions) {
        if (picture.holds(wanted)) ends.back()["decision"] = decision_word(verb);
      }
    }
    const LineState state = state_of(installation.logic, line, picture);
    const char* unset = state.known ? "neutral" : "unknown";
    lines.push_back({{"id", layout.lines[line].id},
                     {"state", state.from ? "set" : unset},
                     {"from", state.from ? Json(home(*state.from)) : Json()},
                     {"ends", ends}});
  }
  return lines;
}

/// As the lines of each one's cab show it.
Json computers_of(const Installation& installation, const Picture& picture) {
  const statecharts::Logic& logic = installation.logic;
  Json computers = Json::array();
  for (const railway::CabId cab : logic.computers.ids()) {
    Json json{{"id", logic.model.objects[logic.computers[cab]].id},
              {"state", picture.silent(logic.computers[cab]) ? "unknown" : "braked"},
              {"sections", Json::array()},
              {"authority", Json::array()}};
    bool spare = false;
    for (const statecharts::FieldLine& line : logic.field) {
      if (line.cab != cab || json["state"] == "unknown") continue;
      const bool on = picture.value(line.variable);
      const auto id = [&] { return device_element(installation.station.layout, line.device).id; };
      spare = spare || (line.line == statecharts::Line::no_train && on);
      if (line.line == statecharts::Line::release_brake && on) json["state"] = "running";
      if (line.line == statecharts::Line::off_section && !on) json["sections"].push_back(id());
      if (line.line == statecharts::Line::authorise && on) json["authority"].push_back(id());
    }
    if (spare) json["state"] = "spare";
    computers.push_back(std::move(json));
  }
  return computers;
}

Json trains_of(const Moment& moment) {
  Json trains = Json::array();
  for (const TrainMark& train : moment.trains) {
    trains.push_back({{"id", index_of(train.id)},
                      {"track", index_of(train.front.track)},
                      {"towards", index_of(train.front.towards)},
                      {"along", std::round(double{train.along} * 1000) / 1000},
                      {"speed", std::round(double{train.speed} * 10) / 10},
                      {"wrecked", train.wrecked}});
  }
  return trains;
}

Json stamp_of(const Moment& moment) {
  return {
      {"index", moment.index}, {"round", static_cast<std::int64_t>(moment.round)}, {"time", in_seconds(moment.time)}};
}

Json rejections_of(const bus::Rejections& rejections) {
  Json causes = Json::object();
  for (const bus::Cause cause : IdRange<bus::Cause>(bus::cause_count)) {
    if (rejections[cause] > 0) causes[std::string(to_string(cause))] = rejections[cause];
  }
  return causes;
}

/// A machine's variables are named "NAME.STATE".
std::string machine_name(const runtime::Model& model, const runtime::Cell& cell) {
  const std::string& first = model.variables[cell.outputs.front()].name;
  return first.substr(0, first.rfind('.'));
}

Json machine_of(const runtime::Model& model, const Picture& picture, const runtime::Cell& cell) {
  Json active = Json::array();
  for (std::size_t state = 0; state < cell.outputs.size(); ++state) {
    if (picture.value(cell.outputs[state])) active.push_back(cell.chart->states[state]);
  }
  Json inputs = Json::array();
  for (std::size_t input = 0; input < cell.inputs.size(); ++input) {
    std::vector<std::string> reasons = picture.why_not(cell.inputs[input]);
    const std::size_t all = reasons.size();
    reasons.resize(std::min(all, most_reasons));
    inputs.push_back({{"name", cell.chart->inputs[input]},
                      {"holds", picture.holds(cell.inputs[input])},
                      {"reasons", reasons},
                      {"more_reasons", all - reasons.size()}});
  }
  return {{"name", machine_name(model, cell)}, {"chart", cell.chart->name}, {"active", active}, {"inputs", inputs}};
}

}  // namespace

std::string state_json(const Installation& installation, const Moment& moment) {
  const statecharts::Logic& logic = installation.logic;
  const Notices& notices = *moment.notices;
  Json state = stamp_of(moment);
  state["devices"] = devices_of(installation, *moment.picture);
  state["lines"] = line_states_of(installation, *moment.picture);
  state["trains"] = trains_of(moment);
  if (!logic.computers.empty()) state["computers"] = computers_of(installation, *moment.picture);
  state["barred"] = notices.barred;
  state["alarms"] = notices.alarms;
  state["starting"] = notices.starting;
  state["traffic"] = notices.traffic;
  state["channels"] = moment.bus->measured ? Json{moment.bus->channels[0].up, moment.bus->channels[1].up} : Json();
  for (const char* list : {"routes", "silent", "forced", "faults"}) state[list] = Json::array();
  for (const railway::RouteId route : logic.routes.ids()) {
    state["routes"].push_back(
        {{"id", logic.routes[route].id}, {"state", state_word(logic.route_indications[route], *moment.picture)}});
  }
  for (const ObjectId object : IdRange<ObjectId>(logic.controlled_objects())) {
    if (moment.picture->silent(object)) state["silent"].push_back(logic.model.objects[object].id);
  }
  for (const ForcedStop& stop : notices.forced) state["forced"].push_back({{"id", stop.id}, {"reason", stop.reason}});
  for (const InjectedFault& fault : notices.faults)
    state["faults"].push_back({{"kind", fault.kind}, {"target", fault.target}});
  return text_of(state);
}

std::string bus_json(const Installation& installation, const Moment& moment) {
  const bus::Schedule& schedule = installation.schedule;
  Json report = stamp_of(moment);
  report["measured"] = moment.bus->measured;
  for (const bus::Port port : bus::channels) {
    const BusReport::Channel& channel = moment.bus->channels[index_of(port)];
    report["channels"].push_back(
        {{"name", to_string(port)}, {"up", channel.up}, {"rejected", rejections_of(channel.rejections)}});
  }
  for (const bus::NodeId id : schedule.slots.ids()) {
    const BusReport::Node& node = moment.bus->nodes[id];
    Json objects = Json::array();
    for (const ObjectId object : installation.objects_on[id])
      objects.push_back(installation.logic.model.objects[object].id);
    report["nodes"].push_back({{"name", schedule.slots[id].name},
                               {"controller", index_of(id) < installation.controllers.size()},
                               {"objects", objects},
                               {"slot_offset", in_seconds(schedule.slot_offset(id))},
                               {"payload_bytes", schedule.slots[id].payload_size},
                               {"member", node.member},
                               {"relayed", node.relayed},
                               {"hears", node.health.channel_up},
                               {"deviation", in_seconds(node.health.deviation)},
                               {"missed_rounds", node.health.missed_rounds},
                               {"resynchronisations", node.health.resynchronisations},
                               {"views_lost", node.health.views_lost},
                               {"rejected", rejections_of(node.health.rejections)}});
  }
  return text_of(report);
}

std::string object_json(const Installation& installation, const Moment& moment, ObjectId object) {
  const runtime::Model& model = installation.logic.model;
  const Picture& picture = *moment.picture;
  Json view = stamp_of(moment);
  view["id"] = model.objects[object].id;
  view["node"] = installation.schedule.slots[installation.node_of(object)].name;
  view["silent"] = picture.silent(object);
  view["machines"] = view["variables"] = Json::array();
  for (const runtime::CellId cell : model.objects[object].cells) {
    if (model.cells[cell].chart != nullptr) view["machines"].push_back(machine_of(model, picture, model.cells[cell]));
  }
  for (const runtime::VariableId id : model.objects[object].variables) {
    const runtime::Variable& variable = model.variables[id];
    if (variable.writer && model.cells[*variable.writer].chart != nullptr) continue;
    view["variables"].push_back({{"name", variable.name}, {"meaning", variable.meaning}, {"value", picture.value(id)}});
  }
  return text_of(view);
}

std::string log_json(std::span<const Entry> entries) {
  Json list = Json::array();
  for (const Entry& entry : entries) {
    list.push_back({{"number", entry.number},
                    {"index", entry.moment},
                    {"time", in_seconds(entry.time)},
                    {"topic", topic_names[index_of(entry.topic)]},
                    {"text", entry.text}});
    if (entry.ticket != Ticket::none) list.back()["ticket"] = index_of(entry.ticket);
  }
  return text_of(list);
}

}  // namespace tappet::nodes::monitor
