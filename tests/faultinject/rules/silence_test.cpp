// Nodes that die, freeze and restart, on both simulators.

#include <doctest/doctest.h>

#include "faultinject/story.hpp"

using namespace tappet;
using namespace tappet::faultinject::story;

namespace {

constexpr std::array drivers{"logic_only: true", "logic_only: false"};

}  // namespace

TEST_CASE("fail-silent: a cleared route that loses any object returns to stop within the bound, with its locks kept") {
  const statecharts::Logic& logic = passing_loop().logic;
  REQUIRE(logic.routes[railway::RouteId{0}].id == "S1-S3");
  const std::vector<nodes::ObjectId>& needs = logic.route_indications[railway::RouteId{0}].needs;
  CHECK(needs.size() == 9);
  for (const char* driver : drivers) {
    for (const nodes::ObjectId object : needs) {
      for (const std::string kind : {"kill:", "pause:", "omit-send:", "cut-field:"}) {
        const std::string& id = logic.model.objects[object].id;
        if (id == "S1" && kind == "omit-send:") continue;  // It still hears all that it needs.
        std::string steps = "\n- {set: S1-S3}\n- {after: 1s, fault: '" + kind;
        steps.append(id).append("'}\n- {expect: {S1: stop}, within: 350ms}\n- {after: 1s, expect: {");
        const Told told = check(passing_loop(), steps.append(id == "T2" ? "T1" : "T2").append(": locked}}"), driver);
        CHECK(told.verdict.worst_reaction_rounds >= 1);
        CHECK(told.verdict.silent == std::vector{id});
      }
    }
  }
}

TEST_CASE("fail-silent: a signal that freezes while a dead peer's view is ageing adds nothing to the reaction time") {
  for (const char* driver : drivers) {
    for (int rounds = 0; rounds <= 6; ++rounds) {
      const Told told = check(passing_loop(),
                              R"(
        - {set: S1-S3}
        - {at: 1s, fault: "kill:P1"}
        - {after: )" + std::to_string(rounds * 50) +
                                  R"(ms, fault: "pause:S1"}
        - {at: 1350ms, expect: {S1: stop}})",
                              driver);
      CHECK(told.verdict.worst_reaction_rounds >= 5);
    }
  }
}

TEST_CASE("fail-silent: frames missed for less than the hold disturb nothing") {
  for (const char* driver : drivers) {
    check(passing_loop(), R"(
      - {set: S1-S3}
      - {after: 1s, fault: "omit-send:P1"}
      - {after: 200ms, repair: P1}
      - {fault: "kill:coupler-a"}
      - {expect: {S1: proceed}, throughout: 3s})",
          driver);
  }
}

TEST_CASE("independence: a dead point's routes are refused by name, the others still set, and it comes back") {
  for (const char* driver : drivers) {
    const Told told = check(passing_loop(), R"(
      - {fault: "kill:P1"}
      - {after: 1s, set: S4-West}
      - {set: S5-East}
      - {expect: {S4-West: refused, S5: proceed, T1: free}, within: 6s}
      - {repair: P1}
      - {after: 3s, set: S4-West}
      - {expect: {S4: proceed, S5: proceed}, within: 1s})",
                            driver);
    CHECK_MESSAGE(told.says("cannot set route S4-West: P1 is silent"), told.log);
  }
}

TEST_CASE("independence: a signal that dies half-way through a request holds only that route's locks") {
  check(passing_loop(), R"(
    - {set: S6-West}
    - {expect: {S6-West: setting}, within: 1s}
    - {fault: "kill:S6"}
    - {after: 1s, set: S3-East}
    - {expect: {S3: proceed, T1: locked}, within: 1s}
    - {repair: S6}
    - {expect: {S6-West: idle, T1: free}, within: 2s})");
}

TEST_CASE("independence: a section restarted beside a dead signal is usable after the release time") {
  check(passing_loop(), R"(
    - {fault: "kill:S2"}
    - {fault: "restart:T2"}
    - {after: 6s, set: S4-West}
    - {expect: {S4: proceed}, within: 1s}
    - {cancel: S4-West}
    - {after: 2s, fault: "kill:S6"}
    - {fault: "restart:T2"}
    - {after: 1s, expect: {T2: locked}, throughout: 59s}
    - {expect: {T2: free}, within: 2s})");
}

TEST_CASE("restart: an old command is not obeyed") {
  check(passing_loop(), R"(
    - {fault: "omit-receive:S1"}
    - {set: S1-S3}
    - {after: 100ms, fault: "restart:S1"}
    - {repair: S1}
    - {expect: {S1: stop}, throughout: 5s}
    - {expect: {S1-S3: refused}})");
}

TEST_CASE("restart: a restarted signal shows stop, and keeps its route for the release time") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "restart:S1"}
    - {expect: {S1: stop}, within: 350ms}
    - {expect: {S1: stop, P1: locked}, throughout: 59s}
    - {expect: {S1-S3: idle, P1: free}, within: 3s})");
}

TEST_CASE("restart: when all nodes restart under a train, signals show stop and no point moves ahead of it") {
  for (const std::size_t nodes : {1U, 3U, 18U}) {
    const nodes::Installation installation = nodes::install(station("examples/passing-loop"), {.controllers = nodes});
    check(installation, R"(
      - {set: S1-S5}
      - {train: West}
      - {expect: {T1: occupied}, within: 1m}
      - {fault: "restart:all"}
      - {after: 1s, throw: {P1: normal}}
      - {set: S4-West}
      - {confirm_standing: all}
      - {after: 1s, throw: {P1: normal}}
      - {set: S4-West}
      - {expect: {P1: reverse, S1: stop, S4: stop}, throughout: 12s}
      - {expect: {T4: occupied, T2: free}, within: 2m})");
  }
}

TEST_CASE("restart: an occupation that no route explains locks the track ahead of it") {
  check(passing_loop(), R"(
    - {fault: "stuck-occupied:T1"}
    - {fault: "restart:all"}
    - {after: 2m, throw: {P1: reverse}}
    - {expect: {T2: locked, P1: normal, T3: locked}, throughout: 10s}
    - {repair: T1}
    - {expect: {T2: free, P1: free}, within: 6s})");
}

TEST_CASE("restart: the station waits for the release time, unless the operator confirms that all trains stand") {
  check(passing_loop(), R"(
    - {fault: "restart:all"}
    - {after: 1s, expect: {P1: locked}, throughout: 59s}
    - {expect: {P1: free, S1-S3: idle}, within: 3s}
    - {train: S3}
    - {fault: "restart:all"}
    - {after: 1s, confirm_standing: all}
    - {after: 5s, set: S3-East}
    - {expect: {S3: proceed}, within: 1s})");
}

TEST_CASE("restart: a train that stands over two sections can leave once the operator has confirmed that it stands") {
  const nodes::Installation installation =
      nodes::install(station("examples/passing-loop", "train_length: 100 m", "train_length: 330 m"), {});
  check(installation, R"(
    - {train: S3}
    - {fault: "restart:all"}
    - {after: 3m, set: S3-East}
    - {expect: {S3-East: refused}, within: 1s}
    - {confirm_standing: all}
    - {after: 1s, set: S3-East}
    - {expect: {S3: proceed}, within: 1s})");
  // The automatic traffic gives that word by itself.
  check(installation, R"(
    - {train: S3}
    - {fault: "restart:all"}
    - {traffic: on}
    - {traffic: off}
    - {expect: {trains_completed: 1}, within: 10m})");
}
