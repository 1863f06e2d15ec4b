#include <doctest/doctest.h>

#include "hand_signalling.hpp"

namespace tappet::railway {
namespace {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(HandSignalling, "yard: a signal that is not refreshed falls to stop") {
  yard.show(signal("S1"), Aspect::clear, 120ms);
  run(50ms);
  CHECK(yard.lamps(signal("S1")) == Lamps{.red = false, .proceed = true});
  CHECK(std::ranges::equal(yard.changed(), std::vector<Device>{signal("S1")}));
  run(50ms);
  CHECK(yard.aspect(signal("S1")) == Aspect::clear);
  CHECK(yard.changed().empty());
  run(50ms);
  CHECK(yard.lamps(signal("S1")) == Lamps{.red = true, .proceed = false});
  CHECK(yard.changed().size() == 1);
}

TEST_CASE_FIXTURE(HandSignalling, "yard: a point whose lease ends stops mid-way, and can be driven on or back") {
  const PointId p1 = point("P1");
  CHECK(yard.detected(p1) == Position::normal);
  yard.drive(p1, Position::reverse, 1s);
  run(20s);
  CHECK_FALSE(yard.detected(p1));

  const auto takes = [&](Position position, Duration time) {
    yard.drive(p1, position, for_ever);
    run(time - round);
    CHECK_FALSE(yard.detected(p1));
    run(round);
    CHECK(yard.detected(p1) == position);
  };
  SUBCASE("on") { takes(Position::reverse, 3s); }
  SUBCASE("back") { takes(Position::normal, 1s); }
}

TEST_CASE_FIXTURE(HandSignalling, "yard: a train follows the points and stops just short of a signal, at any round") {
  for (const Duration length : {Duration(50ms), Duration(500ms), Duration(7s)}) {
    HandSignalling box;
    box.round = length;
    box.throw_point("P1", Position::reverse);
    box.clear("S1");
    box.admit_train("West");
    REQUIRE(box.run_until("train 1 stopped at signal S5"));
    const Train& train = box.yard.trains().front();
    CHECK((train.body.back().to - train.front).value == doctest::Approx(1));
    CHECK(box.yard.occupied(section("T4")));
    CHECK_FALSE(box.yard.occupied(section("T2")));
  }
}

TEST_CASE_FIXTURE(HandSignalling, "yard: a train runs through at line speed and completes on leaving") {
  clear("S1");
  clear("S3");
  admit_train("West");
  REQUIRE(run_until("train 1 completed at line end East"));
  CHECK(in_seconds(yard.now()) == doctest::Approx((1620 + 100) / (80 / 3.6)).epsilon(0.002));
  CHECK(yard.trains_completed() == 1);
  CHECK(yard.trains().empty());
  CHECK_FALSE(yard.occupied(section("LE")));
  CHECK(oracle.hazards().empty());
}

TEST_CASE_FIXTURE(HandSignalling,
                  "yard: a signal put back inside the braking distance is overrun, and one outside not") {
  clear("S1");
  admit_train("West");
  SUBCASE("outside") {
    run(6s);
    yard.show(signal("S1"), Aspect::stop, {});
    CHECK(run_until("train 1 stopped at signal S1"));
  }
  SUBCASE("inside") {
    run(8s);
    yard.show(signal("S1"), Aspect::stop, {});
    REQUIRE(run_until("train 1 passed signal S1 at stop"));
    CHECK(yard.trains().front().speed.value < 8);
    CHECK(run_until("train 1 stopped at signal S3"));
  }
  CHECK(oracle.hazards().empty());
}

TEST_CASE_FIXTURE(HandSignalling, "yard: each lighting of the admit lamp lets one train in") {
  const PlaceId west = place("West");
  yard.offer_train(west);
  yard.offer_train(west);
  yard.advance(10s);
  CHECK(yard.trains().empty());
  yard.admit(west, true, 30s);
  yard.advance(29s);
  CHECK(yard.admitting(west));
  CHECK(yard.trains().size() == 1);
  yard.advance(30s);
  CHECK_FALSE(yard.admitting(west));
  yard.admit(west, true, 40s);
  yard.advance(31s);
  CHECK(yard.trains().size() == 2);
  CHECK(yard.waiting(west) == 0);
}

TEST_CASE("yard: a train enters no faster than lets it stop at the first signal") {
  Station station = read_station("examples/passing-loop.yaml");
  station.settings.line_speed = {60};
  HandSignalling box(station);
  box.admit_train("West");
  CHECK(box.run_until("train 1 stopped at signal S1"));
}

TEST_CASE("yard: a train passes one signal to stand at another just beyond it") {
  Station station = read_station("examples/passing-loop.yaml");
  for (const std::string_view section : {"T1", "T2", "T3"}) {
    const SectionId id = HandSignalling(station).section(section);
    for (const TrackId track : station.layout.sections[id].tracks) station.layout.tracks[track].length = {0.1};
  }
  HandSignalling box(station);
  box.clear("S1");
  box.admit_train("West");
  CHECK(box.run_until("train 1 stopped at signal S3"));
  CHECK(box.logged("train 1 passed signal S1"));
}

TEST_CASE_FIXTURE(HandSignalling, "yard: a standing train reverses when the signal behind it clears") {
  place_train("S3");
  run(10s);
  clear("S4");
  CHECK(run_until("train 1 reversed towards signal S4"));
  CHECK(run_until("train 1 completed at line end West"));
  CHECK(oracle.hazards().empty());
}

TEST_CASE("yard: a train whose tail is beyond the signal behind it does not reverse") {
  Station station = read_station("examples/passing-loop.yaml");
  station.settings.train_length = {310};
  HandSignalling box(station);
  box.place_train("S3");
  box.clear("S4");
  box.run(10s);
  CHECK(box.log == std::vector<std::string>{"train 1 was placed at signal S3"});
}

TEST_CASE_FIXTURE(HandSignalling, "yard: a train is not placed in another's section, nor at a distant signal") {
  place_train("S3");
  CHECK_FALSE(yard.place_train(signal("S4")));
  CHECK_FALSE(yard.place_train(signal("S7")));
}

TEST_CASE_FIXTURE(HandSignalling, "yard: a copy goes its own way") {
  place_train("S3");
  Yard copy = yard;
  copy.show(signal("S3"), Aspect::clear, for_ever);
  copy.advance(5min);
  run(1s);
  CHECK(copy.trains_completed() == 1);
  CHECK(yard.occupied(section("T3")));
}

TEST_CASE_FIXTURE(HandSignalling, "field faults: points") {
  const PointId p1 = point("P1");
  const auto throw_with = [&](FieldFault fault) {
    yard.set_fault(fault, p1);
    throw_point("P1", Position::reverse);
    return fault;
  };
  FieldFault fault{};
  SUBCASE("stuck") {
    fault = throw_with(FieldFault::point_stuck);
    CHECK(yard.detected(p1) == Position::normal);
  }
  SUBCASE("slow") {
    fault = throw_with(FieldFault::point_slow);
    run(6s);
    CHECK_FALSE(yard.lie(p1));
  }
  SUBCASE("losing detection") {
    fault = throw_with(FieldFault::point_undetected);
    CHECK(yard.lie(p1) == Position::reverse);
    CHECK_FALSE(yard.detected(p1));
  }
  SUBCASE("moved from outside") {
    throw_point("P1", Position::reverse);
    fault = throw_with(FieldFault::point_moved);
    CHECK(yard.detected(p1) == Position::normal);
  }
  SUBCASE("falsely detected") {
    fault = throw_with(FieldFault::point_falsely_detected);
    CHECK(yard.lie(p1) == Position::normal);
    CHECK(yard.detected(p1) == Position::reverse);
  }
  yard.repair(fault, p1);
  run(5s);
  CHECK(yard.lie(p1) == Position::reverse);
  CHECK(yard.detected(p1) == Position::reverse);
}

TEST_CASE_FIXTURE(HandSignalling, "field faults: sections") {
  const SectionId t3 = section("T3");
  const auto changes_in_a_minute = [&] {
    std::size_t changes = 0;
    for (int count = 0; count < 1200; ++count) {
      run(round);
      changes += yard.changed().size();
    }
    return changes;
  };
  SUBCASE("stuck occupied") {
    yard.set_fault(FieldFault::section_occupied, t3);
    CHECK(changes_in_a_minute() == 1);
    CHECK(yard.occupied(t3));
    yard.repair(FieldFault::section_occupied, t3);
    run(round);
    CHECK_FALSE(yard.occupied(t3));
  }
  SUBCASE("flickering, but never clear under a train") {
    yard.set_fault(FieldFault::section_flickering, t3);
    CHECK(changes_in_a_minute() > 10);
    place_train("S3");
    run(round);
    CHECK(changes_in_a_minute() == 0);
  }
  SUBCASE("clear under a train") {
    place_train("S3");
    yard.set_fault(FieldFault::section_clear, t3);
    run(round);
    CHECK_FALSE(yard.occupied(t3));
    yard.repair(FieldFault::section_clear, t3);
    run(round);
    CHECK(yard.occupied(t3));
  }
}

TEST_CASE_FIXTURE(HandSignalling, "field faults: signals") {
  const SignalId s3 = signal("S3");
  place_train("S3");
  SUBCASE("a dark signal means stop") {
    clear("S3");
    yard.set_fault(FieldFault::lamp_out, s3);
    run(20s);
    CHECK(yard.lamps(s3) == Lamps{.red = false, .proceed = false});
    CHECK(yard.trains().front().standing_since == 0s);
    yard.repair(FieldFault::lamp_out, s3);
    CHECK(run_until("train 1 passed signal S3"));
  }
  SUBCASE("stuck at proceed") {
    yard.set_fault(FieldFault::lamp_stuck_at_proceed, s3);
    CHECK(run_until("train 1 passed signal S3"));
    CHECK(yard.lamps(s3).proceed);
  }
  SUBCASE("passed at stop") {
    yard.set_fault(FieldFault::signal_passed_at_stop, s3);
    CHECK(run_until("train 1 passed signal S3 at stop"));
  }
}

}  // namespace
}  // namespace tappet::railway
