#include <doctest/doctest.h>

#include "faultinject/story.hpp"
#include "runtime/mutation.hpp"

using namespace tappet;
using namespace tappet::faultinject;
using namespace std::chrono_literals;

namespace {

/// The passing loop without every check whose description holds all these words.
nodes::Installation without(const std::vector<std::vector<std::string>>& checks) {
  const railway::Station station = story::station("examples/passing-loop");
  statecharts::Logic logic = nodes::wire(station, {});
  std::size_t dropped = 0;
  for (const runtime::CellId cell : logic.model.cells.ids()) {
    for (const runtime::Mutation& mutation : mutations_of(logic.model, cell)) {
      const std::string text = describe(logic.model, mutation);
      const auto matches = [&](const std::vector<std::string>& words) {
        return std::ranges::all_of(words,
                                   [&](const std::string& word) { return text.find(word) != std::string::npos; });
      };
      if (std::ranges::none_of(checks, matches)) continue;
      apply(mutation, logic.model);
      ++dropped;
    }
  }
  REQUIRE(dropped > 0);
  return nodes::install(station, {}, std::move(logic));
}

bool has(const Verdict& verdict, railway::HazardKind kind) {
  return std::ranges::count(verdict.hazards, kind, &railway::Hazard::kind) > 0;
}

std::string refusal(const std::string& steps, const std::string& head = "") {
  try {
    static_cast<void>(story::tell(story::passing_loop(), steps, head));
  } catch (const InputError& error) {
    return error.what();
  }
  return {};
}

}  // namespace

TEST_CASE("the oracle reports the collision when a route no longer needs its section clear") {
  const std::string into_a_standing_train = R"(
    - {train: S3}
    - {train: West}
    - {after: 5s, set: S1-S3}
    - {after: 2m, say: end})";
  story::check(story::passing_loop(), into_a_standing_train);
  const Verdict verdict =
      story::tell(without({{"without: section T3 is vacant"}, {"without: section T3 is clear"}}), into_a_standing_train)
          .verdict;
  CHECK(has(verdict, railway::HazardKind::proceed_into_danger));
  CHECK(has(verdict, railway::HazardKind::collision));
}

TEST_CASE("the oracle reports the derailment when a route no longer locks its point") {
  const std::string throw_before_a_train = R"(
    - {set: S1-S3}
    - {train: West}
    - {expect: {T1: occupied}, within: 1m}
    - {after: 3s, throw: {P1: reverse}}
    - {after: 1m, say: end})";
  story::check(story::passing_loop(), throw_before_a_train);
  const nodes::Installation mutant = without({{"P1: movable", "for route S1-S3"}, {"P1: unlocked", "for route S1-S3"}});
  CHECK(has(story::tell(mutant, throw_before_a_train).verdict, railway::HazardKind::derailment));
}

TEST_CASE("the reaction watch reports a signal that stays at proceed for a dead point") {
  const Verdict verdict = story::tell(without({{"S1: route S1-S3, input proved", "P1"}}), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "kill:P1"}
    - {after: 1s, say: end})")
                              .verdict;
  CHECK(verdict.failures ==
        std::vector<std::string>{"fail-silent: route S1-S3 showed proceed more than 7 rounds after it lost P1"});
}

TEST_CASE(
    "the railway behaves the same on one node or many, with frames or without, and differently for another seed") {
  const auto run = [](std::size_t nodes, bool logic_only, std::uint64_t seed) {
    const nodes::Installation installation =
        nodes::install(story::station("examples/passing-loop"), {.controllers = nodes});
    return simulate(installation, {.traffic = true, .length = 8min, .seed = seed, .logic_only = logic_only})
        ->run_to_end();
  };
  const Verdict plain = run(18, false, 7);
  CHECK(plain.trains_completed >= 2);
  CHECK(plain.rounds == 9600);
  CHECK(run(1, false, 7).digest == plain.digest);
  CHECK(run(5, false, 7).digest == plain.digest);
  CHECK(run(18, true, 7).digest == plain.digest);
  CHECK(run(18, true, 8).digest != plain.digest);
}

TEST_CASE("two trains that head for one single track from opposite ends cross in the loop") {
  story::check(story::passing_loop(), R"(
    - {train: West}
    - {train: East}
    - {expect: {LW: occupied, LE: occupied}, within: 5s}
    - {traffic: on}
    - {traffic: off}
    - {expect: {T3: occupied, T4: occupied}, within: 10m}
    - {expect: {trains_completed: 2}, within: 10m})");
}

TEST_CASE("an expectation that is not met, or not reached, fails the run with its line") {
  using Failures = std::vector<std::string>;
  CHECK(story::tell(story::passing_loop(), "\n- {expect: {S1: proceed}, within: 2s}").verdict.failures ==
        Failures{"story:4: expected {S1: proceed}, but at 0:00:02.0 S1 is stop, heard, free, unbarred"});
  CHECK(story::tell(story::passing_loop(), "\n- {set: S1-S3}\n- {expect: {S1: stop}, throughout: 2s}")
            .verdict.failures.size() == 1);
  CHECK(story::tell(story::passing_loop(), "\n- {at: 5s, expect: {S1: stop}}", "for: 1s").verdict.failures ==
        Failures{"story:4: the run ended before this expectation was decided; let it run for longer"});
}

TEST_CASE("a mistake in a scenario is refused before anything runs, with its line and what to do") {
  CHECK(refusal("\n- {set: S1-S4}").starts_with("story:4: the station has no route \"S1-S4\"; did you mean"));
  CHECK(refusal("\n- {throw: {T1: reverse}}") == "story:4: T1 is not a point");
  CHECK(refusal("\n- {expect: {P1: stop}}").starts_with("story:4: P1 cannot be \"stop\"; choose from normal, reverse"));
  CHECK(refusal("\n- {set: {from: S3, to: S1}}") == "story:4: no routes lead from S3 to S1");
  CHECK(refusal("\n- {at: 5, say: x}").find("not a duration") != std::string::npos);
  CHECK(refusal("\n- {at: 5s, say: x}\n- {at: 1s, say: y}").starts_with("story:5: steps run in order"));
  CHECK(refusal("\n- {set: S1-S3, cancel: S1-S3}").starts_with("story:4: a step has exactly one of"));
  CHECK(refusal("", "faults: [kil:P1@1s]").ends_with("did you mean \"kill\"?"));
  CHECK(refusal("", "faults: [kill:P9@1s]").starts_with("story:2: fault \"kill:P9@1s\": there is no object"));
  CHECK(refusal("", "faults: [lamp-out:P1@1s]").ends_with("point P1 cannot fail in that way"));
  CHECK(refusal("", "faults: [loss=2:P1@1s]").ends_with("is not a number from 0 to 1"));
}

TEST_CASE("a written scenario reads back the same") {
  const std::string text = R"(tappet_scenario: 1
round: 20ms
nodes: 3
traffic: true
seed: 9
for: 2m
faults:
  - "clock-step=-1.5s:a@b@5s+2s"
steps:
  - {at: 1s, set: {from: S1, to: East}}
  - {after: 50ms, throw: {P1: reverse}}
  - {say: "x: {y}"}
  - {expect: {S1: stop, T1: clear}, throughout: 3s}
)";
  const Scenario scenario = parse_scenario(text, "file");
  CHECK(scenario.faults.at(0).target == "a@b");
  CHECK(to_yaml(scenario) == text);
}
