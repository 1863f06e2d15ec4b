#include "nodes/installation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "nodes/packing.hpp"
#include "statecharts/models.hpp"

namespace tappet::nodes {
namespace {

using statecharts::Logic;

/// Covers whatever gives a bit on the bus its meaning, so that nodes of different logic shut each other out.
std::uint64_t hash_of(const Logic& logic) {
  const runtime::Model& model = logic.model;
  std::string text;
  const auto add = [&](std::size_t number) { text.append(std::to_string(number)).push_back(' '); };
  for (const runtime::Variable& variable : model.variables) {
    text.append(model.objects[variable.object].id).append(variable.name);
    add(variable.bit);
  }
  for (const runtime::Cell& cell : model.cells) {
    text.append(cell.chart != nullptr ? cell.chart->name : "|");
    add(index_of(cell.delay));
    add(index_of(cell.outputs.front()));
    for (const runtime::Term input : cell.inputs) add(input.code());
  }
  for (const runtime::GateId gate : IdRange<runtime::GateId>(model.conditions.size())) {
    text.push_back('&');
    for (const runtime::Term term : model.conditions.terms(gate)) add(term.code());
  }
  return bus::hash_of(text);
}

void add_node(Installation& made, const std::string& name, const std::vector<ObjectId>& objects) {
  const bus::NodeId node = made.objects_on.add(objects);
  std::uint32_t size = 0;
  for (const ObjectId object : objects) {
    made.placements[object] = {node, size};
    size += made.logic.model.objects[object].image_size;
  }
  made.schedule.slots.add({name, size});
}

ControllerPlan plan_controller(const Installation& made, bus::NodeId node) {
  ControllerPlan plan{.self = node, .slice = slice_of(made.logic.model, made.objects_on[node])};
  std::map<bus::NodeId, std::vector<ControllerPlan::Part>> parts;
  for (std::uint32_t heard = 0; heard < plan.slice.heard.size(); ++heard) {
    const Placement& placement = made.placements[plan.slice.heard[heard].object];
    parts[placement.node].push_back({heard, placement.offset});
  }
  for (auto& [peer, its] : parts) plan.subscriptions.push_back({peer, std::move(its)});
  return plan;
}

ControllerPlan::Reliance plan_reliance(const Installation& made, const ControllerPlan& plan,
                                       const statecharts::Reliance& reliance) {
  ControllerPlan::Reliance planned{address_in(plan.slice, made.logic.model, reliance.when), {}};
  for (const ObjectId object : reliance.on) {
    const auto found = std::ranges::find(plan.subscriptions, made.node_of(object), &ControllerPlan::Subscription::peer);
    if (found == plan.subscriptions.end()) continue;
    planned.subscriptions.push_back(static_cast<std::uint32_t>(found - plan.subscriptions.begin()));
  }
  return planned;
}

void connect_field(Installation& made) {
  made.ports = Indexed<bus::NodeId, FieldPort>(made.controllers.size());
  for (std::size_t index = 0; index < made.logic.field.size(); ++index) {
    const statecharts::FieldLine& line = made.logic.field[index];
    const bus::NodeId node = made.node_of(made.logic.model.variables[line.variable].object);
    ControllerPlan& plan = made.controllers[node];
    const runtime::VariableId address = address_in(plan.slice, made.logic.model, line.variable);
    if (!is_output(line.line)) {
      plan.inputs.push_back(address);
      made.ports[node].inputs.push_back(index);
      continue;
    }
    ControllerPlan::Output output{address, {}};
    for (const auto& reliance : line.reliances) output.reliances.push_back(plan_reliance(made, plan, reliance));
    plan.outputs.push_back(std::move(output));
    made.ports[node].outputs.push_back(index);
  }
}

}  // namespace

bool Installation::admits_trains(railway::PlaceId place) const {
  return station.layout.places[place].kind == railway::PlaceKind::line_end &&
         std::ranges::count(logic.routes, railway::Limit(place), &railway::Route::entry) > 0;
}

std::optional<bus::NodeId> Installation::find_node(std::string_view name) const {
  if (const auto object = find_object(logic.model, name)) return node_of(*object);
  for (const railway::SignalId signal : station.layout.signals.ids()) {
    const railway::Signal& its = station.layout.signals[signal];
    if (its.automatic && its.id == name) return node_of(logic.devices.at(signal).object);
  }
  for (const bus::NodeId node : schedule.slots.ids()) {
    if (schedule.slots[node].name == name) return node;
  }
  return std::nullopt;
}

Logic wire(const railway::Station& station, const InstallOptions& options) {
  const statecharts::ModelKind& kind = statecharts::model_named(options.model);
  if (const auto objections = objections_of(kind, station); !objections.empty()) {
    const railway::Finding& first = objections.front();
    const std::string rest =
        fmt::format(" (`tappet check --model {}` lists {} more)", kind.name, objections.size() - 1);
    throw InputError({first.file.empty() ? station.file : first.file, first.line},
                     fmt::format("the {} model cannot work this station: {}{}", kind.name, first.message,
                                 objections.size() > 1 ? rest : ""));
  }
  return kind.wire(station, {options.timing(), options.monitors});
}

Installation install(railway::Station station, const InstallOptions& options) {
  Logic logic = wire(station, options);
  return install(std::move(station), options, std::move(logic));
}

Installation install(railway::Station station, const InstallOptions& options, Logic logic) {
  Installation made{.station = std::move(station), .options = options, .logic = std::move(logic)};
  const runtime::Model& model = made.logic.model;
  made.schedule = {.round = options.round, .hold = options.hold, .application = hash_of(made.logic)};
  made.placements = Indexed<ObjectId, Placement>(model.objects.size());

  const auto groups = pack(model, made.logic.controlled_objects(), options.controllers.value_or(SIZE_MAX));
  for (const std::vector<ObjectId>& group : groups) {
    const bool alone = group.size() == 1;
    add_node(made, alone ? model.objects[group.front()].id : fmt::format("node-{}", made.objects_on.size() + 1), group);
  }
  add_node(made, model.objects[made.logic.traffic.object].id, {made.logic.traffic.object});
  for (const statecharts::Source& source : made.logic.operators)
    add_node(made, model.objects[source.object].id, {source.object});

  for (const bus::NodeId node : IdRange<bus::NodeId>(groups.size())) made.controllers.add(plan_controller(made, node));
  connect_field(made);
  return made;
}

}  // namespace tappet::nodes
