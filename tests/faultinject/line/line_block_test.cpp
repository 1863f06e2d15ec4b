// The line between Aston (home signal A2) and Bywater (B1): blocks L1 to L3, and K1 and K3 towards Bywater.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include "faultinject/story.hpp"
#include "runtime/mutation.hpp"

using namespace tappet;
using namespace tappet::faultinject::story;
using railway::HazardKind;

namespace {

const nodes::Installation& line() {
  static const nodes::Installation installation = nodes::install(station("examples/line-block"), {});
  return installation;
}

/// Without a term, in every cell whose name holds one of these texts.
nodes::Installation line_without(const std::vector<std::string>& cells, const std::string& term) {
  statecharts::Logic logic = line().logic;
  std::size_t dropped = 0;
  for (const runtime::CellId id : logic.model.cells.ids()) {
    const auto named = [&](const std::string& text) {
      return name_of(logic.model, id).find(text) != std::string::npos;
    };
    if (std::ranges::none_of(cells, named)) continue;
    for (const runtime::Mutation& mutation : mutations_of(logic.model, id)) {
      if (!describe(logic.model, mutation).ends_with(term)) continue;
      apply(mutation, logic.model);
      ++dropped;
    }
  }
  REQUIRE(dropped > 0);
  return nodes::install(line().station, {}, std::move(logic));
}

void expect_hazard(HazardKind kind, const nodes::Installation& installation, const std::string& steps) {
  const Told told = tell(installation, steps);
  CHECK_MESSAGE(std::ranges::count(told.verdict.hazards, kind, &railway::Hazard::kind) > 0, told.log);
}

const std::string eastward = R"(
- {line: {A2: send}}
- {line: {B1: receive}}
- {expect: {A2: sending, B1: receiving}, within: 3s})";

const std::string ask_westward = R"(
- {line: {B1: send}}
- {line: {A2: receive}})";

const std::string ask_release = R"(
- {line: {A2: release}}
- {line: {B1: release}})";

const std::string departure = R"(
- {train: A3}
- {set: A3-K1})";

const std::string train_in_l2 = eastward + R"(
- {bar: K3}
- {train: K1}
- {expect: {L2: occupied}, within: 1m}
- {expect: {L1: clear}, within: 1m}
- {after: 5s, say: L1 is vacant})";

}  // namespace

TEST_CASE("line-agreement: setting, reversing and releasing each wait for both stations") {
  const Told told = check(line(), R"(
- {expect: {A2: neutral, B1: neutral, K1: S1, K2: S1}}
- {set: A3-K1}
- {line: {A2: send}}
- {expect: {A2: neutral, A3: stop}, throughout: 5s}
- {line: {B1: receive}}
- {expect: {A2: sending, B1: receiving, K1: S3, K3: S5, K2: S0, K4: S0}, within: 1s}
- {line: {B1: send}}
- {expect: {A2: sending}, throughout: 5s}
- {line: {A2: receive}}
- {expect: {B1: sending, A2: receiving, K4: S3, K2: S5, K1: S0, K3: S0}, within: 3s}
- {line: {B1: release}}
- {expect: {B1: sending}, throughout: 5s}
- {line: {A2: release}}
- {expect: {A2: neutral, B1: neutral, K1: S1, K4: S1}, within: 1s})");
  CHECK(told.says("cannot set route A3-K1: line AB at A2 is not sending"));
  CHECK(told.says("line AB is set from B1 to A2"));
}

TEST_CASE("line-agreement: two stations that ask to send in one round get nothing until one yields") {
  check(line(), R"(
- {line: {A2: send}}
- {line: {B1: send}}
- {expect: {A2: neutral, B1: neutral}, throughout: 5s}
- {line: {A2: receive}}
- {expect: {B1: sending, A2: receiving}, within: 1s})");
}

TEST_CASE("line-agreement: a decision can be withdrawn, and lapses when a block is occupied") {
  check(line(), eastward + R"(
- {line: {A2: release}}
- {line: {A2: send}}
- {after: 1s, line: {B1: release}}
- {expect: {A2: sending}, throughout: 3s}
- {fault: "stuck-occupied:L2"}
- {after: 1s, repair: L2}
- {after: 6s, line: {A2: release}}
- {expect: {A2: sending}, throughout: 3s})");
}

TEST_CASE("aspects: block signals tell how far the way is clear, and whether it diverges") {
  const Told told = check(line(), eastward + R"(
- {set: B1-B3}
- {expect: {B1: caution, K3: S3, K1: S2}, within: 10s}
- {set: B3-East}
- {expect: {B1: clear, K3: S2, K1: S2}, within: 10s}
- {cancel: B3-East}
- {cancel: B1-B3}
- {expect: {B1-B3: idle, B3-East: idle, K3: S5}, within: 10s}
- {set: B1-B5}
- {expect: {K3: S4, K1: S3}, within: 10s}
- {set: K1-K3}
- {fault: "kill:K3"}
- {expect: {K3: S1, K4: S1, K1: S5}, within: 1s})");
  CHECK(told.says("cannot set route K1-K3: its signal is worked by the line"));
}

TEST_CASE("line-protection: a second train follows the first, a block behind") {
  check(line(), eastward + departure + R"(
- {expect: {L2: occupied}, within: 2m}
- {expect: {K1: S1}, within: 350ms}
- {expect: {L1: clear}, within: 1m}
- {after: 5s, train: A3}
- {set: A3-K1}
- {after: 3m, expect: {L1: clear, L2: occupied, L3: occupied, K1: S1, K3: S1}}
- {set: {from: B1, to: East}}
- {expect: {L2: clear, K1: S5}, within: 3m})");
}

TEST_CASE("line-permission: no proceed aspect while the block after next is occupied behind a dark signal") {
  check(line(), eastward + R"(
- {fault: "stuck-occupied:L3"}
- {after: 1s, expect: {K3: S1, K1: S5}}
- {fault: "lamp-out:K3"}
- {expect: {K1: S1}, within: 350ms}
- {expect: {K3: alarm}, within: 1s}
- {repair: K3}
- {expect: {K1: S5}, within: 1s})");
}

TEST_CASE("direction-locking: with a train on the line, nothing that both stations ask in one round changes it") {
  for (const std::string& orders : {ask_westward, ask_release}) {
    const Told told =
        check(line(), train_in_l2 + orders + "\n- {expect: {A2: sending, B1: receiving}, throughout: 10s}");
    CHECK(told.says("section L2 is not vacant"));
  }
}

TEST_CASE("direction-locking: a departure and a reversal that race never both win") {
  std::size_t departures = 0;
  constexpr std::size_t races = 12;
  for (std::size_t race = 0; race < races; ++race) {
    const std::string late = fmt::format("\n- {{after: {}ms, say: go}}", 50 * (race / 2));
    const std::string set = "\n- {set: A3-K1}";
    const auto [first, second] = race % 2 == 0 ? std::pair(set, ask_westward) : std::pair(ask_westward, set);
    const Told told = check(
        line(), fmt::format("{}\n- {{train: A3}}{}{}{}\n- {{after: 20s, say: over}}", eastward, first, late, second));
    CHECK(told.says("route A3-K1 is set") != told.says("line AB is set from B1"));
    departures += told.says("route A3-K1 is set") ? 1 : 0;
  }
  CHECK(departures > 0);
  CHECK(departures < races);
}

TEST_CASE("direction-locking: any one node restarts with a train on the line, and the direction comes back") {
  for (const char* node : {"A2", "B1", "C1", "C2", "L1", "L2", "L3"}) {
    for (const int rounds : {0, 3, 15}) {
      check(line(), fmt::format("{}\n- {{fault: 'restart:{}'}}\n- {{after: {}ms, say: go}}{}", train_in_l2, node,
                                50 * rounds, ask_westward) +
                        R"(
- {after: 10s, expect: {A2: sending, B1: receiving, K4: S0}}
- {unbar: K3}
- {expect: {L3: occupied}, within: 2m})");
    }
  }
}

TEST_CASE("direction-locking: when both stations forget, only restoring sets an occupied line") {
  const std::string refused =
      train_in_l2 + "\n- {fault: 'restart:all'}\n- {after: 20s, confirm_standing: all}\n- {after: 3s, say: back}" +
      ask_westward + "\n- {after: 2s, say: refused}" + ask_release;
  for (const char* driver : {"logic_only: true", "logic_only: false"}) {
    const Told told = check(line(), refused + R"(
- {unbar: K3}
- {expect: {A2: uncertain, B1: uncertain, K3: S1, K2: S1}, throughout: 2m}
- {line: {A2: restore}}
- {expect: {A2: uncertain}, throughout: 2s}
- {line: {B1: receive}}
- {expect: {A2: sending, B1: receiving, K3: S5}, within: 2s})",
                            driver);
    CHECK(told.says("cannot send on line AB from B1: section L2 is not vacant"));
  }
}

TEST_CASE("direction-locking: a line is not restored while a block signal may be showing proceed") {
  struct Doubt {
    const char* fault;
    const char* target;
    const char* reason;
  };
  const std::string restore = "\n- {after: 2s, line: {A2: restore}}\n- {after: 1s, line: {B1: receive}}";
  for (const Doubt& doubt :
       {Doubt{"kill", "C1", "C1 is silent"}, Doubt{"stuck-proceed", "K2", "signal K2 is showing a proceed lamp"}}) {
    const Told told = check(line(), fmt::format(R"({0}
- {{fault: "restart:A2"}}
- {{fault: "restart:B1"}}
- {{after: 3m, fault: "{1}:{2}"}}{3}
- {{expect: {{A2: uncertain}}, throughout: 5s}}
- {{repair: {2}}}{3}
- {{expect: {{A2: sending, B1: receiving}}, within: 3s}})",
                                                train_in_l2, doubt.fault, doubt.target, restore));
    CHECK_MESSAGE(told.says(fmt::format("cannot restore sending on line AB from A2: {}", doubt.reason)), told.log);
  }
}

TEST_CASE("direction-locking: a mistaken word to restore clears no signal towards a train that is still braking") {
  const Told told = check(line(), eastward + R"(
- {train: A3}
- {train: B4}
- {set: A3-K1}
- {at: 62s, fault: "restart:A2"}
- {fault: "restart:B1"}
- {after: 2s, line: {B1: restore}}
- {after: 1s, line: {A2: receive}}
- {after: 1s, set: B4-K4}
- {expect: {B1: uncertain, B4: stop}, throughout: 2m})");
  CHECK(told.says("cannot restore sending on line AB"));
}

TEST_CASE("direction-locking: a station that restarts with a train bound for the line does not give the line away") {
  check(line(), eastward + departure + R"(
- {expect: {AE: occupied}, within: 1m}
- {fault: "restart:A2"}
- {fault: "restart:B1"}
- {after: 2s, say: back})" +
                    ask_westward + "\n- {expect: {A2: uncertain, K4: S1}, throughout: 1m}");
}

TEST_CASE("traffic runs both ways over a line, and restores its direction after the whole cluster restarts") {
  const Told told = check(line(), R"(
- {expect: {L2: occupied}, within: 20m}
- {fault: "restart:all"}
- {after: 5s, expect: {A2: uncertain, B1: uncertain}}
- {expect: {trains_completed: 10}, within: 1h})",
                          "logic_only: true\ntraffic: true");
  CHECK(told.says("accepted: restore sending on line AB"));
  CHECK(told.says("passed signal K3"));
  CHECK(told.says("passed signal K2"));
}

TEST_CASE("each hazard of a line is found when a device or the logic goes wrong") {
  const std::string two_minutes = "\n- {after: 2m, say: over}";
  expect_hazard(HazardKind::block_undetected_train, line(),
                train_in_l2 + "\n- {fault: 'false-clear:L2'}" + two_minutes);
  expect_hazard(HazardKind::block_shared, line(),
                train_in_l2 + "\n- {fault: 'passed-at-stop:K1'}\n- {train: K1}" + two_minutes);
  expect_hazard(HazardKind::block_unprotected, line_without({"K1 aspect"}, "L2 is vacant"), train_in_l2);
  expect_hazard(HazardKind::next_block_unprotected, line_without({"K3 at stop"}, "red lamp"),
                eastward + "\n- {fault: 'lamp-out:K3'}\n- {train: B1}" + two_minutes);
  expect_hazard(HazardKind::direction_changed_under_train, line_without({"line clear"}, "L2 is vacant"),
                train_in_l2 + ask_westward + two_minutes);

  const nodes::Installation heedless = line_without({"A2:", "A3:", "C1:"}, "line AB at A2 is sending");
  for (const HazardKind kind : {HazardKind::departure_against_direction, HazardKind::signal_against_direction,
                                HazardKind::train_without_direction}) {
    expect_hazard(kind, heedless, departure + two_minutes);
  }
  expect_hazard(HazardKind::train_against_direction, line_without({"line clear"}, "L2 is vacant"),
                train_in_l2 + ask_westward + two_minutes);
}
