// Setting a route, and keeping its signal at proceed. In the passing loop a train from West meets S1, then S3 on the
// main track T3 or S5 on the loop T4; one from East meets S2, then S4 or S6.

#include <doctest/doctest.h>

#include "faultinject/story.hpp"

using namespace tappet;
using namespace tappet::faultinject::story;

TEST_CASE("route-locking: a route takes all its locks, and throws its points") {
  check(passing_loop(), R"(
    - {set: S1-S5}
    - {expect: {P1: moving, S1: stop}, within: 1s}
    - {expect: {S1: caution, P1: reverse, T1: locked, T2: locked, T4: locked, T3: free}, within: 6s})");
}

TEST_CASE("route-locking: a route into an occupied section is refused, says why, and holds nothing") {
  const Told told = check(passing_loop(), R"(
    - {train: S5}
    - {after: 1s, set: S1-S5}
    - {expect: {S1-S5: refused}, within: 1s}
    - {expect: {S1: stop, P1: normal, T1: free, T2: free}, throughout: 5s})");
  CHECK_MESSAGE(told.says("cannot set route S1-S5: section T4 is not vacant"), told.log);
}

TEST_CASE("conflict: of two requests in one round exactly one is set, whichever is given first") {
  for (const std::string order : {"\n- {set: S1-S3}\n- {set: S2-S6}", "\n- {set: S2-S6}\n- {set: S1-S3}"}) {
    const Told told = check(passing_loop(), order + R"(
- {expect: {S1-S3: set, S2-S6: refused}, within: 1s}
- {after: 1s, expect: {S2-S6: idle, S2: stop, T4: free, T6: free, P1: normal, P2: normal}, throughout: 5s})");
    CHECK_MESSAGE(told.says("cannot set route S2-S6: it conflicts with route S1-S3; the "), told.log);
  }
}

TEST_CASE("conflict: every conflicting pair of the passing loop that races ends with exactly one set") {
  const auto& routes = passing_loop().logic.routes;
  for (const railway::RouteId id : routes.ids()) {
    for (const railway::RouteId other : routes[id].conflicts) {
      if (other < id) continue;
      const std::string& winner = routes[id].id;
      const std::string& loser = routes[other].id;
      std::string steps = "\n- {set: " + loser;
      steps.append("}\n- {set: ").append(winner).append("}\n- {after: 6s, expect: {").append(winner);
      check(passing_loop(), steps.append(": set, ").append(loser).append(": idle}}"));
    }
  }
}

TEST_CASE("conflict: two routes that cross on a diamond conflict without sharing a point") {
  check(nodes::install(station("diamond"), {}), R"(
    - {set: A-East}
    - {after: 1s, set: B-South}
    - {expect: {A: proceed, B: stop, B-South: refused}, within: 1s})");
}

TEST_CASE("conflict: one that only the table names has an arbiter too, until the train has gone") {
  check(nodes::install(station("named-conflict"), {}), R"(
    - {set: second}
    - {after: 1s, set: first}
    - {expect: {second: set, first: refused}, within: 1s}
    - {train: B1}
    - {expect: {trains_completed: 1, second: idle}, within: 2m}
    - {set: first}
    - {expect: {first: set}, within: 1s}
    - {set: second}
    - {expect: {second: refused}, within: 1s})");
}

TEST_CASE("point-locking: a free point can be thrown, and a locked one cannot") {
  const Told told = check(passing_loop(), R"(
    - {throw: {P1: reverse}}
    - {expect: {P1: reverse}, within: 5s}
    - {after: 1s, set: S1-S3}
    - {expect: {S1: proceed, P1: normal}, within: 6s}
    - {throw: {P1: reverse}}
    - {expect: {S1: proceed, P1: normal}, throughout: 5s})");
  CHECK_MESSAGE(told.says("cannot throw point P1 reverse: the path lock on point P1 for route S1-S3 is"), told.log);
}

TEST_CASE("point-locking: a point is not thrown while a train stands on it") {
  const Told told =
      check(nodes::install(station("examples/passing-loop", "train_length: 100 m", "train_length: 380 m"), {}), R"(
    - {train: S3}
    - {expect: {T2: occupied, P1: free}, within: 1s}
    - {after: 1s, throw: {P1: reverse}}
    - {expect: {P1: normal}, throughout: 5s})");
  CHECK_MESSAGE(told.says("cannot throw point P1 reverse: section T2 is not vacant"), told.log);
}

TEST_CASE("point-locking: a point that finds no end position is reported, and the request fails") {
  const Told told = check(passing_loop(), R"(
    - {fault: "stuck:P1"}
    - {set: S1-S5}
    - {expect: {P1: alarm}, within: 11s}
    - {expect: {S1-S5: refused, S1: stop, T1: free, P1: free}, within: 1s})");
  CHECK_MESSAGE(told.says("point P1 is failed"), told.log);
}

TEST_CASE("point-locking: coupled points move and lock as one") {
  check(nodes::install(station("double-track"), {}), R"(
    - {throw: {P2: reverse}}
    - {expect: {P1: reverse, P2: reverse, P3: normal}, within: 5s}
    - {after: 1s, set: C-DownWest}
    - {expect: {C: proceed, P1: normal, P2: normal}, within: 6s}
    - {throw: {P1: reverse}}
    - {expect: {P1: normal, P2: normal}, throughout: 5s}
    - {set: A-B}
    - {expect: {A: proceed, C: proceed}, within: 1s})");
}

TEST_CASE("point-locking: coupled points wait for each other's section") {
  check(nodes::install(station("double-track"), {}), R"(
    - {fault: "stuck-occupied:D2"}
    - {after: 1s, throw: {P1: reverse}}
    - {expect: {P1: normal, P2: normal}, throughout: 5s})");
}

TEST_CASE("point-locking: the halves of a double slip are separate controls") {
  check(nodes::install(station("diamond", "diamonds:", "double_slips:"), {}), R"(
    - {throw: {X.b: reverse}}
    - {expect: {X.a: normal}, throughout: 5s}
    - {expect: {X.b: reverse}}
    - {set: B-East}
    - {expect: {B: proceed, X.a: reverse, X.b: normal}, within: 6s}
    - {train: North}
    - {expect: {trains_completed: 1}, within: 2m})");
}

TEST_CASE(
    "signal-control: a locked point that loses detection, or is moved, stops the signal for good, with an alarm") {
  for (const std::string fault : {"undetected", "moved"}) {
    check(passing_loop(), R"(
    - {set: S1-S3}
    - {expect: {S1: proceed}, within: 1s}
    - {after: 1s, fault: ")" + fault +
                              R"(:P1"}
    - {expect: {S1: stop, P1: alarm, S1-S3: stopped}, within: 350ms}
    - {after: 6s, repair: P1}
    - {expect: {S1: stop, T3: locked}, throughout: 2m})");
  }
}

TEST_CASE("signal-control: a signal that lost its proof clears again only on a new request") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "stuck-occupied:T3"}
    - {expect: {S1: stop}, within: 350ms}
    - {after: 1s, repair: T3}
    - {expect: {S1: stop}, throughout: 10s}
    - {set: S1-S3}
    - {expect: {S1: proceed}, within: 1s})");
}

TEST_CASE("signal-control: an opposing signal must be proved at stop") {
  const Told told = check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "lamp-out:S4"}
    - {expect: {S1: stop}, within: 350ms}
    - {expect: {S4: alarm}, within: 2s})");
  CHECK_MESSAGE(told.says("signal S4 is not showing its red lamp"), told.log);
}

TEST_CASE("aspects: caution before a signal at stop or silent, and clear before one at proceed") {
  check(passing_loop(), R"(
    - {expect: {S7: stop}}
    - {set: S1-S3}
    - {after: 1s, expect: {S1: caution, S7: clear}}
    - {set: S3-East}
    - {expect: {S1: clear, S3: caution}, within: 1s}
    - {fault: "kill:S3"}
    - {expect: {S1: caution, S3: stop}, within: 350ms}
    - {expect: {S1: caution}, throughout: 5s})");
}

TEST_CASE("flank-protection: a derailer guards the main line, and cannot be taken off while it does") {
  check(nodes::install(station("double-track"), {}), R"(
    - {throw: {D: reverse}}
    - {after: 5s, set: B-UpEast}
    - {expect: {B: proceed, D: normal}, within: 6s}
    - {throw: {D: reverse}}
    - {set: E-UpEast}
    - {expect: {B: proceed, D: normal, E: stop}, throughout: 6s})");
}

TEST_CASE("flank-protection: a protecting signal is held at stop") {
  check(passing_loop(), R"(
    - {set: S3-East}
    - {expect: {S3: proceed, S5: locked}, within: 1s}
    - {fault: "stuck-proceed:S5"}
    - {expect: {S3: stop}, within: 350ms}
    - {repair: S5})");
}

TEST_CASE("blocking: a barred section, point or signal is not used, and neither restart nor silence lifts the bar") {
  for (const std::string device : {"T3", "P1", "S1"}) {
    std::string steps = R"(
    - {bar: @}
    - {after: 1s, fault: "restart:@"}
    - {fault: "kill:operator"}
    - {after: 6s, expect: {@: barred}}
    - {repair: operator}
    - {after: 1s, set: S1-S3}
    - {expect: {S1-S3: refused, @: barred}, within: 1s}
    - {unbar: @}
    - {after: 1s, set: S1-S3}
    - {expect: {S1: proceed}, within: 1s}
    - {bar: @}
    - {expect: {S1: stop}, within: 350ms})";
    for (std::size_t at = steps.find('@'); at != std::string::npos; at = steps.find('@')) steps.replace(at, 1, device);
    CHECK(check(passing_loop(), steps).says("the bar of operator on"));
  }
}

TEST_CASE("line-end: no train is admitted against a route set outwards, nor the reverse") {
  check(passing_loop(), R"(
    - {set: S3-East}
    - {after: 1s, train: East}
    - {expect: {LE: clear}, throughout: 30s}
    - {cancel: S3-East}
    - {expect: {LE: occupied}, within: 3s}
    - {set: S3-East}
    - {expect: {S3-East: refused}, within: 1s}
    - {set: West-S1}
    - {after: 1s, set: S4-West}
    - {expect: {West-S1: set, S4-West: refused}, within: 1s})");
}

TEST_CASE("a chain is set by its entry and exit, over an alternative route if the first is barred") {
  const nodes::Installation installation = nodes::install(station("alternatives"), {});
  check(installation, R"(
    - {set: {from: A, to: East}}
    - {expect: {A: clear, B: caution, Straight: locked, Curved: free}, within: 1s})");
  check(installation, R"(
    - {bar: Straight}
    - {after: 1s, set: {from: A, to: East}}
    - {expect: {A: clear, B: caution, Straight: free, Curved: locked}, within: 6s})");
  check(installation, R"(
    - {bar: T5}
    - {after: 1s, set: {from: A, to: East}}
    - {expect: {A: stop, B: stop}, throughout: 6s})");
}

TEST_CASE("signal-control: a route from a dark signal is refused at once, by name") {
  const Told told = check(passing_loop(), R"(
    - {fault: "lamp-out:S1"}
    - {after: 1s, set: S1-S5}
    - {expect: {S1-S5: refused, P1: normal}, within: 500ms})");
  CHECK_MESSAGE(told.says("cannot set route S1-S5: signal S1 is not showing its red lamp"), told.log);
}
