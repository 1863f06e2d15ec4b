#include "verify/prove/encoding.hpp"

#include <algorithm>
#include <bit>

namespace tappet::verify::prove {
namespace {

using runtime::Cell;
using runtime::CellKind;

/// A latch for each round suits the model checker better than a binary count, as long as they are few.
constexpr std::uint32_t longest_unary_count = 16;

bool has_bit(std::uint32_t bits, std::size_t index) { return ((bits >> index) & 1U) != 0; }

struct Counting {
  Bit running;
  Bit steps;
  Bit restarted;
  bool starts_full = false;
};

/// Whether `running` has held in this step and the `delay` steps before it.
Bit count_in_unary(Circuit& circuit, const Counting& counting, std::uint32_t delay) {
  Bit lasted = counting.running;
  for (std::uint32_t round = 0; round < delay; ++round) {
    const Bit stored = circuit.latch(counting.starts_full);
    circuit.drive(stored, choose(counting.steps, lasted, stored));
    lasted = counting.running && stored && !counting.restarted;
  }
  return lasted;
}

Bit count_in_binary(Circuit& circuit, const Counting& counting, std::uint32_t delay) {
  std::vector<Bit> digits;
  Bit full(true);
  for (std::size_t place = 0; place < static_cast<std::size_t>(std::bit_width(delay)); ++place) {
    digits.push_back(circuit.latch(counting.starts_full && has_bit(delay, place)));
    if (has_bit(delay, place)) full = full && digits.back() && !counting.restarted;
  }
  Bit carry = !full;
  for (const Bit stored : digits) {
    const Bit digit = stored && !counting.restarted;
    circuit.drive(stored, choose(counting.steps, counting.running && differ(digit, carry), stored));
    carry = carry && digit;
  }
  return counting.running && full;
}

Bit guard_of(const runtime::Transition& transition, const std::vector<Bit>& inputs) {
  Bit any;
  for (const runtime::Cube cube : transition.guard) {
    Bit all(true);
    for (std::size_t input = 0; input < inputs.size(); ++input) {
      if (has_bit(cube.care, input)) all = all && inputs[input].negated_if(!has_bit(cube.value, input));
    }
    any = any || all;
  }
  return any;
}

}  // namespace

const std::vector<ChartTables::Configuration>& ChartTables::of(const runtime::Chart& chart) {
  std::vector<Configuration>& configurations = tables_[&chart];
  if (!configurations.empty()) return configurations;
  const runtime::TransitionTable table = extract_table(chart);
  for (std::size_t index = 0; index < table.configurations.size(); ++index) {
    configurations.push_back(
        {table.configurations[index], nesting_of(table, index).back(), ranked_transitions(table, index)});
  }
  return configurations;
}

void Scope::keep(const runtime::Model& model, CellId cell) {
  cells.insert(cell);
  for (std::size_t index = 0; index < model.cells[cell].inputs.size(); ++index) pins.insert({cell, index});
}

void Scope::add(const Scope& other) {
  cells.insert(other.cells.begin(), other.cells.end());
  pins.insert(other.pins.begin(), other.pins.end());
  unread.insert(other.unread.begin(), other.unread.end());
}

bool Encoding::at_rest(VariableId variable) const {
  return options_.stage != nullptr && (*options_.stage->rest)[variable];
}

bool Encoding::modelled(VariableId variable) const {
  const std::optional<CellId> writer = model().variables[variable].writer;
  return writer && (options_.scope == nullptr || options_.scope->cells.contains(*writer));
}

Bit Encoding::steps(ObjectId object) {
  if (options_.stage != nullptr && !options_.stage->running.contains(object)) return Bit(false);
  return options_.failures ? Observer::steps(object) : Bit(true);
}

/// A restart counts from the first step of the new life: until then the object is only paused.
Bit Encoding::restarted(ObjectId object) {
  return options_.failures ? steps(object) && open(restarts_, object) : Bit(false);
}

Bit Encoding::stored(VariableId variable) {
  if (steps(model().variables[variable].object) == Bit(false)) return Bit(at_rest(variable));
  const auto [found, is_new] = stored_.try_emplace(variable);
  if (is_new) {
    found->second = circuit().latch(at_rest(variable));
    undriven_.push_back(variable);
  }
  return found->second;
}

Bit Encoding::remembered(VariableId variable) {
  return stored(variable) && !restarted(model().variables[variable].object);
}

/// In the frame of the last round. An object that did not step sent none, which reads as silence.
Bit Encoding::sent(VariableId variable) {
  const ObjectId object = model().variables[variable].object;
  const auto [stepped, is_new] = stepped_.try_emplace(object);
  if (is_new) stepped->second = circuit().earlier(steps(object), options_.stage != nullptr);
  return stepped->second && stored(variable);
}

Bit Encoding::value(VariableId variable) {
  if (const auto found = values_.find(variable); found != values_.end()) return found->second;
  const runtime::Variable& definition = model().variables[variable];
  if (steps(definition.object) == Bit(false)) return Bit(at_rest(variable));
  if (variable == model().objects[definition.object].alive) return steps(definition.object) || stored(variable);
  if (!modelled(variable)) {
    const bool fixed = options_.stage != nullptr && !options_.stage->changing.contains(variable);
    return (fixed ? Bit(false) : Observer::value(variable)).negated_if(at_rest(variable));
  }

  const CellId id = *definition.writer;
  const Cell& cell = model().cells[id];
  const std::vector<Bit> outputs = cell.kind == CellKind::machine ? run_machine(id)
                                   : cell.kind == CellKind::timer ? std::vector{run_timer(id)}
                                                                  : std::vector{pin({id, 0})};
  for (std::size_t index = 0; index < outputs.size(); ++index) {
    values_[cell.outputs[index]] = choose(steps(definition.object), outputs[index], stored(cell.outputs[index]));
  }
  return values_.at(variable);
}

const Encoding::Delivery& Encoding::delivery(Link link) {
  const auto [found, is_new] = deliveries_.try_emplace(link);
  if (is_new && options_.late_views) {
    found->second.silent = circuit().input();
    // Inverted, so that with every input false the bus is perfect.
    for (std::uint32_t place = 0; place < options_.hold; ++place) found->second.overtakes.push_back(!circuit().input());
  }
  return found->second;
}

// Place k of the line holds a frame at most k rounds old, and none newer than the place before it does. So a view is at
// most `hold` rounds stale and never goes back in time, and any such sequence of views can come about.
Bit Encoding::view(ObjectId reader, VariableId variable) {
  if (options_.scope != nullptr && !modelled(variable)) return Observer::view(reader, variable);
  if (const auto found = views_.find({reader, variable}); found != views_.end()) return found->second;

  const Delivery& choices = delivery({reader, model().variables[variable].object});
  const Bit same_life = !restarted(reader);
  Bit frame = sent(variable) && same_life;
  for (const Bit overtakes : choices.overtakes) {
    frame = choose(overtakes, frame, circuit().earlier(frame, at_rest(variable)) && same_life);
  }
  return views_[{reader, variable}] = frame && !choices.silent;
}

/// Empty if the variable is free, and nothing else speaks of it.
std::optional<Bit> Encoding::read(CellId cell, VariableId variable) {
  if (options_.scope != nullptr && options_.scope->unread.contains(variable)) return std::nullopt;
  const ObjectId reader = owner_of(model(), cell);
  const runtime::Variable& definition = model().variables[variable];
  const bool remote = definition.object != reader;
  if (options_.scope != nullptr && !modelled(variable)) {
    const Unknowns& mentioned = *options_.mentioned;
    if (remote ? !mentioned.views.contains({reader, variable}) : !mentioned.values.contains(variable))
      return std::nullopt;
  }
  if (remote) return view(reader, variable);
  return !definition.writer || *definition.writer < cell ? value(variable) : remembered(variable);
}

/// All the free terms of a gate become one input. So a route of any length gives the same circuit.
std::optional<Bit> Encoding::condition(CellId cell, Term term) {
  if (!term.is_gate()) {
    const std::optional<Bit> bit = read(cell, term.variable());
    return bit ? std::optional(bit->negated_if(term.negated())) : std::nullopt;
  }
  const std::span<const Term> parts = model().conditions.terms(term.gate());
  Bit all(true);
  std::size_t free = 0;
  for (const Term part : parts) {
    const std::optional<Bit> bit = condition(cell, part);
    all = all && bit.value_or(Bit(true));
    free += bit ? 0U : 1U;
  }
  if (free > 0 && free == parts.size()) return std::nullopt;
  return (free > 0 ? all && circuit().input() : all).negated_if(term.negated());
}

Bit Encoding::pin(Pin pin) {
  if (const auto found = pins_.find(pin); found != pins_.end()) return found->second;
  const bool wired = options_.scope == nullptr || options_.scope->pins.contains(pin);
  const std::optional<Bit> bit = wired ? condition(pin.cell, model().cells[pin.cell].inputs[pin.index]) : std::nullopt;
  return pins_[pin] = bit ? *bit : Observer::pin(pin);
}

std::vector<Bit> Encoding::run_machine(CellId cell) {
  const Cell& definition = model().cells[cell];
  const std::vector<ChartTables::Configuration>& table = tables_->of(*definition.chart);
  std::vector<Bit> inputs;
  inputs.reserve(definition.inputs.size());
  for (std::size_t index = 0; index < definition.inputs.size(); ++index) inputs.push_back(pin({cell, index}));

  // Before its first step a machine shows no state, and is in the initial one.
  std::vector<Bit> active(table.size(), Bit(true));
  for (std::size_t index = 1; index < table.size(); ++index) {
    active[index] = remembered(definition.outputs[table[index].simple_state]);
    active[0] = active[0] && !active[index];
  }

  std::vector<Bit> next(table.size());
  for (std::size_t from = 0; from < table.size(); ++from) {
    Bit staying = active[from];
    for (const runtime::Transition& transition : table[from].ranked) {
      const Bit guard = guard_of(transition, inputs);
      next[transition.to] = next[transition.to] || (staying && guard);
      staying = staying && !guard;
    }
    next[from] = next[from] || staying;
  }

  std::vector<Bit> outputs(definition.outputs.size());
  for (std::size_t state = 0; state < outputs.size(); ++state) {
    for (std::size_t index = 0; index < table.size(); ++index) {
      if (has_bit(table[index].states, state)) outputs[state] = outputs[state] || next[index];
    }
  }
  return outputs;
}

Bit Encoding::run_timer(CellId cell) {
  const Cell& definition = model().cells[cell];
  const ObjectId object = owner_of(model(), cell);
  const bool shortened = options_.scope != nullptr && definition.delay > options_.timer_floor;
  const auto delay = static_cast<std::uint32_t>(shortened ? options_.timer_floor : definition.delay);
  const Counting counting{pin({cell, 0}), steps(object), restarted(object), at_rest(definition.outputs.front())};
  const Bit expired = (delay <= longest_unary_count ? count_in_unary : count_in_binary)(circuit(), counting, delay);
  return shortened ? expired && circuit().input() : expired;
}

void Encoding::finish() {
  while (!undriven_.empty()) {
    const VariableId variable = undriven_.back();
    undriven_.pop_back();
    const Bit next = value(variable);
    circuit().drive(stored_.at(variable), next);
  }
}

}  // namespace tappet::verify::prove
