#include "verify/prove/survey.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "railway/conflicts.hpp"
#include "railway/path.hpp"
#include "statecharts/boundary.hpp"

namespace tappet::verify::prove {
namespace {

/// No model passes a reading through more cells than this on its way to a decision.
constexpr int longest_way = 5;

Indexed<RouteId, railway::Route> completed(const railway::Layout& layout, Indexed<RouteId, railway::Route> routes) {
  for (railway::Route& route : routes) {
    const railway::Followed followed = follow(layout, route);
    if (followed.broken) continue;
    const auto listed = [&](railway::SectionId section) { return std::ranges::count(route.sections, section) > 0; };
    if (!std::ranges::all_of(followed.path.sections, listed)) route.sections = followed.path.sections;
    for (const railway::PointSetting setting : followed.path.points) {
      if (!position_in(route.points, setting.point)) route.points.push_back(setting);
    }
  }
  add_conflicts(layout, routes);
  for (const RouteId id : routes.ids()) {
    for (const RouteId other : routes[id].conflicts) {
      if (other != id && !std::ranges::binary_search(routes[other].conflicts, id)) {
        railway::merge_into(routes[other].conflicts, {id});
      }
    }
  }
  return routes;
}

std::size_t index_in(const std::vector<std::string_view>& names, std::string_view name) {
  const auto found = std::ranges::find(names, name);
  ensure(found != names.end(), "the lemmas use the charts' own names");
  return static_cast<std::size_t>(found - names.begin());
}

}  // namespace

Survey::Survey(const railway::Station& surveyed_station, const statecharts::Logic& surveyed_logic)
    : layout(surveyed_station.layout),
      settings(surveyed_station.settings),
      logic(surveyed_logic),
      model(surveyed_logic.model),
      routes(completed(layout, logic.routes)),
      locks_(routes.size()) {
  for (const statecharts::FieldLine& line : logic.field) lines_[{line.device, line.line}] = line.variable;
  for (const statecharts::LockIndication& lock : logic.locks) locks_[lock.route].push_back(&lock);
}

std::optional<VariableId> Survey::line(Device device, Line line) const {
  const auto found = lines_.find({device, line});
  return found != lines_.end() ? std::optional(found->second) : std::nullopt;
}

std::string Survey::words(Device device) const { return statecharts::words_for(layout, device); }

std::vector<const statecharts::LockIndication*> Survey::locks(RouteId route, Device device) const {
  std::vector<const statecharts::LockIndication*> found;
  std::ranges::copy_if(locks_[route], back_inserter(found), [&](const auto* lock) { return lock->device == device; });
  return found;
}

std::vector<VariableId> Survey::variables_in(Term term) const {
  std::vector<VariableId> found;
  model.conditions.for_each_variable(term, [&](VariableId variable) { found.push_back(variable); });
  return found;
}

std::vector<VariableId> Survey::variables_in(Pin pin) const {
  return variables_in(model.cells[pin.cell].inputs[pin.index]);
}

VariableId Survey::state(CellId machine, std::string_view name) const {
  const runtime::Cell& cell = model.cells[machine];
  return cell.outputs[index_in(cell.chart->states, name)];
}

Pin Survey::pin(CellId machine, std::string_view name) const {
  return {machine, index_in(model.cells[machine].chart->inputs, name)};
}

CellId Survey::chart_of(RouteId route) const {
  return writer(variables_in(logic.route_indications[route].proceed).at(0));
}

Fact Survey::is_set(RouteId route) const {
  const statecharts::RouteIndications& shown = logic.route_indications[route];
  return [owner = shown.owner, proceed = shown.proceed](Observer& at) { return at.steps(owner) && at.holds(proceed); };
}

Fact Survey::is_driven(Device device) const {
  if (const auto open = line(device, Line::open_road)) return [open = *open](Observer& at) { return at.live(open); };
  return [normal = line(device, Line::drive_normal).value(), reverse = line(device, Line::drive_reverse).value()](
             Observer& at) { return at.live(normal) || at.live(reverse); };
}

Fact Survey::is_held(RouteId route, Device device) const {
  return [held = locks(route, device)](Observer& at) {
    Bit any;
    for (const statecharts::LockIndication* lock : held) any = any || at.holds(lock->held);
    return any;
  };
}

void Survey::deepen(Upstream& upstream) const {
  std::map<VariableId, std::vector<Pin>> readers;
  std::map<CellId, std::vector<Pin>> followers;
  for (const CellId cell : upstream.frontier) {
    for (Pin pin{cell, 0}; pin.index < model.cells[cell].inputs.size(); ++pin.index) {
      for (const VariableId variable : variables_in(pin)) {
        readers[variable].push_back(pin);
        if (const auto from = model.variables[variable].writer) followers[*from].push_back(pin);
      }
    }
  }
  upstream.readers.merge(readers);
  upstream.frontier.clear();
  for (auto& [cell, pins] : followers) {
    if (upstream.followers.try_emplace(cell, std::move(pins)).second) upstream.frontier.push_back(cell);
  }
  ++upstream.depth;
}

Scope Survey::ways_to(CellId cell, const std::vector<VariableId>& sources) {
  if (upstream_.depth == 0 || upstream_.target != cell) upstream_ = {cell, {cell}, {}, {{cell, {}}}};
  Scope scope{.cells = {cell}};
  for (const VariableId source : sources) {
    const std::optional<CellId> from = model.variables[source].writer;
    const auto found = [&] { return from ? upstream_.followers.contains(*from) : upstream_.readers.contains(source); };
    while (!found() && upstream_.depth < longest_way) deepen(upstream_);
    if (!found()) continue;

    if (from) scope.cells.insert(*from);
    for (std::vector<Pin> open = from ? upstream_.followers.at(*from) : upstream_.readers.at(source); !open.empty();) {
      const Pin pin = open.back();
      open.pop_back();
      scope.pins.insert(pin);
      if (scope.cells.insert(pin.cell).second) std::ranges::copy(upstream_.followers.at(pin.cell), back_inserter(open));
    }
  }
  return scope;
}

Scope widened(const runtime::Model& model, const Scope& scope) {
  Scope wider{.pins = scope.pins};
  for (const CellId cell : scope.cells) {
    wider.keep(model, cell);
    for (const Term input : model.cells[cell].inputs) {
      model.conditions.for_each_variable(input, [&](VariableId variable) {
        if (const auto writer = model.variables[variable].writer) wider.cells.insert(*writer);
      });
    }
  }
  return wider;
}

}  // namespace tappet::verify::prove
