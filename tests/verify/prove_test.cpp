#include <doctest/doctest.h>

#include "base/error.hpp"
#include "base/random.hpp"
#include "railway/read.hpp"
#include "runtime/mutation.hpp"
#include "statecharts/models.hpp"
#include "verify/prove/prover.hpp"

namespace tappet::verify::prove {
namespace {

using namespace std::chrono_literals;
using statecharts::Line;
using statecharts::Logic;

/// With times so short that every timer runs out within a test.
railway::Station hasty_loop() {
  railway::Station station = railway::read_station("examples/passing-loop.yaml");
  railway::Settings& settings = station.settings;
  settings.release_delay = 150ms;
  settings.point_timeout = settings.approach_release = settings.emergency_release = 1s;
  settings.overlap_release = 100ms;
  settings.line_speed = railway::MetresPerSecond{400};
  return station;
}

/// The circuit of a whole station beside the real charts.
class Twins {
 public:
  Twins(const Logic& encoded, const Logic& run)
      : logic_(&run), encoding_(circuit_, encoded.model, tables_, {.hold = run.timing.hold}), rig_(run) {
    for (const VariableId variable : run.model.variables.ids()) values_.add(encoding_.value(variable));
    encoding_.finish();
    evaluator_.emplace(circuit_);
  }

  /// The name of a variable on which they differ after a round, if there is one.
  std::string step(Random& random, double trouble) {
    choose_inputs(random);
    for (const auto& [object, paused] : encoding_.unknowns().pauses)
      evaluator_->set(paused, random.chance(trouble / 100));
    for (const auto& [object, restart] : encoding_.restarts()) evaluator_->set(restart, random.chance(trouble / 200));
    for (const auto& [link, delivery] : encoding_.deliveries()) {
      evaluator_->set(delivery.silent, random.chance(trouble / 1000));
      for (const Bit overtakes : delivery.overtakes) evaluator_->set(overtakes, !random.chance(trouble));
    }
    evaluator_->step();
    rig_.run(disturbance_in(encoding_, *evaluator_, ages_));

    for (const VariableId variable : values_.ids()) {
      if ((*evaluator_)[values_[variable]] != rig_.value(variable)) return logic_->model.variables[variable].meaning;
    }
    for (const statecharts::RouteIndications& route : logic_->route_indications) {
      rounds_at_proceed += rig_.holds(route.proceed) ? 1 : 0;
    }
    return "";
  }

  int rounds_at_proceed = 0;

 private:
  void sense(VariableId input, bool value) {
    rig_.sense(input, value);
    evaluator_->set(values_[input], value);
  }

  /// Mostly what a healthy yard would answer, or no route would ever be set.
  void choose_inputs(Random& random) {
    std::map<std::pair<Device, Line>, VariableId> lines;
    for (const statecharts::FieldLine& line : logic_->field) lines[{line.device, line.line}] = line.variable;
    for (const statecharts::FieldLine& line : logic_->field) {
      const auto answer = [&](Line yes, Line no, bool reading) {
        sense(lines.at({line.device, yes}), reading != random.chance(0.001));
        sense(lines.at({line.device, no}), reading == random.chance(0.001));
      };
      const bool on = rig_.value(line.variable);
      if (line.line == Line::clear && random.chance(on ? 0.01 : 0.15)) answer(Line::clear, Line::occupied, !on);
      if (line.line == Line::show_proceed) answer(Line::proceed_lit, Line::red_lit, on);
      if ((line.line == Line::drive_normal || line.line == Line::drive_reverse) && on && random.chance(0.3)) {
        answer(Line::detected_normal, Line::detected_reverse, line.line == Line::drive_normal);
      }
    }
    for (const statecharts::Source* source : {&logic_->traffic, &logic_->operators.front()}) {
      for (const auto& [order, line] : source->commands) {
        sense(line.raised, random.chance(order.verb == statecharts::Verb::set ? 0.05 : 0.015));
      }
      for (const auto& [device, bar] : source->bars) sense(bar, random.chance(0.0005));
    }
  }

  const Logic* logic_;
  Circuit circuit_;
  ChartTables tables_;
  Encoding encoding_;
  Indexed<VariableId, Bit> values_;
  std::optional<Evaluator> evaluator_;
  Rig rig_;
  std::map<Link, std::vector<std::uint32_t>> ages_;
};

std::string first_difference(Twins& twins, int rounds) {
  Random random(1);
  std::string difference;
  for (int round = 0; round < rounds && difference.empty(); ++round) {
    difference = twins.step(random, round % 400 < 200 ? 0.02 : 0.5);
  }
  return difference;
}

void drop(Logic& logic, std::string_view check) {
  for (const CellId cell : logic.model.cells.ids()) {
    for (const runtime::Mutation& mutation : mutations_of(logic.model, cell)) {
      if (describe(logic.model, mutation).find(check) != std::string::npos) apply(mutation, logic.model);
    }
  }
}

TEST_CASE("prove: the circuit and the real charts agree on every variable, through late views, pauses and restarts") {
  for (const char* model : {"geographic", "functional"}) {
    CAPTURE(model);
    const Logic logic = statecharts::model_named(model).wire(hasty_loop(), {});
    Twins twins(logic, logic);
    CHECK(first_difference(twins, 2000) == "");
    CHECK(twins.rounds_at_proceed > 50);
  }
}

TEST_CASE("prove: the circuit of a mutant is told from the real charts") {
  const Logic logic = statecharts::model_named("geographic").wire(hasty_loop(), {});
  Logic mutant = logic;
  drop(mutant, "input proved, without: section T2 is clear");
  Twins twins(mutant, logic);
  CHECK(first_difference(twins, 2000) != "");
}

TEST_CASE("prove: a view may not go back in time, or outlive the hold") {
  const Logic logic = statecharts::model_named("geographic").wire(hasty_loop(), {});
  const Link link{find_object(logic.model, "S1").value(), find_object(logic.model, "T1").value()};
  Rig rig(logic);
  rig.bring_to_rest();
  for (std::uint32_t age = 1; age <= logic.timing.hold; ++age) rig.run({.ages = {{link, age}}});
  CHECK_THROWS_AS(rig.run({.ages = {{link, logic.timing.hold + 1}}}), InputError);
  rig.run();
  CHECK_THROWS_AS(rig.run({.ages = {{link, 2}}}), InputError);
}

TEST_CASE("prove: only a proof for all time counts, however long a search finds nothing") {
  const Abc abc(20s);
  Circuit circuit;
  const Bit pressed = circuit.input();
  const Bit held_long = circuit.throughout(pressed, 20);

  const Cone reachable = circuit.cone(held_long);
  CHECK(abc.prove(reachable.aiger).kind == Answer::Kind::reachable);
  CHECK(abc.search(reachable.aiger, 30).inputs.size() == 20);
  const Answer bounded = abc.search(reachable.aiger, 10);
  CHECK(bounded.kind == Answer::Kind::unknown);
  CHECK(bounded.rounds_searched == 10);

  CHECK(abc.prove(circuit.cone(held_long && !circuit.earlier(pressed)).aiger).kind == Answer::Kind::never);
  CHECK(abc.prove("aig, and then nonsense").kind == Answer::Kind::unknown);
}

}  // namespace
}  // namespace tappet::verify::prove
