#include "railway/yaml/station_file.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <ostream>

#include "base/files.hpp"
#include "railway/generate.hpp"
#include "railway/layout_builder.hpp"
#include "railway/limits.hpp"
#include "railway/read.hpp"
#include "railway/station/plans.hpp"
#include "railway/walk.hpp"

using namespace tappet;
using namespace tappet::railway;
using namespace tappet::railway::plans;
using namespace std::chrono_literals;

namespace {

std::string loop_text() { return read_file("examples/passing-loop.yaml", limits::file_bytes); }

std::string refusal_of(const std::string& text) {
  return refusal([&] { (void)parse_station(text, "loop.yaml"); });
}

std::string refusal_with(const std::string& old_text, const std::string& new_text) {
  return refusal_of(with(loop_text(), old_text, new_text));
}

Station written_and_read(const Station& station) { return parse_station(yaml::write_station_file(station), "copy"); }

bool same_label(const Element& one, const Element& other) { return one.id == other.id && one.name == other.name; }

/// Places may be numbered anew, and a joint's two legs exchanged; neither means anything.
void require_same_layout(const Layout& one, const Layout& other) {
  REQUIRE(one.tracks.size() == other.tracks.size());
  REQUIRE(one.places.size() == other.places.size());
  for (const TrackId id : one.tracks.ids()) {
    const auto [a, b] = std::tie(one.tracks[id], other.tracks[id]);
    REQUIRE((a.length == b.length && a.section == b.section && a.bends == b.bends));
    for (const End end : {End::first, End::second}) {
      const auto [p, q] =
          std::tie(one.places[place_ahead(one, {id, end})], other.places[place_ahead(other, {id, end})]);
      REQUIRE((same_label(p, q) && p.kind == q.kind && p.at == q.at && p.point == q.point));
      REQUIRE((p.kind == PlaceKind::joint || p.legs == q.legs));
    }
  }
  for (const SectionId id : one.sections.ids()) REQUIRE(same_label(one.sections[id], other.sections[id]));
  for (const PointId id : one.points.ids()) {
    const auto [a, b] = std::tie(one.points[id], other.points[id]);
    REQUIRE((same_label(a, b) && a.derailer == b.derailer && a.coupled == b.coupled));
  }
  for (const SignalId id : one.signals.ids()) {
    const auto [a, b] = std::tie(one.signals[id], other.signals[id]);
    REQUIRE((same_label(a, b) && a.kind == b.kind && a.heading == b.heading && a.repeats == b.repeats));
  }
}

void require_round_trip(const Station& station) {
  const Station copy = written_and_read(station);
  require_same_layout(station.layout, copy.layout);
  REQUIRE(copy.routes_derived == station.routes_derived);
  REQUIRE(copy.remarks.size() == station.remarks.size());
  REQUIRE(route_ids(copy.routes) == route_ids(station.routes));
  for (const RouteId id : station.routes.ids()) {
    const auto lists = [](const Route& each) {
      return std::tie(each.name, each.sections, each.points, each.overlap_sections, each.overlap_points,
                      each.flank_points, each.held_signals, each.conflicts);
    };
    const auto [a, b] = std::tie(station.routes[id], copy.routes[id]);
    REQUIRE((lists(a) == lists(b)));
    REQUIRE(element_of(station.layout, a.entry).id == element_of(copy.layout, b.entry).id);
    REQUIRE(element_of(station.layout, a.exit).id == element_of(copy.layout, b.exit).id);
  }
  REQUIRE(yaml::write_station_file(copy) == yaml::write_station_file(station));
}

}  // namespace

TEST_CASE("station file: generated and imported stations read back the same, with or without their tables") {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    CAPTURE(seed);
    Station station = generate_station(seed, 120);
    station.routes_derived = seed % 2 == 0;
    require_round_trip(station);
  }
  for (const std::string sample : {"railml2.xml", "railml3.xml", "robustrails.xml", "ts2.json"}) {
    CAPTURE(sample);
    require_round_trip(read_station("tests/railway/import/samples/" + sample));
  }
}

TEST_CASE("station file: awkward ids, undetected track and a one-track circle read back the same") {
  LayoutBuilder builder("made");
  const PlaceId point = builder.add_place({"P", "a \"b\": #c\n\\ é"}, PlaceKind::point, Coordinates{-0.1, 1e20});
  const PlaceId joint = builder.add_place({"P.toe"}, PlaceKind::joint);
  builder.add_track({builder.add_place({"null"}, PlaceKind::line_end), 0}, {joint, 1}, Metres{1.0 / 3});
  builder.add_track({joint, 0}, {point, toe_leg}, Metres{0});
  builder.add_track({point, reverse_leg}, {point, normal_leg}, Metres{5}, {}, {{1, 2}, {3, 4}});
  const PlaceId ring = builder.add_joint();
  builder.add_track({ring, 1}, {ring, 0}, Metres{9}, builder.add_section({"- [x], {y}: *z"}));
  builder.add_signal({"007"}, builder.arriving({joint, 0}));
  builder.add_signal({"~"}, builder.arriving({point, toe_leg}), SignalKind::distant);
  builder.add_signal({"&a"}, builder.arriving({ring, 0}), SignalKind::distant);
  Station station{.name = "yes", .layout = builder.finish(), .routes_derived = true};
  station.remarks = {{Severity::error, "007", "kept: \"as is\""}};
  require_same_layout(station.layout, written_and_read(station).layout);
  CHECK(written_and_read(station).remarks.at(0).severity == Severity::error);
  CHECK(written_and_read(station).remarks.at(0).message == "kept: \"as is\"");
}

TEST_CASE("station file: settings carry units, and read back exactly") {
  const Settings settings =
      written_and_read(plan("line_ends: [W, E]\nsettings: {line_speed: 50 mph, overlap: 0.2km, braking: 0.5 m/s², "
                            "release: Whole_Route, approach_release: 2m, point_throw: 1.5 s}",
                            "W E 100 T"))
          .settings;
  CHECK(settings.line_speed.value == 50 * 0.44704);
  CHECK(settings.overlap.value == 200);
  CHECK(settings.braking.value == 0.5);
  CHECK(settings.release == Release::whole_route);
  CHECK(settings.approach_release == 120s);
  CHECK(settings.point_throw == 1500ms);
  CHECK(says(refusal_with("80 km/h", "80"), "loop.yaml:12: \"line_speed\": expected a speed in km/h"));
  CHECK(says(refusal_with("80 km/h", "0 km/h"), "give a value from"));
  CHECK(says(refusal_with("length: 400 m", "length: nan"), "loop.yaml:20: \"length\": expected a length"));
}

TEST_CASE("station file: a table without conflicts gets them, and one with any is used as given") {
  const std::string table = loop_text() +
                            "routes:\n  in: {entry: S1, exit: S3, sections: [T1, T2, T3], points: {P1: normal}}\n"
                            "  out: {entry: S4, exit: West, sections: [T2, T1, LW], points: {P1: N}}\n";
  CHECK(row(parse_station(table, "loop.yaml"), "in").conflicts == "out");
  CHECK(row(parse_station(with(table, "exit: S3", "exit: S3, conflicts: []"), "loop.yaml"), "in").conflicts == "");
  CHECK(says(refusal_of(with(table, "[T1, T2, T3]", "[T1, T22]")), "loop.yaml:44: route in names \"T22\""));
  CHECK(says(refusal_of(with(table, "[T1, T2, T3]", "[T1, T1]")), "lists section T1 twice"));
  CHECK(says(refusal_of(with(table, "P1: N", "P1: left")), "normal or reverse"));
}

TEST_CASE("station file: a mistake is refused with its line and what to do") {
  CHECK(refusal_with("signals:\n", "signls:\n") == "loop.yaml:34: unknown key \"signls\"; did you mean \"signals\"?");
  CHECK(says(refusal_with("tappet: 1", "tappet: 2"), "of version 1, not \"2\""));
  CHECK(says(refusal_with("tappet: 1", ""), "this is not a station"));
  CHECK(says(refusal_with("to: East", "to: Eest"), "loop.yaml:32: only one track ends at \"Eest\""));
  CHECK(says(refusal_with("to: P1.toe", "to: P1"), "say which leg of P1 is meant: P1.toe, P1.normal, P1.reverse"));
  CHECK(says(refusal_with("to: P1.toe", "to: P3.toe"), "there is no point, diamond, joint or end \"P3\""));
  CHECK(
      says(refusal_with("P1.reverse", "P1.normal"), "loop.yaml:24: \"from\": the normal leg of point P1 has a track"));
  CHECK(says(refusal_with("to: J7", "to: J4"), "a third track ends at joint J4"));
  CHECK(says(refusal_with("[P1, P2]", "[P1, P2, P3]"), "loop.yaml:16: the toe of point P3 has no track"));
  CHECK(says(refusal_with("20 m, section: T2", "20 m, section: T1"), "point P1 has one leg in section T1"));
  CHECK(says(refusal_with("section: T6", "section: LW"), "section LW is in pieces"));
  CHECK(says(refusal_with("S3: {", "S1: {"), "loop.yaml:37: \"S1\" is given twice, here and on line 35"));
  CHECK(says(refusal_with("S3: {", "T3: {"), "signal T3 has the id of another element"));
  CHECK(says(refusal_with("J6, from: T3", "J6, from: T4"), "which one side of J6 its trains come from: T3 or J4"));
  CHECK(says(refusal_with("J6, from: T3", "J2, from: LW"), "signals S1 and S3 stand in one place"));
  CHECK(says(refusal_with("{at: J6, from: T3}", "{at: P1.toe}"), "signal S3 stands on point P1"));
  CHECK(says(refusal_with(", repeats: S1", ""), "signal S7 stands inside section LW"));
  CHECK(says(refusal_with("repeats: S1", "repeats: S8"), "signal S7 cannot repeat S8"));
  CHECK(says(refusal_with("[P1, P2]", "[P1, P2"), "this is not valid YAML"));
  CHECK(says(refusal_of(loop_text() + "---\na: b\n"), "a second document"));
  CHECK(says(refusal_of(" \n"), "the file is empty"));
  CHECK_FALSE(refusal_of(",").empty());
}

TEST_CASE("station file: aliases work, and neither they nor nesting can blow up") {
  CHECK(refusal_of(with(with(loop_text(), "length: 300 m", "length: &platform 300 m"), "J7, length: 300 m",
                        "J7, length: *platform")) == "");
  std::string bomb = "a0: &a0 [x, x, x, x]\n";
  for (int level = 1; level < 40; ++level) bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}]\n", level, level - 1);
  CHECK(says(refusal_of(bomb), "more than the limit of 4000000 values"));
  CHECK(says(refusal_of("a: &a [*a]"), "alias stands inside"));
  CHECK(says(refusal_of("a: " + std::string(100, '[') + std::string(100, ']')), "nested deeper than the limit"));
  CHECK(says(refusal_of("a: " + std::string(1'000'000, '[')), "nested deeper than the limit"));
}

TEST_CASE("station file: it may be written as JSON") {
  CHECK(parse_station(R"({"line_ends": ["W", "E"], "tracks": [{"from": "W", "to": "E", "length": 9}], "tappet": 1})",
                      "dir/made.json")
            .name == "made");
  for (const std::string key : {"\"tappet\" : 1", "'tappet': 1"}) {
    CHECK(refusal_of("{" + key + ", line_ends: [W, E], tracks: [{from: W, to: E, length: 9}]}") == "");
  }
}
