#include "verify/prove/switch_box/brief.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace tappet::verify::prove::switch_box {

Fact operator!(Fact fact) {
  return [fact = std::move(fact)](Observer& observer) { return !fact(observer); };
}

// In two statements, so that claims of one shape give the same circuit with any compiler.
Fact operator&&(Fact one, Fact other) {
  return [one = std::move(one), other = std::move(other)](Observer& observer) {
    const Bit first = one(observer);
    return first && other(observer);
  };
}

Fact operator||(Fact one, Fact other) { return !(!std::move(one) && !std::move(other)); }

Fact constant(bool truth) {
  return [truth](Observer&) { return Bit(truth); };
}

Fact value(Condition variable) {
  return [id = variable.variable()](Observer& observer) { return observer.value(id); };
}

Fact live(Condition variable) {
  return [id = variable.variable()](Observer& observer) { return observer.live(id); };
}

Fact steps(ObjectId object) {
  return [object](Observer& observer) { return observer.steps(object); };
}

Fact earlier(Fact fact) {
  return [fact = std::move(fact)](Observer& observer) { return observer.circuit().earlier(fact(observer)); };
}

Fact since(Fact set, Fact keep) {
  return [set = std::move(set), keep = std::move(keep)](Observer& observer) {
    const Bit kept = keep(observer);
    return observer.circuit().since(set(observer), kept);
  };
}

Brief::Brief(const railway::Station& station, const statecharts::Logic& logic)
    : plant(station, {logic.timing, logic.operators.size()}), network(plant.network), model_(&logic.model) {}

Fact Brief::lately(Fact fact) const {
  return [fact = std::move(fact), window = plant.logic.timing.hold + 2](Observer& observer) {
    return !observer.circuit().throughout(!fact(observer), window);
  };
}

Fact Brief::inside(CabId cab, ZoneId zone) const {
  Fact any = constant(false);
  for (const railway::SectionId section : network.zones[zone].sections)
    any = any || !value(plant.computers[cab].off[section]);
  return any;
}

Fact Brief::faces(CabId cab, Destination towards) const {
  const Fact faces_b = value(plant.computers[cab].faces_b);
  return towards == Destination::b ? faces_b : !faces_b;
}

Condition Brief::line(Device device, statecharts::Line line) {
  const auto found = std::ranges::find_if(plant.logic.field, [&](const statecharts::FieldLine& each) {
    return each.device == device && each.line == line;
  });
  ensure(found != plant.logic.field.end(), "the device has that line");
  return plant.wiring.condition(Term(found->variable));
}

CellId Brief::writer(Condition variable) const { return model_->variables[variable.variable()].writer.value(); }

Pin Brief::pin(Condition variable, std::string_view input) const {
  const std::vector<std::string_view>& names = model_->cells[writer(variable)].chart->inputs;
  const auto found = std::ranges::find(names, input);
  ensure(found != names.end(), "the claims use the charts' own names");
  return {writer(variable), static_cast<std::size_t>(found - names.begin())};
}

void Brief::keep(Scope& scope, Condition variable) const { scope.keep(*model_, writer(variable)); }

void Brief::keep(Scope& scope, Condition variable, std::initializer_list<std::string_view> inputs) const {
  scope.cells.insert(writer(variable));
  for (const std::string_view input : inputs) scope.pins.insert(pin(variable, input));
}

void Brief::keep_feeders(Scope& scope, Condition variable, std::string_view input) const {
  keep_feeders(scope, pin(variable, input));
}

void Brief::keep_feeders(Scope& scope, Pin fed) const {
  scope.cells.insert(fed.cell);
  scope.pins.insert(fed);
  model_->conditions.for_each_variable(model_->cells[fed.cell].inputs[fed.index], [&](VariableId read) {
    const runtime::Variable& feeder = model_->variables[read];
    if (!feeder.writer || feeder.object != owner_of(*model_, fed.cell)) return;
    scope.cells.insert(*feeder.writer);
    if (model_->cells[*feeder.writer].chart == nullptr) scope.keep(*model_, *feeder.writer);
  });
}

ClaimId Brief::lemma(std::string sentence, Fact broken, Argument argument) {
  return claims.add({Standing::lemma, "", std::move(sentence), std::move(broken), std::move(argument)});
}

ClaimId Brief::property(std::string rule, std::string sentence, Fact broken, Argument argument,
                        std::vector<RouteId> routes, std::vector<ObjectId> objects) {
  return claims.add({.rule = std::move(rule),
                     .sentence = std::move(sentence),
                     .broken = std::move(broken),
                     .argument = std::move(argument),
                     .routes = std::move(routes),
                     .objects = std::move(objects)});
}

}  // namespace tappet::verify::prove::switch_box
