// Freeing a route: behind a train, on cancelling, and in an emergency.

#include <doctest/doctest.h>

#include "faultinject/story.hpp"

using namespace tappet;
using namespace tappet::faultinject::story;

namespace {

/// A train is running towards S1, which is clear for the main track.
constexpr const char* approaching = R"(
    - {set: S1-S3}
    - {train: West}
    - {expect: {S1: proceed, LW: occupied}, within: 2s})";

std::string with_a_train(const std::string& steps) { return approaching + steps; }

}  // namespace

TEST_CASE("one-train: the signal returns to stop behind the train, and the next train needs a new request") {
  check(passing_loop(), with_a_train(R"(
    - {set: S3-East}
    - {expect: {T1: occupied}, within: 1m}
    - {expect: {S1: stop}, within: 350ms}
    - {train: West}
    - {expect: {S1: stop}, throughout: 3m}
    - {expect: {trains_completed: 1, LW: occupied, T1: clear, S1-S3: idle}})"));
}

TEST_CASE("sectional-release: sections are freed in order, each a delay after the train has left it") {
  check(passing_loop(), with_a_train(R"(
    - {expect: {T2: occupied}, within: 1m}
    - {expect: {T1: clear}, within: 20s}
    - {expect: {T1: locked}, throughout: 3900ms}
    - {expect: {T1: free, T2: locked, P1: locked}, within: 1s}
    - {expect: {T2: free, P1: free, T3: occupied}, within: 20s})"));
}

TEST_CASE(
    "sectional-release: with the whole-route setting nothing is freed until the train has left, or has stood at the "
    "exit") {
  check(nodes::install(station("examples/lindegaard"), {}), R"(
    - {set: A-D}
    - {train: North}
    - {expect: {lower: occupied, junction2: clear}, within: 2m}
    - {expect: {north_entry: locked, p2: locked}, throughout: 70s}
    - {expect: {north_entry: free, p2: free, A-D: idle, lower: occupied}, within: 15s})");
  check(nodes::install(station("examples/lindegaard"), {}), R"(
    - {set: {from: A, to: East}}
    - {train: North}
    - {expect: {junction3: occupied}, within: 2m}
    - {expect: {upper: clear, north_entry: locked}, within: 10s}
    - {expect: {north_entry: free}, within: 5s})");
}

TEST_CASE("sectional-release: detection that drops out for a moment under a train frees nothing") {
  check(passing_loop(), with_a_train(R"(
    - {expect: {T2: occupied, T3: occupied}, within: 1m}
    - {fault: "false-clear:T2"}
    - {throw: {P1: reverse}}
    - {expect: {T2: locked, P1: locked}, throughout: 3s}
    - {repair: T2}
    - {expect: {T2: locked, P1: normal}, throughout: 3s})"));
}

TEST_CASE("sectional-release: a section that pauses and returns while the next is dead has seen no passage") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "kill:T2"}
    - {fault: "pause:T1"}
    - {after: 3s, repair: T1}
    - {after: 1s, expect: {T1: locked, P1: locked, T3: locked, S1-S3: stopped}, throughout: 5m})");
}

TEST_CASE("sectional-release: a faulty track circuit in front of an approaching train is not taken for that train") {
  check(nodes::install(station("named-conflict"), {}), R"(
    - {set: first}
    - {train: A1}
    - {after: 15s, fault: "stuck-occupied:T2"}
    - {after: 1s, repair: T2}
    - {expect: {T2: locked, A: stop}, throughout: 8s})");
}

TEST_CASE("approach-locking: with no train near, a cancelled route is freed at once") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, cancel: S1-S3}
    - {expect: {S1: stop}, within: 350ms}
    - {expect: {T1: free, P1: free, S4: free, T5: free}, within: 1s}
    - {expect: {S1-S3: idle}, within: 1s})");
}

TEST_CASE("approach-locking: a second cancel does not shorten the release time") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "stuck-occupied:LW"}
    - {after: 1s, cancel: S1-S3}
    - {expect: {S1: stop}, within: 350ms}
    - {after: 5s, cancel: S1-S3}
    - {expect: {T1: locked, P1: locked}, throughout: 54s}
    - {expect: {T1: free, P1: free}, within: 2s})");
}

TEST_CASE("approach-locking: a silent approach section may hide a train") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "kill:LW"}
    - {after: 1s, expect: {S1: proceed}}
    - {cancel: S1-S3}
    - {expect: {T1: locked}, throughout: 59s}
    - {expect: {T1: free}, within: 3s})");
}

TEST_CASE("approach-locking: a cancel just before or after the train passes leaves the route locked ahead of it") {
  for (int tenths = 180; tenths <= 240; tenths += 2) {
    const Told told =
        check(passing_loop(), with_a_train("\n    - {at: " + std::to_string(tenths * 100) + R"(ms, cancel: S1-S3}
    - {expect: {T1: occupied}, within: 30s}
    - {throw: {P1: reverse}}
    - {expect: {P1: locked, T2: locked, T3: locked}, throughout: 5s}
    - {expect: {T3: occupied, T2: free, P1: normal}, within: 2m})"));
    if (tenths == 180) CHECK(told.says("passed signal S1 at stop"));
    if (tenths == 240) CHECK(told.says("cannot cancel route S1-S3"));
  }
}

TEST_CASE("approach-locking: cancelling one of two consecutive routes frees exactly its own locks") {
  const std::string both = "\n- {set: {from: S1, to: East}}\n- {expect: {S1: clear}, within: 2s}";
  check(passing_loop(), both + R"(
- {cancel: S1-S3}
- {after: 2s, expect: {T1: free, T3: free, P1: free, T5: locked, P2: locked, T6: locked, S3: proceed}})");
  check(passing_loop(), both + R"(
- {cancel: S3-East}
- {after: 2s, expect: {T1: locked, T3: locked, T5: locked, P2: locked, T6: free, LE: free, S1: caution}})");
}

TEST_CASE("overlap: it is held until the train has stood, and then the opposing train may enter") {
  check(passing_loop(), with_a_train(R"(
    - {expect: {T3: occupied}, within: 1m}
    - {after: 30s, set: S2-S6}
    - {expect: {S2-S6: refused}, within: 1s}
    - {expect: {T5: locked, P2: locked}, throughout: 45s}
    - {expect: {T5: free, P2: free}, within: 5s}
    - {after: 1s, set: S2-S6}
    - {expect: {S2: proceed}, within: 6s})"));
}

TEST_CASE("overlap: it must be clear, and an onward route takes it over") {
  check(passing_loop(), R"(
    - {fault: "stuck-occupied:T5"}
    - {after: 1s, set: S1-S3}
    - {expect: {S1-S3: refused}, within: 1s}
    - {repair: T5}
    - {after: 5s, set: S1-S3}
    - {after: 1s, set: S3-East}
    - {train: West}
    - {expect: {T6: occupied, T3: clear}, within: 90s}
    - {expect: {S1-S3: idle}, within: 5700ms})");  // The release delay, a handshake, and the signal's rest.
}

TEST_CASE("emergency-release: it needs a confirmation and its time, and then frees a route that is stuck") {
  const Told told = check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "stuck-occupied:T1"}
    - {after: 1s, repair: T1}
    - {after: 1s, cancel: S1-S3}
    - {confirm_release: S1-S3}
    - {release: S1-S3}
    - {expect: {T1: locked}, throughout: 3m}
    - {confirm_release: S1-S3}
    - {expect: {T1: locked}, throughout: 2m}
    - {release: S1-S3}
    - {after: 5s, confirm_release: S1-S3}
    - {expect: {T1: locked}, throughout: 90s}
    - {expect: {S1-S3: idle, T1: free, T5: free}, within: 2s})");
  CHECK(told.says("cannot confirm the release of route S1-S3: no release is waiting"));
  CHECK(told.says("accepted: confirm the release of route S1-S3"));
}

TEST_CASE("emergency-release: nothing is freed under or ahead of what may be a train") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "stuck-occupied:T2"}
    - {after: 1s, release: S1-S3}
    - {confirm_release: S1-S3}
    - {expect: {T1: free}, within: 92s}
    - {expect: {T2: locked, P1: locked, T3: locked, T5: locked}, throughout: 5m}
    - {repair: T2}
    - {expect: {S1-S3: idle}, within: 6s})");
}

TEST_CASE("emergency-release: a failed track circuit is released past only on word that all trains stand") {
  check(passing_loop(), R"(
    - {set: S1-S3}
    - {after: 1s, fault: "stuck-occupied:T1"}
    - {after: 1s, confirm_standing: all}
    - {after: 1s, release: S1-S3}
    - {confirm_release: S1-S3}
    - {expect: {T5: locked}, throughout: 5m}
    - {confirm_standing: all}
    - {expect: {S1-S3: idle, T5: free}, within: 1s})");
}

TEST_CASE("overlap: a berth that fails occupied ahead of the train does not shorten the overlap's time") {
  check(nodes::install(station("examples/passing-loop", "to: P1.toe, length: 20 m", "to: P1.toe, length: 2500 m"), {}),
        with_a_train(R"(
    - {expect: {T2: occupied}, within: 1m}
    - {fault: "stuck-occupied:T3"}
    - {expect: {T5: locked}, throughout: 170s})"));
}

TEST_CASE("overlap: a train longer than its berth is not trapped by the partner of an overlap point") {
  check(nodes::install(station("long-train"), {}), R"(
    - {train: W1}
    - {set: S1-S2}
    - {at: 4m, expect: {A: occupied, B: occupied, P1: free, P2: free}}
    - {set: S2-E2}
    - {expect: {trains_completed: 1}, within: 2m})");
}

TEST_CASE("sectional-release: a train that crosses several sections in a round still frees them all") {
  std::string tracks = "{from: J1, to: K0, length: 300, section: Run}";
  for (int piece = 0; piece < 40; ++piece) {
    const std::string number = std::to_string(piece);
    tracks.append("\n  - {from: K").append(number).append(", to: K").append(std::to_string(piece + 1));
    tracks.append(", length: 3, section: Short").append(number).append("}");
  }
  tracks += "\n  - {from: K40, to: X.1, length: 30, section: Cross}";
  check(nodes::install(station("diamond", "{from: J1, to: X.1, length: 30, section: Cross}", tracks),
                       {.round = std::chrono::milliseconds(400), .hold = 1}),
        R"(
    - {set: A-East}
    - {train: West}
    - {expect: {trains_completed: 1, A-East: idle}, within: 3m})");
}
