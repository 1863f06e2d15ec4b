// The level-crossing rule, in both models.

#include <doctest/doctest.h>

#include "faultinject/story.hpp"

using namespace tappet;
using namespace tappet::faultinject::story;

namespace {

void check_road(const std::string& steps, const std::string& name = "examples/level-crossing") {
  for (const char* model : {"geographic", "functional"}) {
    CAPTURE(model);
    check(nodes::install(station(name), {.model = model}), steps);
  }
}

const nodes::Installation& road_on_nodes() {
  static const nodes::Installation installation = nodes::install(station("examples/level-crossing"), {});
  return installation;
}

/// The road has had its turn, and A has then been cleared over it.
std::string with_road_closed(const std::string& steps) {
  return R"(
    - {at: 11s, set: A-East}
    - {expect: {A: proceed, LC1: closed}, within: 13s})" +
         steps;
}

}  // namespace

TEST_CASE("level-crossing: the signal waits for the warning and the barriers, and the road opens behind the train") {
  check_road(R"(
    - {at: 11s, set: A-East}
    - {expect: {LC1: moving}, within: 1s}
    - {expect: {A: stop, LC1: moving}, throughout: 11900ms}
    - {expect: {A: proceed, LC1: closed}, within: 1s}
    - {train: West}
    - {expect: {TX: occupied}, within: 1m}
    - {expect: {TX: clear, LC1: closed}, within: 20s}
    - {expect: {LC1: locked}, throughout: 3900ms}
    - {expect: {LC1: free, TE: occupied}, within: 1s}
    - {expect: {LC1: open}, within: 7s})");
}

TEST_CASE("level-crossing: a route waits until the road has had its turn") {
  check_road(with_road_closed(R"(
    - {cancel: A-East}
    - {expect: {A-East: idle, LC1: moving}, within: 3s}
    - {after: 1s, set: B-West}
    - {expect: {LC1: open}, within: 6s}
    - {expect: {LC1: open, B-West: setting}, throughout: 9900ms}
    - {expect: {B: proceed}, within: 13s})"));
}

TEST_CASE("level-crossing: a route that is cancelled in front of a train keeps the road closed") {
  check_road(with_road_closed(R"(
    - {train: West}
    - {after: 18s, cancel: A-East}
    - {expect: {TX: occupied, LC1: closed}, within: 1m}
    - {expect: {trains_completed: 1, LC1: open}, within: 2m})"));
}

TEST_CASE("level-crossing: failed lights or barriers fail the request, and the road opens again") {
  for (const std::string fault : {"lights-out", "barrier-stuck", "barrier-slow"}) {
    CAPTURE(fault);
    check_road("\n    - {fault: \"" + fault + R"(:LC1"}
    - {at: 11s, set: A-East}
    - {expect: {A: stop}, throughout: 20s}
    - {expect: {A-East: refused}}
    - {expect: {LC1: open, A-East: idle}, within: 15s})");
  }
}

TEST_CASE("level-crossing: losing the proof returns the signal to stop, and the warning is given again") {
  check_road(with_road_closed(R"(
    - {fault: "lights-out:LC1"}
    - {expect: {A: stop, LC1: alarm}, within: 350ms}
    - {repair: LC1}
    - {after: 4s, set: A-East}
    - {expect: {A: stop, LC1: locked}, throughout: 5s}
    - {set: A-East}
    - {expect: {A: proceed}, within: 1s})"));
}

TEST_CASE("level-crossing: no signal clears over a road that has been closed for too long, until it has opened") {
  // The limit of 4 minutes from 11 s, less a run-in time of 60 s.
  check_road(with_road_closed(R"(
    - {at: 190s, expect: {A: proceed}}
    - {expect: {A: stop, A-East: stopped, LC1: closed}, within: 2s}
    - {expect: {LC1: overdue}, within: 61s}
    - {expect: {LC1: alarm}, within: 1s}
    - {set: A-East}
    - {expect: {A: stop}, throughout: 20s}
    - {cancel: A-East}
    - {expect: {LC1: open}, within: 8s}
    - {set: A-East}
    - {expect: {A: proceed}, within: 23s})"));
}

TEST_CASE("level-crossing: a train that overruns the signal as the time runs out still arrives within the limit") {
  for (int second = 160; second < 192; second += 4) {
    CAPTURE(second);
    check(road_on_nodes(), with_road_closed("\n    - {at: " + std::to_string(second) + R"(s, train: West}
    - {at: 6m, say: done})"));
  }
}

TEST_CASE("level-crossing: the time for which its node was frozen or dead counts as closed") {
  for (const std::string fault : {"pause", "kill"}) {
    CAPTURE(fault);
    check(road_on_nodes(), with_road_closed("\n    - {fault: \"" + fault + R"(:LC1"}
    - {expect: {A: stop}, within: 350ms}
    - {after: 4m, repair: LC1}
    - {after: 20s, set: A-East}
    - {expect: {A: stop, LC1: overdue}, throughout: 20s})"));
  }
}

TEST_CASE("level-crossing: a dead node closes the road in the usual order, and a restarted one opens it") {
  check(road_on_nodes(), R"(
    - {fault: "kill:LC1"}
    - {expect: {LC1: moving}, within: 400ms}
    - {expect: {LC1: moving}, throughout: 11900ms}
    - {expect: {LC1: closed}, within: 200ms}
    - {repair: LC1}
    - {expect: {LC1: open}, within: 8s})");
}

TEST_CASE("level-crossing: a restart in front of a train keeps the road closed until it has passed") {
  check(road_on_nodes(), with_road_closed(R"(
    - {train: West}
    - {expect: {T1: occupied}, within: 1m}
    - {fault: "restart:LC1"}
    - {expect: {LC1: closed}, throughout: 14s}
    - {expect: {trains_completed: 1, LC1: open}, within: 1m})"));
}

TEST_CASE("level-crossing: an occupation that no route explains closes the road at once") {
  check_road(R"(
    - {fault: "stuck-occupied:TX"}
    - {expect: {LC1: moving}, within: 350ms}
    - {expect: {LC1: closed}, within: 13s}
    - {repair: TX}
    - {expect: {LC1: open}, within: 11s})");
}

TEST_CASE("level-crossing: a bar keeps routes off it, and leaves the road open") {
  check_road(R"(
    - {bar: LC1}
    - {at: 11s, set: A-East}
    - {expect: {A: stop, LC1: open}, throughout: 20s}
    - {expect: {A-East: refused, LC1: barred}})");
}

TEST_CASE("level-crossing: a road over two tracks stays closed until both trains have passed") {
  check_road(R"(
    - {at: 11s, set: U-UpEast}
    - {set: D-DownWest}
    - {expect: {U: stop, D: stop}, throughout: 8s}
    - {expect: {U: proceed, D: proceed, Lane: closed}, within: 1s}
    - {train: UpWest}
    - {expect: {Lane: closed, D: proceed}, throughout: 80s}
    - {expect: {trains_completed: 1, U-UpEast: idle}}
    - {train: DownEast}
    - {expect: {trains_completed: 2, Lane: open}, within: 80s})",
             "two-track-road");
}

TEST_CASE("level-crossing: the oracle sees through equipment that lies") {
  const auto hazard_of = [](const std::string& fault, const std::string& steps) {
    const Told told =
        tell(road_on_nodes(), "\n    - {fault: \"" + fault + "\"}" + steps + "\n    - {at: 6m, say: done}");
    REQUIRE(!told.verdict.hazards.empty());
    CHECK(told.verdict.hazards.back().kind == railway::HazardKind::unprotected_crossing);
    return told.verdict.hazards.back().sentence;
  };
  const std::string set = "\n    - {set: A-East}";
  CHECK(hazard_of("false-lights:LC1", set) ==
        "signal A showed proceed towards level crossing LC1, whose road lights were dark");
  CHECK(hazard_of("false-barrier:LC1", set + "\n    - {train: West}") ==
        "train 1 was on level crossing LC1, whose barriers were not down");
  CHECK(hazard_of("timer-stuck:LC1", set) ==
        "signal A showed proceed towards level crossing LC1, which had been closed for more than 4m");
  CHECK(hazard_of("timer-stuck:LC1", set + "\n    - {at: 5m, train: West}") ==
        "train 1 was on level crossing LC1, which had been closed for more than 4m");
  CHECK(hazard_of("passed-at-stop:A", "\n    - {train: West}") ==
        "train 1 was on level crossing LC1, whose barriers were not down");
}
