#include "railway/derive.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "railway/generate.hpp"
#include "railway/read.hpp"
#include "railway/routes.hpp"
#include "railway/station/plans.hpp"

using namespace tappet;
using namespace tappet::railway;
using namespace tappet::railway::plans;

namespace {

/// Two lines with a crossover from the upper to the lower.
Station crossover(const std::string& points) {
  return plan("line_ends: [W1, E1, W2, E2]\npoints: " + points,
              "W1 a 300 L1; a P.toe 50 U; P.normal E1 300 U; P.reverse m 20 U; m Q.reverse 20 D;"
              "W2 b 300 L2; b Q.normal 90 D; Q.toe E2 300 D",
              "A a L1; B b L2");
}

/// A line from signal A past point P, to which a side track leads from the joint `side`.
Station junction(const std::string& head, const std::string& tracks, const std::string& signals = "") {
  return plan("line_ends: [W, E]\n" + head, "W a 300 L; a P.normal 50 T; P.toe E 300 T; side P.reverse 30 T;" + tracks,
              "A a L;" + signals);
}

std::string ids(const Station& station, const std::vector<SectionId>& sections) {
  std::string text;
  for (const SectionId section : sections) text += (text.empty() ? "" : " ") + station.layout.sections[section].id;
  return text;
}

}  // namespace

TEST_CASE("the passing loop has 18 objects and 8 routes") {
  const Station station = passing_loop();
  CHECK(station.layout.sections.size() + station.layout.points.size() + station.layout.signals.size() == 18);
  CHECK(route_ids(station.routes) == "S1-S3 S1-S5 S2-S4 S2-S6 S3-East S4-West S5-East S6-West");
  CHECK(row(station, "S1-S5").path == "T1 T2 T4 P1-");
  CHECK(row(station, "S1-S5").overlap == "T5 P2-");
  CHECK(row(station, "S1-S5").held == "S6 S4");
  CHECK(row(station, "S3-East").held == "S2 S5");
}

TEST_CASE("Lindegaard's station has the routes that the paper names, and none from E to B") {
  const Station station = read_station("examples/lindegaard.yaml");
  CHECK(station.layout.signals.size() == 10);
  CHECK(route_ids(station.routes) == "A-H A-D B-North C-B C-G D-J E-C E-I F-H F-D G-South H-J I-B I-G J-East");
  CHECK(row(station, "F-D").path == "south_entry junction1 junction2 lower p1- p2-");
}

TEST_CASE("overlap: an onward route may take it over, and no other route may use it") {
  Station station = passing_loop();
  const auto reason = [&](const char* one, const char* other) {
    return clash(station.layout, route(station, one), route(station, other)).value_or("");
  };
  CHECK(reason("S1-S3", "S3-East").empty());
  CHECK(reason("S3-East", "S1-S3").empty());
  CHECK(reason("S1-S3", "S2-S6") == "they need point P1 in opposite positions");
  route(station, "S1-S3").overlap_points.clear();
  CHECK(reason("S5-East", "S1-S3") == "S5-East runs over section T5 in the overlap of S1-S3");
}

TEST_CASE("overlap: it runs in whole sections, follows normal, and stops at the next signal") {
  const auto overlap = [](const char* length) {
    return row(plan(fmt::format("line_ends: [W, E, F]\npoints: [P]\nsettings: {{overlap: {}}}", length),
                    "W a 300 L; a b 300 T1; b c 30 T2; c P.toe 10 T3; P.normal d 30 T3; P.reverse F 30 T3;"
                    "d e 30 T4; e E 300 T5",
                    "A a L; B b T1; C e T4"),
               "A-B")
        .overlap;
  };
  CHECK(overlap("0 m").empty());
  CHECK(overlap("30 m") == "T2");
  CHECK(overlap("31 m") == "T2 T3 P+");
  CHECK(overlap("1 km") == "T2 T3 T4 P+");
}

TEST_CASE("overlap: a derailer ends it, set to derail") {
  const Station station = plan("line_ends: [W, E]\npoints: {D: {derailer: true}}",
                               "W a 300 L; a b 300 T1; b D.toe 10 T2; D.reverse c 10 T2; c E 300 T3", "A a L; B b T1");
  CHECK(row(station, "A-B").overlap == "T2 D+");
  CHECK(row(station, "B-E").path == "T2 T3 D-");
  CHECK(findings(station, Severity::error).empty());
}

TEST_CASE("a signal on the path that faces the other way does not end the route, and is held") {
  const Station station = plan("line_ends: [W, E]", "W a 300 L; a b 300 T1; b E 300 T2", "A a L; B b T2");
  CHECK(row(station, "A-E").path == "T1 T2");
  CHECK(row(station, "A-E").held == "B");
}

TEST_CASE("route search ends on a circle and on a reversing loop") {
  CHECK(route_ids(plan("", "a b 300 T1; b a 300 T2", "A a T2").routes) == "A-A");
  const std::string balloon = "W a 300 L; a P.toe 50 T; P.normal b 50 T; b c 400 R; c P.reverse 50 T";
  const Station unsignalled = plan("line_ends: [W]\npoints: [P]", balloon, "A a L");
  CHECK(unsignalled.routes.empty());
  CHECK(says(findings(unsignalled, Severity::warning), "no routes, because no main signal has a path"));
  CHECK(route_ids(plan("line_ends: [W]\npoints: [P]", balloon, "A a L; B c R").routes) == "A-B B-W");
}

TEST_CASE("conflict: two routes that cross on a diamond conflict without sharing a point") {
  const Station station =
      plan("line_ends: [W, E, N, S]\ndiamonds: [X]",
           "W a 300 L1; a X.1 50 T; X.2 E 50 T; N b 300 L2; b X.3 50 T; X.4 S 50 T", "A a L1; B b L2");
  CHECK(route_ids(station.routes) == "A-E B-S");
  CHECK(row(station, "A-E").conflicts == "B-S");
  CHECK(row(station, "A-E").held == "B");
}

TEST_CASE("the halves of a double slip are separate controls, and a single slip has one slip road") {
  const std::string tracks = "W a 300 L1; a X.1 50 T; X.2 E 50 T; N b 300 L2; b X.3 50 T; X.4 S 50 T";
  const Station both = plan("line_ends: [W, E, N, S]\ndouble_slips: [X]", tracks, "A a L1; B b L2");
  CHECK(route_ids(both.routes) == "A-E A-S B-E B-S");
  CHECK(row(both, "A-S").path == "T X.a+ X.b-");
  CHECK(route_ids(plan("line_ends: [W, E, N, S]\nsingle_slips: [X]", tracks, "A a L1; B b L2").routes) ==
        "A-E A-S B-S");
}

TEST_CASE("alternative routes are named by the points where they turn out") {
  const std::string tracks = "W a 300 L; a P.toe 50 T; P.normal Q.normal 90 T; P.reverse Q.reverse 90 T; Q.toe E 50 T";
  CHECK(route_ids(plan("line_ends: [W, E]\npoints: [P, Q]", tracks, "A a L").routes) == "A-E A-E/P");
}

TEST_CASE("no route needs coupled points in opposite positions") {
  const Station station = plan("line_ends: [W, E, F, G]\npoints: {P: {coupled: Q}, Q: }",
                               "W a 300 L; a P.toe 50 T; P.reverse G 50 T; P.normal Q.toe 50 T; Q.normal E 50 T;"
                               "Q.reverse F 50 T",
                               "A a L");
  CHECK(route_ids(station.routes) == "A-E A-G");
  CHECK(row(station, "A-G").flank.empty());
  const Route working = working_routes(station)[id_of(station.routes, "A-G")];
  CHECK(working.flank_points == std::vector<PointSetting>{{id_of(station.layout.points, "Q"), Position::reverse}});
}

TEST_CASE("flank-protection: the far end of a crossover lies normal, and the two lines run in parallel") {
  for (const char* points : {"[P, Q]", "{P: {coupled: [Q]}, Q: }"}) {
    const Station station = crossover(points);
    CHECK(row(station, "A-E1").flank == "Q+");
    CHECK(row(station, "B-E2").flank == "P+");
    CHECK(row(station, "A-E1").conflicts == "A-E2");
    CHECK(row(station, "A-E2").held == "B");
  }
}

TEST_CASE("flank-protection: a derailer protects from either side") {
  for (const char* siding : {"B D.toe 200 S; D.reverse side 10 S", "B D.reverse 200 S; D.toe side 10 S"}) {
    CHECK(row(junction("buffer_stops: [B]\npoints: {P: , D: {derailer: true}}", siding), "A-E").flank == "D+");
  }
}

TEST_CASE("flank-protection: the search goes on past a point that cannot protect") {
  const Station station =
      junction("buffer_stops: [B1, B2]\npoints: [P, Q]",
               "Q.toe side 10 S; b Q.normal 30 S; c Q.reverse 30 S; B1 b 200 S1; B2 c 200 S2", "F b S1; G c S2");
  CHECK(row(station, "A-E").flank.empty());
  CHECK(row(station, "A-E").held == "F G");
}

TEST_CASE("flank-protection: a point that the route needs the other way is passed over") {
  const Station station = junction("buffer_stops: [B1, B2]\npoints: {P: {coupled: Q}, Q: }",
                                   "Q.normal side 10 S; Q.reverse B2 30 S; b Q.toe 30 S; B1 b 200 S1", "F b S1");
  CHECK(row(station, "A-E").flank.empty());
  CHECK(row(station, "A-E").held == "F");
}

TEST_CASE("flank-protection: nothing far away is taken, and an open siding is reported") {
  const std::string head = "buffer_stops: [B]\npoints: [P]";
  CHECK(row(junction(head, "b side 400 S; B b 200 S1", "F b S1"), "A-E").held == "F");
  CHECK(row(junction(head, "b side 600 S; B b 200 S1", "F b S1"), "A-E").held.empty());
  CHECK(says(findings(junction(head, "B side 200 S"), Severity::warning), "routes over P have an unprotected flank"));
}

TEST_CASE("flank-protection: a point between two main lines does not lock them against each other") {
  const Station station = plan("line_ends: [W1, E1, W2, E2]\nbuffer_stops: [Z]\npoints: [P, Q, M]",
                               "W1 a 300 L1; a P.normal 50 U; P.toe E1 300 U; m P.reverse 20 U;"
                               "W2 b 300 L2; b Q.normal 50 D; Q.toe E2 300 D; n Q.reverse 20 D;"
                               "Z c 200 S; c M.toe 20 C; M.normal m 20 C; M.reverse n 20 C",
                               "A a L1; B b L2; F c S");
  CHECK(row(station, "A-E1").conflicts == "F-E1");
  CHECK(row(station, "B-E2").conflicts == "F-E2");
  CHECK(row(station, "B-E2").flank == "M+");
  CHECK(says(findings(station, Severity::note), "over P rely on their conflicts for flank protection against F"));
}

TEST_CASE("a dense ladder is refused at the limit of routes from one signal") {
  std::string points = "P0, Q0";
  std::string tracks = "W a 300 L; a P0.toe 10 T;";
  constexpr int rungs = 40;
  for (int rung = 0; rung < rungs; ++rung) {
    tracks += fmt::format("P{0}.normal Q{0}.normal 10 T; P{0}.reverse Q{0}.reverse 10 T; Q{0}.toe {1} 10 T;", rung,
                          rung + 1 < rungs ? fmt::format("P{}.toe", rung + 1) : "E");
    if (rung > 0) points += fmt::format(", P{0}, Q{0}", rung);
  }
  CHECK(says(refusal([&] { (void)plan("line_ends: [W, E]\npoints: [" + points + "]", tracks, "A a L"); }),
             "signal A passes the limit of 256 routes"));
}

TEST_CASE("line-end: an admission route leads from each line end to its first signal") {
  Station station = passing_loop();
  station.routes = working_routes(station);
  CHECK(route_ids(station.routes).ends_with("S6-West West-S1 East-S2"));
  CHECK(row(station, "West-S1").path == "LW");
  CHECK(row(station, "West-S1").overlap.empty());
  CHECK(row(station, "West-S1").conflicts == "S4-West S6-West");
  CHECK(row(station, "S4-West").conflicts.ends_with("West-S1"));
  CHECK(working_routes(station).size() == station.routes.size());
}

TEST_CASE("a row is traced by its points, or said to break") {
  Station station = passing_loop();
  Route& inward = route(station, "S1-S5");
  CHECK(trace(station.layout, inward).value().size() == 4);
  inward.points[0].position = Position::normal;
  CHECK(follow(station.layout, inward).broken == "meets point P2 set reverse, against it");
  inward.points.clear();
  CHECK(follow(station.layout, inward).broken == "meets facing point P1 and gives it no position");
  CHECK_FALSE(trace(station.layout, inward));
}

TEST_CASE("approach-locking: the approach runs back to the previous signals, and beyond them within reach") {
  const Station station = passing_loop();
  const SignalId starter = id_of(station.layout.signals, "S3");
  CHECK(ids(station, approach_of(station, starter, Metres{0}).near) == "T3");
  CHECK(approach_of(station, starter, Metres{450}).behind.empty());
  const Approach approach = approach_of(station, starter, Metres{470});
  CHECK(ids(station, approach.near) == "T3 T2 T1");
  REQUIRE(approach.behind.size() == 1);
  CHECK(approach.behind[0].signal == id_of(station.layout.signals, "S1"));
  CHECK(ids(station, approach.behind[0].beyond) == "LW");
}

TEST_CASE("on generated layouts the derived table passes check, and its conflicts are exactly the rule's") {
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    CAPTURE(seed);
    const Station station = generate_station(seed, 40 + (3 * seed));
    CHECK(findings(station, Severity::error) == "");
    const auto routes = working_routes(station);
    std::size_t wrong = 0;
    for (const RouteId one : routes.ids()) {
      CHECK(trace(station.layout, routes[one]));
      for (const RouteId other : routes.ids()) {
        const bool clashes = one != other && clash(station.layout, routes[one], routes[other]);
        if (clashes != (std::ranges::count(routes[one].conflicts, other) == 1)) ++wrong;
      }
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("on generated layouts flank protection adds no conflict") {
  std::size_t flank_points = 0;
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    CAPTURE(seed);
    const Station station = generate_station(seed, 150);
    const MainSignals signals(station.layout);
    Indexed<RouteId, Route> bare = station.routes;
    for (Route& each : bare) {
      const Path path = follow(station.layout, each).path;
      each.held_signals = opposing_signals(station.layout, signals, path, follow_overlap(station.layout, each, path));
      flank_points += std::exchange(each.flank_points, {}).size();
    }
    CHECK((clashing_routes(station.layout, bare) == clashing_routes(station.layout, station.routes)));
  }
  CHECK(flank_points > 0);
}
