#include <doctest/doctest.h>

#include "sample.hpp"

namespace tappet::railway::samples {
namespace {

Sample merge() { return Sample("robustrails.xml"); }

}  // namespace

TEST_CASE("RobustRailS: the sections are those of the file") {
  const Station station = merge().read();
  CHECK(station.name == "merge");
  CHECK(section_ids(station) == "east link north p.T q.T south spur");
  CHECK(point_ids(station) == "p q");
  CHECK(section_length(station, "link") == 300.5);
}

TEST_CASE("RobustRailS: a point off the path protects the flank") {
  const Station station = merge().read();
  CHECK(route_text(station, "r1").sections == "q.T p.T link");
  CHECK(route_text(station, "r1").points == "q- p-");
  CHECK(route_text(station, "r2").points == "p+");
  CHECK(route_text(station, "r2").flank == "q+");
  CHECK(route_text(station, "r2").held == "mE");
}

TEST_CASE("RobustRailS: a faulty table is not mended") {
  const Station station = merge()
                              .with(R"(<condition type="point" val="minus" ref="p"/>)", "")
                              .with(R"(val="minus" ref="q")", R"(val="plus" ref="q")")
                              .with(R"(<condition type="trackvacancy" ref="q"/>)", "")
                              .with(R"(<condition type="signal" ref="mE"/>)", "")
                              .with(R"(<condition type="mutualblocking" ref="r2"/>)", "")
                              .read();
  const RouteText r1 = route_text(station, "r1");
  CHECK(r1.points == "q+");
  CHECK(r1.sections == "p.T link");
  CHECK(r1.held == "mS");
  CHECK(r1.conflicts == "");
  CHECK(route_text(station, "r2").conflicts == "r1");
}

TEST_CASE("RobustRailS: what cannot be understood is refused") {
  CHECK(merge().with(R"(type="signal" ref="mS")", R"(type="signal" ref="mX")").refusal() ==
        R"(robustrails.xml:29: <condition>: route r1 names "mX", which is no marker board of this file)");
  CHECK(merge()
            .with(R"(val="plus" ref="q")", R"(val="minus" ref="p")")
            .refusal()
            .ends_with("r2: this route needs point p in both positions; give it one"));
  CHECK(merge().with(R"(type="signal")", R"(type="barrier")").refusal().find(R"(type "barrier")") != std::string::npos);
  CHECK(merge().with(R"(<neighbor ref="q" side="up"/>)", "").refusal().find("does not name it as a neighbour") !=
        std::string::npos);
  CHECK(
      merge().with(R"(id="mS")", R"(id="mN")").refusal().starts_with("robustrails.xml:20: <markerboard> mN: another"));
}

}  // namespace tappet::railway::samples
