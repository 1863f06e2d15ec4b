#include <doctest/doctest.h>

#include <algorithm>

#include "sample.hpp"

namespace tappet::railway::samples {
namespace {

Sample scissors() { return Sample("ts2.json"); }

}  // namespace

TEST_CASE("TS2: buffers, line ends, diamonds and paired points") {
  const Station station = scissors().read();
  const Layout& layout = station.layout;
  CHECK(station.name == "Scissors");
  CHECK(station.settings.train_length.value == 80);
  CHECK(signal_ids(station) == "A B C Z1 Z2");
  CHECK(std::ranges::count(layout.places, PlaceKind::buffer_stop, &Place::kind) == 2);
  CHECK(std::ranges::count(layout.places, PlaceKind::line_end, &Place::kind) == 2);
  CHECK(std::ranges::find(layout.places, PlaceKind::diamond, &Place::kind)->at == Coordinates{120, 20});
  CHECK(layout.points[std::ranges::find(layout.points, "P1", &Point::id)->coupled.at(0)].id == "P4");
  CHECK(remark(station, Severity::note, "lead to no signal or point").ends_with(": s2"));
}

TEST_CASE("TS2: derived sections let parallel moves run, and crossing ones conflict") {
  const Station station = scissors().read();
  CHECK(section_ids(station) == "A_w1 B_w2 C_P2 C_e1 P1.T P2.T P3.T P4.T P4_e2 x1xx2.T");
  CHECK(route_text(station, "2").points == "P1- P4-");
  CHECK(route_text(station, "1").conflicts == "2 4");
  CHECK(route_text(station, "2").conflicts == "1 3 4");
}

TEST_CASE("TS2: a route that passes a signal with routes of its own is divided there") {
  const Station station = scissors().with(R"("B", "endSignal": "C")", R"("B", "endSignal": "Z1")").read();
  CHECK(route_ids(station) == "1 2 3 4.1 5");
  CHECK(route_text(station, "4.1").ends == "B C");
  CHECK(remark(station, Severity::warning, "divided there").ends_with(": 4"));
}

TEST_CASE("TS2: a signal that routes only pass becomes a distant signal") {
  const Station station =
      scissors().with(R"("A", "endSignal": "C")", R"("A", "endSignal": "Z1")").without(",\n    \"4\"", "{}}").read();
  CHECK(route_text(station, "1").ends == "A Z1");
  CHECK(std::ranges::find(station.layout.signals, "C", &Signal::id)->kind == SignalKind::distant);
  CHECK(remark(station, Severity::warning, "taken as distant signals").ends_with(": C"));
}

TEST_CASE("TS2: older files list their items, with numbers for ids") {
  const Station station = Sample("old.json", R"({"trackItems": [
    {"__type__": "EndItem", "tiId": 1, "previousTiId": 2},
    {"__type__": "LineItem", "tiId": 2, "previousTiId": 1, "nextTiId": 3, "realLength": 300},
    {"__type__": "SignalItem", "tiId": 3, "previousTiId": 2, "nextTiId": 4},
    {"__type__": "LineItem", "tiId": 4, "previousTiId": 3, "nextTiId": 5, "realLength": 300},
    {"__type__": "BumperItem", "tiId": 5, "previousTiId": 4, "nextTiId": 6},
    {"__type__": "EndItem", "tiId": 6, "previousTiId": 5}],
    "routes": [{"routeNum": 7, "beginSignal": 3, "endSignal": 5, "directions": {}}]})")
                              .read();
  CHECK(route_text(station, "7").sections == "3_6");
}

TEST_CASE("TS2: a whole number may have a decimal point, and a missing length is reported") {
  CHECK(route_text(scissors().with(R"({"P1": 1})", R"({"P1": 1.0})").read(), "2").points == "P1- P4-");
  CHECK(remark(scissors().with("90.5", "null").read(), Severity::warning, "without a realLength").ends_with(": x1"));
}

TEST_CASE("TS2: a text that is padded with NULs is read without them") {
  CHECK(scissors().with("Scissors", R"(Scissors\u0000)").read().name == "Scissors");
}

TEST_CASE("TS2: faults are refused with their line") {
  CHECK(scissors().with(R"("nextTiId": "A")", R"("nextTiId": "B")").refusal() ==
        "ts2.json:7: a1: its nextTiId is B, which does not link back to it");
  CHECK(scissors()
            .with(R"("realLength": 600)", R"("realLength": "long")")
            .refusal()
            .starts_with("ts2.json:7: a1: its realLength"));
  CHECK(scissors().with(R"("a1": {)", R"("a1" {)").refusal().starts_with("ts2.json:7: the JSON is not well formed"));
  CHECK(Sample("deep.json", "{\"a\":" + std::string(100'000, '[')).refusal().find("nested more than 64") !=
        std::string::npos);
  CHECK(Sample("other.json", "{}").refusal().find("not a TS2 simulation") != std::string::npos);
}

}  // namespace tappet::railway::samples
