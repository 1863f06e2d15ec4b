// A failed proof of a part says nothing about the whole, so a counterexample is looked for afresh, in a circuit that
// leaves nothing free. It is kept small the other way round: by allowing only some of the real runs.

#include <algorithm>

#include "base/error.hpp"
#include "statecharts/boundary.hpp"
#include "verify/prove/counterexample.hpp"

namespace tappet::verify::prove {
namespace {

using Run = std::vector<std::vector<bool>>;

/// Enough to set a route, cancel it, and set another.
constexpr std::uint32_t search_rounds = 48;
/// The faultless search stops sooner, so as not to spend long on a run that needs a fault.
constexpr std::uint32_t faultless_rounds = 20;

Stage stage_for(const statecharts::Logic& logic, const Claim& property, const Indexed<VariableId, bool>& rest) {
  Stage stage{&rest, {property.objects.begin(), property.objects.end()}};
  for (const RouteId route : property.routes) {
    const std::vector<ObjectId>& footprint = logic.route_indications[route].footprint;
    stage.running.insert(footprint.begin(), footprint.end());
  }
  for (const Device device : property.devices) stage.running.insert(logic.devices.at(device).object);
  for (const statecharts::FieldLine& line : logic.field) {
    const bool runs = stage.running.contains(logic.model.variables[line.variable].object);
    if (runs && !is_output(line.line)) stage.changing.insert(line.variable);
  }

  const statecharts::Source& desk = logic.operators.front();
  stage.running.insert({desk.object, logic.traffic.object});
  for (const auto& [order, line] : desk.commands) {
    const auto* route = std::get_if<RouteId>(&order.target);
    const bool concerned = route != nullptr ? std::ranges::count(property.routes, *route) > 0
                                            : std::ranges::count(property.devices, std::get<Device>(order.target)) > 0;
    if (concerned) stage.changing.insert(line.raised);
  }
  return stage;
}

class Trial {
 public:
  Trial(const statecharts::Logic& logic, const Claims& claims, ClaimId property, ChartTables& tables,
        const EncodingOptions& options)
      : encoding_(circuit_, logic.model, tables, options),
        broken_(violation(encoding_, claims, property, claims[property].premises)) {
    encoding_.finish();
    cone_ = circuit_.cone(broken_);
  }

  [[nodiscard]] const std::string& aiger() const { return cone_.aiger; }

  /// The solver sets whatever it likes. An input that is false disturbs nothing, so as many as possible are made so.
  void calm(Run& run) const {
    const auto try_without = [&](std::size_t input, std::size_t from, std::size_t to) {
      Run calmer = run;
      for (std::size_t round = from; round < to; ++round) calmer[round][input] = false;
      if (calmer != run && breaks(calmer)) run = std::move(calmer);
    };
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t input = 0; input < cone_.inputs.size(); ++input) try_without(input, 0, run.size());
    }
    for (std::size_t input = 0; input < cone_.inputs.size(); ++input) {
      for (std::size_t round = 0; round < run.size(); ++round) try_without(input, round, round + 1);
    }
  }

  [[nodiscard]] bool breaks(const Run& run) const {
    Evaluator evaluator(circuit_);
    return std::ranges::any_of(run, [&](const std::vector<bool>& inputs) {
      if (inputs.size() < cone_.inputs.size()) return false;
      play(evaluator, inputs);
      return evaluator[broken_];
    });
  }

  [[nodiscard]] std::vector<Moment> moments(const Run& run, const Indexed<VariableId, bool>& rest) const {
    std::vector<Moment> moments;
    Evaluator evaluator(circuit_);
    std::map<Link, std::vector<std::uint32_t>> ages;
    for (const std::vector<bool>& inputs : run) {
      const Evaluator before = evaluator;
      play(evaluator, inputs);
      Moment moment{.disturbance = disturbance_in(encoding_, evaluator, ages)};
      for (const auto& [input, away] : encoding_.unknowns().values) {
        if (evaluator[away] != before[away]) moment.inputs[input] = evaluator[away] != rest[input];
      }
      for (const auto& [fact, holds] : encoding_.unknowns().train_facts) {
        if (evaluator[holds] != before[holds]) moment.train_facts[fact] = evaluator[holds];
      }
      moments.push_back(std::move(moment));
      if (evaluator[broken_]) break;
    }
    return moments;
  }

 private:
  void play(Evaluator& evaluator, const std::vector<bool>& inputs) const {
    for (std::size_t input = 0; input < cone_.inputs.size(); ++input) evaluator.set(cone_.inputs[input], inputs[input]);
    evaluator.step();
  }

  Circuit circuit_;
  Encoding encoding_;
  Bit broken_;
  Cone cone_;
};

}  // namespace

Disturbance disturbance_in(const Encoding& encoding, const Evaluator& evaluator,
                           std::map<Link, std::vector<std::uint32_t>>& ages) {
  Disturbance disturbance;
  for (const auto& [object, paused] : encoding.unknowns().pauses) {
    if (evaluator[paused]) disturbance.paused.insert(object);
  }
  for (const auto& [object, restarted] : encoding.restarts()) {
    if (evaluator[restarted] && !disturbance.paused.contains(object)) disturbance.restarted.insert(object);
  }
  for (const auto& [link, delivery] : encoding.deliveries()) {
    std::vector<std::uint32_t>& line = ages[link];
    line.resize(delivery.overtakes.size() + 1);
    const std::vector<std::uint32_t> before = line;
    for (std::size_t place = 1; place < line.size(); ++place) {
      line[place] = evaluator[delivery.overtakes[place - 1]] ? line[place - 1] : before[place - 1] + 1;
    }
    const std::uint32_t age = evaluator[delivery.silent] ? Disturbance::silent : line.back();
    if (age > 0) disturbance.ages[link] = age;
  }
  return disturbance;
}

Search search(const statecharts::Logic& logic, const Claims& claims, ClaimId property,
              const Indexed<VariableId, bool>& rest, ChartTables& tables, const Abc& abc) {
  const Stage stage = stage_for(logic, claims[property], rest);
  Search result;
  // A run with no fault in it is quicker to find, and easier to understand.
  for (const bool faults : {false, true}) {
    const Trial trial(logic, claims, property, tables,
                      {.hold = logic.timing.hold, .late_views = faults, .failures = faults, .stage = &stage});
    Answer answer = abc.search(trial.aiger(), faults ? search_rounds : faultless_rounds);
    result.rounds = answer.rounds_searched;
    if (answer.kind != Answer::Kind::reachable || !trial.breaks(answer.inputs)) continue;
    trial.calm(answer.inputs);
    result.found = {claims[property].sentence, stage.running, trial.moments(answer.inputs, rest)};
    break;
  }
  return result;
}

}  // namespace tappet::verify::prove
