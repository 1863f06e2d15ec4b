#include <doctest/doctest.h>

#include <algorithm>
#include <set>

#include "faultinject/campaign/result.hpp"
#include "faultinject/campaign/summary.hpp"
#include "railway/read.hpp"

namespace tappet::faultinject {
namespace {

using runtime::Term;
using statecharts::Logic;

nodes::Installation passing_loop(const std::function<void(Logic&)>& plant_defect = {}) {
  railway::Station station = railway::read_station("examples/passing-loop.yaml");
  Logic logic = nodes::wire(station, {});
  if (plant_defect) plant_defect(logic);
  return nodes::install(std::move(station), {}, std::move(logic));
}

Term& chart_input(Logic& logic, std::string_view cell_name, std::string_view input) {
  for (const runtime::CellId id : logic.model.cells.ids()) {
    runtime::Cell& cell = logic.model.cells[id];
    if (name_of(logic.model, id) != cell_name) continue;
    return cell.inputs.at(
        static_cast<std::size_t>(std::ranges::find(cell.chart->inputs, input) - cell.chart->inputs.begin()));
  }
  throw std::invalid_argument(std::string(cell_name));
}

statecharts::RouteIndications& indications(Logic& logic, std::string_view id) {
  return logic.route_indications[static_cast<railway::RouteId>(
      std::ranges::find(logic.routes, id, &railway::Route::id) - logic.routes.begin())];
}

Scenario scenario_of(const std::string& steps) {
  return parse_scenario("tappet_scenario: 1\nlogic_only: true\nsteps:\n" + steps, "test.yaml");
}

/// The first run of the campaign that violates the requirement.
std::optional<std::pair<Scenario, Violation>> first_violation(const nodes::Installation& installation,
                                                              const Campaign& campaign, Requirement requirement) {
  const Plan plan(installation, campaign);
  for (std::size_t number = 0; number < plan.size(); ++number) {
    const Scenario scenario = plan.run(number).scenario;
    for (const Violation& violation : play(installation, scenario).violations) {
      if (violation.of == requirement) return std::pair(scenario, violation);
    }
  }
  return std::nullopt;
}

Campaign killing(const std::string& object) { return {.kinds = {&fault_kind("kill")}, .objects = {{object}}}; }

TEST_CASE("independence: with the west point dead, the eastern routes are really set, and the others are lost") {
  const nodes::Installation loop = passing_loop();
  const Result result = play(loop, scenario_of("- {fault: 'kill:P1'}\n- {after: 1s, check: independence}\n"
                                               "- {check: fail-silent}\n- {check: recovery}\n"));
  CHECK(result.violations.empty());
  CHECK(result.recovered);
  CHECK(result.independent_routes_set == 4);  // S3-East, S5-East and both admissions.
  std::set<std::string> lost;
  for (const railway::RouteId route : result.lost) lost.insert(loop.logic.routes[route].id);
  CHECK(lost == std::set<std::string>{"S1-S3", "S1-S5", "S2-S4", "S2-S6", "S4-West", "S6-West"});
}

TEST_CASE("independence: one channel lost excuses no route") {
  const nodes::Installation loop = passing_loop();
  const Result result = play(loop, scenario_of("- {fault: 'kill:coupler-a'}\n- {after: 1s, check: independence}\n"));
  CHECK(result.independent_routes_set == loop.logic.routes.size());
}

TEST_CASE("independence: a campaign finds a route that depends on a far signal") {
  const nodes::Installation loop = passing_loop([](Logic& logic) {
    Term& feasible = chart_input(logic, "S3: route S3-East", "feasible");
    const Term far(logic.model.objects[find_object(logic.model, "S7").value()].alive);
    feasible = logic.model.conditions.all_of(std::array{feasible, far});
  });
  const auto found = first_violation(loop, killing("S7"), Requirement::independence);
  REQUIRE(found);
  CHECK(found->second.element == "S3-East");
}

TEST_CASE("fail-silent: a campaign finds a route that is set, and stays clear, without an object that it needs") {
  const nodes::Installation loop = passing_loop([](Logic& logic) {
    const nodes::ObjectId ignored = find_object(logic.model, "S7").value();
    indications(logic, "S3-East").needs.push_back(ignored);
    indications(logic, "S3-East").footprint.push_back(ignored);
  });
  CHECK(first_violation(loop, killing("S7"), Requirement::fail_silent));
  CHECK(first_violation(loop, killing("S7"), Requirement::reaction));
}

TEST_CASE("recovery: a campaign finds a lock that never answers a withdrawal") {
  const nodes::Installation loop =
      passing_loop([](Logic& logic) { chart_input(logic, "T2: path lock S1-S3", "withdrawn") = Term::never(); });
  const auto found = first_violation(loop, killing("T1"), Requirement::recovery);
  REQUIRE(found);
  CHECK(found->second.sentence.find("S1-S3 is still not released") != std::string::npos);
}

TEST_CASE("approach-locking: the hostile signaller turns its absence into a hazard, which shrinks to a few steps") {
  const nodes::Installation loop = passing_loop([](Logic& logic) {
    chart_input(logic, "S1: route S1-S3", "secure") = Term::always();
    chart_input(logic, "S1: route S1-S5", "secure") = Term::always();
  });
  auto found = first_violation(loop, killing("T1"), Requirement::no_hazard);
  REQUIRE(found);
  auto& [scenario, violation] = *found;
  const Scenario least = parse_scenario(to_yaml(shrink(loop, scenario, violation)), "least.yaml");
  CHECK(least.steps.size() <= 5);
  const Result again = play(loop, least);
  REQUIRE(!again.violations.empty());
  CHECK(again.violations.front().time == violation.time);
  CHECK(play(passing_loop(), least).violations.empty());

  for (std::size_t step = 0; step < least.steps.size(); ++step) {
    Scenario less = least;
    less.steps.erase(less.steps.begin() + static_cast<std::ptrdiff_t>(step));
    CHECK(std::ranges::count(play(loop, less).violations, violation.sentence, &Violation::sentence) == 0);
  }
}

TEST_CASE("a single-fault campaign strikes each object that a route needs in each of its phases") {
  const nodes::Installation loop = passing_loop();
  const Plan plan(loop, {});
  std::set<std::string> runs;
  for (std::size_t number = 0; number < plan.size(); ++number) runs.insert(plan.describe(plan.outline(number)));

  for (const char* phase :
       {"request heard", "asking, train coming", "points moving", "locked, about to clear", "proceed, no train",
        "proceed, train approaching", "cancelled, approach locked", "cancelled, train too close to stop", "train in T1",
        "train in T2", "train in T4", "overlap timing", "emergency release timing", "unlocking behind the train",
        "withdrawing"}) {
    for (const char* kind : {"kill", "restart", "pause", "omit-send", "omit-receive", "cut-field"}) {
      for (const char* object : {"S1", "T1", "T2", "P1", "T4", "T5", "P2", "S4", "S6"}) {
        const std::string run = std::string(kind) + " " + object + ", during S1-S5: " + phase;
        CHECK_MESSAGE(runs.contains(run), run);
      }
    }
  }
}

TEST_CASE("a paired campaign has every two faults of a footprint, and takes any two objects through every phase") {
  const nodes::Installation loop = passing_loop();
  const Plan plan(loop, {.method = Method::pairs, .objects = {{"T3", "P1"}}});
  std::set<std::pair<const FaultKind*, const FaultKind*>> kinds;
  std::set<PhaseId> phases;
  for (std::size_t number = 0; number < plan.size(); ++number) {
    const Run run = plan.outline(number);
    if (plan.phases()[*run.phase].route != railway::RouteId{0} || run.blows[0].target == run.blows[1].target) continue;
    kinds.emplace(run.blows[0].kind, run.blows[1].kind);
    phases.insert(*run.phase);
  }
  CHECK(kinds.size() == 8 * 8);
  CHECK(phases.size() == phases_of(loop, railway::RouteId{0}).size());
}

TEST_CASE("the FMEA has a local effect for every kind of fault") {
  for (const FaultKind& kind : fault_kinds()) CHECK_MESSAGE(!local_effect(kind).empty(), std::string(kind.name));
}

TEST_CASE("a campaign that strikes only the couplers strikes them in the phases of the routes too") {
  const nodes::Installation loop = passing_loop();
  const Plan plan(loop, killing("couplers"));
  std::set<std::string> runs;
  for (std::size_t number = 0; number < plan.size(); ++number) runs.insert(plan.describe(plan.outline(number)));
  CHECK(runs.contains("kill couplers, during S1-S5: proceed, train approaching"));
  CHECK(Plan(loop, {.method = Method::random, .runs = 7, .objects = {{"couplers"}}}).size() == 7);
}

}  // namespace
}  // namespace tappet::faultinject
