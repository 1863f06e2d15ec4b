#include <doctest/doctest.h>

#include <algorithm>

#include "sample.hpp"

namespace tappet::railway::samples {
namespace {

Sample fork() { return Sample("railml3.xml"); }

/// The far ends of w and s, which have signals, meet the near ends of e and n. "we" lets trains run from w to e.
Sample knot(const std::vector<std::string>& ways, const std::string& element) {
  std::string text = "<railML version='3.2'>";
  for (const std::string id : {"w", "s", "e", "n"}) text += "<netElement id='" + id + "' length='300'/>";
  for (const std::string& way : ways) {
    text += "<netRelation id='" + way + "' positionOnA='1' positionOnB='0' navigability='Both'>";
    text += std::string("<elementA ref='") + way[0] + "'/><elementB ref='" + way[1] + "'/></netRelation>";
  }
  return {"knot.xml", text + element + R"(
    <signalIS id="W"><spotLocation netElementRef="w" pos="200" applicationDirection="normal"/></signalIS>
    <signalIS id="S"><spotLocation netElementRef="s" pos="200" applicationDirection="normal"/></signalIS></railML>)"};
}

constexpr const char* slip = R"(<switchIS id="X"><spotLocation netElementRef="w" intrinsicCoord="1"/></switchIS>)";

}  // namespace

TEST_CASE("railML 3: lengths and positions are found wherever the file gives them") {
  const Station station = fork().read();
  CHECK(signal_ids(station) == "A N1 N2 O");
  CHECK(section_ids(station) == "block d2_stop2 dO_west platform1 throat");
  CHECK(section_length(station, "platform1") == 300);
  CHECK(section_length(station, "d2_stop2") == 400);
  CHECK(section_length(station, "throat") == 300);
  CHECK(std::ranges::find(station.layout.places, "W", &Place::id)->at == Coordinates{120, 0});
}

TEST_CASE("railML 3: routes get their running order, trailing points and opposing signals") {
  const Station station = fork().read();
  CHECK(route_text(station, "in1").sections == "throat platform1");
  CHECK(route_text(station, "in1").points == "W+");
  CHECK(route_text(station, "out2").points == "W-");
  CHECK(route_text(station, "out2").held == "A N1 O");
  CHECK(route_text(station, "draw1").ends == "stop1 N1");
}

TEST_CASE("railML 3: overlaps and conflicts are used as given") {
  const Station station = fork().read();
  CHECK(route_text(station, "approach").overlap == "throat W-");
  CHECK(route_text(station, "draw1").conflicts == "in1 in2");
  CHECK(route_text(station, "in2").conflicts.find("draw1") != std::string::npos);
  CHECK(route_text(fork().without("<conflictingRoutes>", "</conflictingRoutes>").read(), "draw1").conflicts == "in1");
}

TEST_CASE("railML 3: an overlap may be given by its length alone") {
  const Sample bare = fork().without("<requiresSwitchInPosition", R"(<hasTvdSection ref="throat"/>)");
  CHECK(route_text(bare.with(R"(id="beyondA")", R"(id="beyondA" length="250")").read(), "approach").overlap ==
        "throat platform1 W+");
}

TEST_CASE("railML 3: a route relation gives flank protection") {
  const Station station =
      fork()
          .with(R"(<route id="draw1">)", R"(<route id="draw1"><additionalRelation ref="guard"/>)")
          .with("<overlaps>", R"(<hasAspect id="red" genericAspect="closed"/><routeRelation id="guard">
            <requiredSwitchPosition><relatedSwitchAndPosition inPosition="left"><refersToSwitch ref="il.W"/>
            </relatedSwitchAndPosition></requiredSwitchPosition>
            <requiredSignalAspect><relatedSignalAndAspect><refersToSignal ref="il.O"/><showsAspect ref="red"/>
            </relatedSignalAndAspect></requiredSignalAspect><requiredKeyLockState/></routeRelation><overlaps>)")
          .read();
  CHECK(route_text(station, "draw1").flank == "W-");
  CHECK(route_text(station, "draw1").held == "O");
  CHECK(remark(station, Severity::warning, "<requiredKeyLockState> is left out").ends_with(": draw1"));
}

TEST_CASE("railML 3: implausible sections are replaced, and the user is told") {
  const Station station =
      fork()
          .without(R"(<trainDetectionElement id="dA")", "</trainDetectionElements>")
          .with("</functionalInfrastructure>", "</trainDetectionElements></functionalInfrastructure>")
          .read();
  CHECK(remark(station, Severity::warning, "3 of 4 main signals have no detector near") != "");
  CHECK(route_text(station, "in1").sections == "W.T N1_stop1");
}

TEST_CASE("railML 3: a reference to nothing is named") {
  const Station station = fork().with(R"(<refersToSwitch ref="il.W"/>)", R"(<refersToSwitch ref="il.V"/>)").read();
  CHECK(remark(station, Severity::error, R"(route in1 names "il.V" as a switch)") != "");
}

TEST_CASE("railML 3: a conflict with something that is no route is an error") {
  CHECK(remark(fork().read(), Severity::error, "conflict") == "");
  for (const char* reference : {R"(ref="draw1")", R"(ref="in2")"}) {
    CAPTURE(reference);
    CHECK(remark(fork().with(reference, R"(ref="N1")").read(), Severity::error, R"(a conflict with "N1")") != "");
  }
}

TEST_CASE("railML 3: the relations say what kind of junction it is") {
  CHECK(route_ids(knot({"we", "wn", "se", "sn"}, slip).read()) == "S-e.end S-n.end W-e.end W-n.end");
  CHECK(route_ids(knot({"we", "wn", "sn"}, slip).read()) == "S-n.end W-e.end W-n.end");
  CHECK(point_ids(knot({"we", "wn", "ws"}, slip).read()) == "X.a X.b");
  CHECK(knot({"we", "wn", "ws", "se"}, slip).refusal().find("no joint, switch, crossing or slip") != std::string::npos);
}

TEST_CASE("railML 3: a diamond is found by its crossing, or reported") {
  const Station station = knot({"we", "sn"}, R"(<crossings><crossing id="X">
    <straightBranch netRelationRef="we"/><straightBranch netRelationRef="sn"/></crossing></crossings>)")
                              .read();
  CHECK(route_text(station, "W-e.end").conflicts == "S-n.end");
  CHECK(remark(knot({"we", "sn"}, R"(<crossings><crossing id="X"/></crossings>)").read(), Severity::error,
               "<crossing> X is left out") != "");
}

}  // namespace tappet::railway::samples
