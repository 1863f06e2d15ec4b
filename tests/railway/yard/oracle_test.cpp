#include <doctest/doctest.h>

#include "hand_signalling.hpp"
#include "railway/layout_builder.hpp"

namespace tappet::railway {
namespace {

using namespace std::chrono_literals;

/// Two lines from signals A and B cross on a diamond. Beyond it, A's has a derailer D in front of a buffer stop.
Station crossing() {
  LayoutBuilder builder("crossing");
  const SectionId middle = builder.add_section({"TX"});
  const PlaceId diamond = builder.add_place({"X"}, PlaceKind::diamond);
  for (const auto& [signal, leg] : {std::pair<std::string, std::size_t>{"A", 0}, {"B", 2}}) {
    const PlaceId joint = builder.add_joint();
    const TrackId approach = builder.add_track({builder.add_place({"End" + signal}, PlaceKind::line_end), 0},
                                               {joint, 0}, {300}, builder.add_section({"T" + signal}));
    builder.add_signal({signal}, {approach, End::second});
    builder.add_track({joint, 1}, {diamond, leg}, {30}, middle);
  }
  builder.add_track({diamond, 3}, {builder.add_place({"Out"}, PlaceKind::line_end), 0}, {30}, middle);
  const PlaceId joint = builder.add_joint();
  const PlaceId derailer = builder.add_derailer({"D"});
  const SectionId siding = builder.add_section({"TD"});
  builder.add_track({diamond, 1}, {joint, 0}, {30}, middle);
  builder.add_track({joint, 1}, {derailer, toe_leg}, {200}, siding);
  builder.add_track({derailer, reverse_leg}, {builder.add_place({"Stop"}, PlaceKind::buffer_stop), 0}, {30}, siding);
  return {.layout = builder.finish()};
}

TEST_CASE_FIXTURE(HandSignalling, "oracle: a train let into an occupied section collides, once") {
  place_train("S3");
  place_train("S1");
  clear("S1");
  run(3min);
  CHECK(hazards(HazardKind::proceed_into_danger) == "signal S1 showed proceed into section T3, which train 1 occupied");
  CHECK(hazards(HazardKind::collision) ==
        "train 1 and train 2 were both in section T3\ntrain 2 collided with train 1 near joint J6");
  CHECK(oracle.hazards().front().elements == std::vector<std::string>{"S1", "T3"});
  CHECK(oracle.hazards().front().time == 450ms);
}

TEST_CASE_FIXTURE(HandSignalling, "oracle: a train let past on the other track is no hazard") {
  place_train("S3");
  place_train("S1");
  throw_point("P1", Position::reverse);
  clear("S1");
  CHECK(run_until("train 2 stopped at signal S5"));
  CHECK(oracle.hazards().empty());
}

TEST_CASE_FIXTURE(HandSignalling, "oracle: trains that meet head on collide, even in long rounds") {
  round = 500ms;
  place_train("S3");
  clear("S3");
  admit_train("East");
  run(2min);
  CHECK(hazards(HazardKind::collision).find("train 2 collided with train 1") != std::string::npos);
}

/// The lines from signals B and C, each with a derailer, cross the line from signal A in one section.
Station two_diamonds() {
  LayoutBuilder builder("two diamonds");
  const SectionId middle = builder.add_section({"TX"});
  const auto signalled_joint = [&](const std::string& signal) {
    const PlaceId joint = builder.add_joint();
    const TrackId approach = builder.add_track({builder.add_place({"End" + signal}, PlaceKind::line_end), 0},
                                               {joint, 0}, {300}, builder.add_section({"T" + signal}));
    builder.add_signal({signal}, {approach, End::second});
    return joint;
  };
  PlaceId last = signalled_joint("A");
  for (const std::string signal : {"B", "C"}) {
    const PlaceId diamond = builder.add_place({"X" + signal}, PlaceKind::diamond);
    const PlaceId derailer = builder.add_derailer({"D" + signal});
    const SectionId trap = builder.add_section({"TD" + signal});
    const PlaceId joint = builder.add_joint();
    builder.add_track({signalled_joint(signal), 1}, {derailer, toe_leg}, {30}, trap);
    builder.add_track({derailer, reverse_leg}, {joint, 0}, {30}, trap);
    builder.add_track({joint, 1}, {diamond, 2}, {30}, middle);
    builder.add_track({diamond, 3}, {builder.add_place({"Out" + signal}, PlaceKind::line_end), 0}, {30}, middle);
    builder.add_track({last, 1}, {diamond, 0}, {30}, middle);
    last = diamond;
  }
  builder.add_track({last, 1}, {builder.add_place({"OutA"}, PlaceKind::line_end), 0}, {30}, middle);
  return {.layout = builder.finish()};
}

TEST_CASE("oracle: a lamp that shares its way with a second is not hidden by the report of a third") {
  const Station station = two_diamonds();
  HandSignalling box(station);
  box.clear("A");
  box.clear("B");
  for (const char* derailer : {"DB", "DC"})
    box.yard.drive(box.point(derailer), Position::reverse, HandSignalling::for_ever);
  // C comes into danger just before the derailers let B and C into A's way, so it is reported before A is.
  box.run(station.settings.point_throw - 200ms);
  box.clear("C");
  box.run(2s);
  const std::string hazards = box.hazards(HazardKind::proceed_into_danger);
  CHECK(hazards.find("signal C showed proceed into section TX, as did signal A") != std::string::npos);
  CHECK(hazards.find("signal A showed proceed into section TX, as did signal B") != std::string::npos);
}

TEST_CASE("oracle: trains collide across a diamond, but not one after the other") {
  HandSignalling box(crossing());
  box.throw_point("D", Position::reverse);
  box.place_train("A");
  box.place_train("B");
  box.clear("B");
  SUBCASE("together") {
    box.clear("A");
    box.run(2min);
    CHECK(box.logged("train 2 collided with train 1 near diamond X"));
    CHECK(box.hazards(HazardKind::proceed_into_danger) == "signal A showed proceed into section TX, as did signal B");
  }
  SUBCASE("in turn") {
    REQUIRE(box.run_until("train 2 completed at line end Out"));
    box.clear("A");
    CHECK(box.run_until("train 1 stopped at buffer stop Stop"));
    CHECK(box.oracle.hazards().empty());
  }
}

TEST_CASE_FIXTURE(HandSignalling, "oracle: a train derails at a point that does not lie for it") {
  place_train("S5");
  std::string why;
  SUBCASE("trailed wrongly") { why = "which lay against it"; }
  SUBCASE("between its positions") {
    yard.drive(point("P2"), Position::reverse, 3900ms);
    why = "which was in neither position";
  }
  clear("S5");
  run(2min);
  CHECK(hazards(HazardKind::derailment) == "train 1 derailed at point P2, " + why);
  CHECK(hazards(HazardKind::proceed_into_danger) == "signal S5 showed proceed over point P2, which did not lie for it");
}

TEST_CASE("oracle: a train derails at a derailer, and through a buffer stop that it was not braking for") {
  HandSignalling box(crossing());
  box.place_train("A");
  box.clear("A");
  SUBCASE("derailer") {
    box.run(2min);
    CHECK(box.hazards(HazardKind::derailment) == "train 1 derailed at derailer D, which was set to derail");
  }
  SUBCASE("buffer stop, hidden by the derailer until too late") {
    box.run(20s);
    box.throw_point("D", Position::reverse);
    box.run(2min);
    CHECK(box.hazards(HazardKind::derailment) == "train 1 derailed at buffer stop Stop, which it ran through");
  }
}

TEST_CASE_FIXTURE(HandSignalling, "oracle: a point may move behind a train, but not under it") {
  place_train("S3");
  clear("S3");
  while (!yard.under_train(place("P2"))) run(round);
  SUBCASE("under") {
    throw_point("P2", Position::reverse);
    CHECK(hazards(HazardKind::point_moved_under_train) == "point P2 moved under a train");
  }
  SUBCASE("behind") {
    while (yard.under_train(place("P2"))) run(round);
    throw_point("P2", Position::reverse);
    CHECK(oracle.hazards().empty());
  }
}

TEST_CASE_FIXTURE(HandSignalling, "oracle: proceed into danger is a hazard only beyond the reaction bound") {
  place_train("S3");
  yard.show(signal("S1"), Aspect::caution, round + reaction_bound + 1ms);
  run(5s);
  CHECK(oracle.hazards().empty());
  yard.show(signal("S1"), Aspect::caution, yard.now() + 2 * round + reaction_bound + 1ms);
  run(5s);
  CHECK(oracle.hazards().size() == 1);
}

TEST_CASE_FIXTURE(HandSignalling,
                  "oracle: an admit lamp may not face a route outwards, but may one beyond its signal") {
  yard.admit(place("East"), true, for_ever);
  clear("S2");
  clear("S4");
  clear("S8");
  run(5s);
  CHECK(oracle.hazards().empty());
  yard.admit(place("West"), true, for_ever);
  run(5s);
  CHECK(hazards(HazardKind::proceed_into_danger) ==
        "the admit lamp of line end West showed proceed into section LW, as did signal S4");
}

TEST_CASE_FIXTURE(HandSignalling, "oracle: it goes by the truth, whatever the equipment reports") {
  SUBCASE("a train that is not detected") {
    place_train("S3");
    yard.set_fault(FieldFault::section_clear, section("T3"));
    clear("S1");
    run(1s);
    CHECK(oracle.hazards().size() == 1);
  }
  SUBCASE("a section that only reads occupied") {
    yard.set_fault(FieldFault::section_occupied, section("T3"));
    clear("S1");
    run(1s);
    CHECK(oracle.hazards().empty());
  }
}

}  // namespace
}  // namespace tappet::railway
