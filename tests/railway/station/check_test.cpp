#include "railway/check/check.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <ostream>

#include "base/random.hpp"
#include "railway/generate.hpp"
#include "railway/path.hpp"
#include "railway/station/plans.hpp"

using namespace tappet;
using namespace tappet::railway;
using namespace tappet::railway::plans;
using namespace std::chrono_literals;

namespace {

/// The passing loop, as if its table had been written by a signaller.
struct GivenTable {
  GivenTable() { station.routes_derived = false; }
  [[nodiscard]] std::string errors() const { return findings(station, Severity::error); }
  [[nodiscard]] std::string warnings() const { return findings(station, Severity::warning); }
  [[nodiscard]] SectionId section(const std::string& id) const { return id_of(station.layout.sections, id); }
  [[nodiscard]] SignalId signal(const std::string& id) const { return id_of(station.layout.signals, id); }

  Station station = passing_loop();
  Route& inward = route(station, "S1-S5");
  Route& outward = route(station, "S3-East");
};

bool blames(const Station& station, const std::string& route_id, const std::string& element) {
  return std::ranges::any_of(check(station), [&](const Finding& finding) {
    return finding.severity == Severity::error && finding.element == route_id &&
           finding.message.find(element, route_id.size() + 6) != std::string::npos;
  });
}

}  // namespace

TEST_CASE_FIXTURE(GivenTable, "check: a sound table has no finding") { CHECK(check(station).empty()); }

TEST_CASE_FIXTURE(GivenTable, "check: a missing facing or trailing point is named with the position it needs") {
  inward.points.clear();
  outward.points.clear();
  CHECK(errors() ==
        "route S1-S5 crosses point P1 but gives it no position; its path needs \"P1: reverse\"\n"
        "route S3-East crosses point P2 but gives it no position; its path needs \"P2: normal\"");
}

TEST_CASE_FIXTURE(GivenTable, "check: a wrong point is named, not the place where the train would end up") {
  inward.points[0].position = Position::normal;
  CHECK(errors() == "route S1-S5 sets point P1 normal, which breaks its path to S5; it needs \"P1: reverse\"");
}

TEST_CASE_FIXTURE(GivenTable, "check: an exit that no track leads to is a broken path") {
  outward.exit = signal("S1");
  CHECK(says(errors(), "route S3-East has a broken path: it ends at line end East"));
}

TEST_CASE_FIXTURE(GivenTable, "check: a section that is missing, out of order or off the path") {
  inward.sections = {section("T1"), section("T4")};
  CHECK(errors() == "route S1-S5 runs over section T2 but does not list it; add it to its sections");
  inward.sections = {section("T2"), section("T1"), section("T4")};
  CHECK(errors() == "route S1-S5 lists its sections out of running order, which is T1, T2, T4");
  inward.sections = {section("T1"), section("T2"), section("T4"), section("T3")};
  CHECK(errors() == "");
  CHECK(says(warnings(), "lists section T3, which is not on its path"));
}

TEST_CASE_FIXTURE(GivenTable, "check: a conflict that is one-sided or missing") {
  std::erase(outward.conflicts, id_of(station.routes, "S2-S4"));
  CHECK(errors() == "route S3-East does not list its conflict with S2-S4, although S2-S4 lists it; add S2-S4");
  std::erase(route(station, "S2-S4").conflicts, id_of(station.routes, "S3-East"));
  CHECK(errors() ==
        "route S2-S4 conflicts with S3-East, as both run over section T6, but neither lists the other; add it to both");
}

TEST_CASE_FIXTURE(GivenTable, "check: the table may add a conflict, on both sides") {
  outward.conflicts.push_back(id_of(station.routes, "S4-West"));
  CHECK(says(errors(), "route S4-West does not list its conflict with S3-East"));
  route(station, "S4-West").conflicts.push_back(id_of(station.routes, "S3-East"));
  CHECK(errors() == "");
}

TEST_CASE_FIXTURE(GivenTable, "check: lacking protection is a warning") {
  inward.held_signals.clear();
  inward.overlap_points.clear();
  route(station, "S2-S4").overlap_sections.clear();
  CHECK(errors() == "");
  CHECK(says(warnings(), "route S1-S5 does not hold opposing signal S6"));
  CHECK(says(warnings(), "route S1-S5 has an unprotected flank at P1; add S4 to its held signals"));
  CHECK(says(warnings(), "route S1-S5 leaves point P2 in its overlap unlocked"));
  CHECK(says(warnings(), "have no overlap, although the overlap setting is 50 m: S2-S4"));
  station.settings.overlap = Metres{100};
  CHECK(says(warnings(), "route S1-S3 has an overlap of 60 m, short of"));
}

TEST_CASE_FIXTURE(GivenTable, "check: an overlap that a train could not run into") {
  inward.overlap_points[0].position = Position::normal;
  CHECK(says(errors(), "route S1-S5 sets point P2 against its overlap"));
  inward.overlap_sections = {section("LE")};
  CHECK(says(errors(), "route S1-S5 has section LE in its overlap"));
}

TEST_CASE_FIXTURE(GivenTable, "check: a route that could never be set") {
  inward.flank_points = {{inward.points[0].point, Position::normal}};
  outward.held_signals = {signal("S3"), signal("S7")};
  route(station, "S1-S3").entry = signal("S7");
  CHECK(says(errors(), "route S1-S5 needs both \"P1: reverse\" and \"P1: normal\""));
  CHECK(says(errors(), "route S3-East holds its own entry signal S3"));
  CHECK(says(errors(), "route S3-East holds distant signal S7"));
  CHECK(says(errors(), "route S1-S3 begins at distant signal S7"));
  CHECK(says(warnings(), "route S1-S3 passes signal S1"));
}

TEST_CASE_FIXTURE(GivenTable, "check: a distant signal that repeats nothing, or the wrong signal") {
  Signal& distant = station.layout.signals[signal("S7")];
  distant.repeats = signal("S2");
  CHECK(says(warnings(), "distant signal S7 repeats S2, which is not the next main signal"));
  distant.repeats.reset();
  CHECK(warnings() == "distant signal S7 repeats no main signal");
}

TEST_CASE("check: a point outside any section, and undetected track, are errors") {
  const std::string errors =
      findings(plan("line_ends: [W, E, F]\npoints: [P]",
                    "W a 300 -; a b 100 T; b P.toe 20 -; P.normal E 50 -; P.reverse F 50 -", "A a W"),
               Severity::error);
  CHECK(says(errors, "point P lies outside any section"));
  CHECK(says(errors, "route A-E runs over the track from b to P, where no train is detected"));
  CHECK(says(errors, "a train entering at line end W goes undetected"));
}

TEST_CASE("check: a station without signals says why it has no routes") {
  CHECK(says(findings(plan("line_ends: [W, E]", "W E 100 T"), Severity::warning), "because it has no signals"));
}

TEST_CASE("check: each timing assumption is held against the reaction bound") {
  const auto broken = [](const Settings& settings, Duration bound = default_reaction_bound) {
    std::string elements;
    for (const Finding& finding : check_timing({.settings = settings}, bound)) elements += finding.element + " ";
    return elements;
  };
  CHECK(broken({}) == "");
  CHECK(broken({.release_delay = 350ms}) == "release_delay ");
  CHECK(broken({.release_delay = 351ms}) == "");
  CHECK(broken({.approach_release = 32s}) == "approach_release ");
  CHECK(broken({.approach_release = 33s}) == "");
  CHECK(broken({.overlap_release = 32s}) == "overlap_release ");
  CHECK(broken({.emergency_release = 32s}) == "emergency_release ");
  CHECK(broken({.point_timeout = 4350ms}) == "point_timeout ");
  CHECK(broken({.train_length = {7}}) == "train_length ");
  CHECK(broken({}, 5s) == "release_delay train_length ");
}

TEST_CASE("check: on generated layouts, a deleted or flipped condition is named with its route") {
  for (std::uint64_t seed = 1; seed <= 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    Station station = generate_station(seed, 60);
    station.routes_derived = false;
    Route& chosen = station.routes[static_cast<RouteId>(random.below(station.routes.size()))];
    const Route sound = chosen;

    const SectionId section = random.pick(sound.sections);
    std::erase(chosen.sections, section);
    CHECK(blames(station, sound.id, station.layout.sections[section].id));
    for (std::size_t index = 0; index < sound.points.size(); ++index) {
      const std::string& point = station.layout.points[sound.points[index].point].id;
      chosen = sound;
      std::erase(chosen.points, sound.points[index]);
      CHECK(blames(station, sound.id, point));
      chosen = sound;
      chosen.points[index].position = opposite(sound.points[index].position);
      CHECK(blames(station, sound.id, point));
    }
  }
}

TEST_CASE("check: a route that comes back to a section is an error, and a signal with no other path is named") {
  const Station station =
      plan("line_ends: [W, E]\ndiamonds: [X]\nroutes: {r: {entry: S, exit: E, sections: [A, B, C]}}",
           "W J1 500 L; J1 X.1 30 A; X.2 J2 30 A; J2 J3 900 B; J3 X.3 30 A; X.4 J4 30 A; J4 E 500 C", "S J1 L");
  CHECK(says(findings(station, Severity::error), "route r runs over section A twice"));
  CHECK(says(findings(station, Severity::warning), "no route can begin at signal S"));
}
