#include <doctest/doctest.h>

#include <algorithm>

#include "sample.hpp"

namespace tappet::railway::samples {
namespace {

Sample loop() { return Sample("railml2.xml"); }
Sample loop_without_routes() { return loop().without("<nor:routes>", "</nor:areas>"); }

/// A line from west to east that a line from south to north crosses, with a signal before the crossing on each.
Sample crossing(const std::string& type) {
  return {"crossing.xml", R"(<railml><infrastructure><tracks>
    <track id="t1"><trackTopology>
      <trackBegin pos="0"><openEnd id="west"/></trackBegin><trackEnd pos="600"><openEnd id="east"/></trackEnd>
      <connections><crossing id="X" pos="500" type=")" +
                              type + R"(">
        <connection id="x1" ref="s" orientation="incoming"/><connection id="x2" ref="n" orientation="outgoing"/>
      </crossing></connections></trackTopology>
      <ocsElements><signals><signal id="W" pos="400" dir="up"/></signals></ocsElements></track>
    <track id="t2"><trackTopology>
      <trackBegin pos="0"><openEnd id="south"/></trackBegin><trackEnd pos="500"><connection id="s" ref="x1"/></trackEnd>
      </trackTopology><ocsElements><signals><signal id="S" pos="400" dir="up"/></signals></ocsElements></track>
    <track id="t3"><trackTopology>
      <trackBegin pos="0"><connection id="n" ref="x2"/></trackBegin><trackEnd pos="100"><openEnd id="north"/></trackEnd>
      </trackTopology></track></tracks></infrastructure></railml>)"};
}

}  // namespace

TEST_CASE("railML 2: elements keep their ids, and sections are named by the file or by their bounds") {
  const Station station = loop().read();
  CHECK(point_ids(station) == "D P1 P2 P3");
  CHECK(signal_ids(station) == "A B L1 L2 M1 M2 a");
  CHECK(section_ids(station) == "D.T P2.T dA_west dB_east dR_stop platform1 throat");
  CHECK(section_length(station, "throat") == 300);
}

TEST_CASE("railML 2: a signal a little short of its detector is moved to it") {
  const Station station = loop().read();
  CHECK(section_length(station, "dA_west") == 500);
  CHECK(remark(station, Severity::note, "moved to a nearby section boundary").ends_with(": A"));
}

TEST_CASE("railML 2: a signal far from any detector gets a boundary of its own") {
  const Station station = loop().with(R"(id="M1" pos="1300")", R"(id="M1" pos="1200")").read();
  CHECK(remark(station, Severity::warning, "no detector near").ends_with(": M1"));
  CHECK(section_length(station, "platform1") == 500);
  CHECK(route_text(station, "out1").sections == "M1_dM1 P2.T dB_east");
}

TEST_CASE("railML 2: a distant signal announces the next main signal") {
  const Layout layout = loop().read().layout;
  const Signal& distant = *std::ranges::find(layout.signals, "a", &Signal::id);
  CHECK(distant.kind == SignalKind::distant);
  CHECK(layout.signals[distant.repeats.value()].id == "A");
}

TEST_CASE("railML 2: unprotected level crossings and shunting signals are not dropped silently") {
  const Station station = loop().read();
  CHECK(remark(station, Severity::warning, "level crossings").ends_with(": road"));
  CHECK(remark(station, Severity::warning, "shunting signals").ends_with(": R"));
}

TEST_CASE("railML 2: map coordinates become the drawing, with north at the top") {
  const Layout layout = loop().read().layout;
  CHECK(std::ranges::find(layout.places, "P3", &Place::id)->at == Coordinates{1000, -50});
  CHECK(std::ranges::count(layout.tracks, std::vector<Coordinates>{{650, -50}}, &Track::bends) == 1);
}

TEST_CASE("railML 2: the Norwegian routes are completed from the layout") {
  const Station station = loop().read();
  CHECK(route_ids(station) == "in1 in2 out1 out2");
  CHECK(route_text(station, "in1").sections == "throat platform1");
  CHECK(route_text(station, "in1").overlap == "P2.T P2+");
  const RouteText in2 = route_text(station, "in2");
  CHECK(in2.points == "P1- P3+");
  CHECK(in2.overlap == "");
  CHECK(in2.flank == "D+");
  CHECK(in2.held.find("L2") != std::string::npos);
  CHECK(route_text(station, "out2").conflicts == "in1 out1");
}

TEST_CASE("railML 2: a wrong position stays as the file states it") {
  CHECK(route_text(loop().with(R"(switchPosition="left")", R"(switchPosition="straight")").read(), "in2").points ==
        "P1+ P3+");
}

TEST_CASE("railML 2: normalPosition says which leg is normal") {
  CHECK(route_text(loop().with(R"(id="P1")", R"(id="P1" normalPosition="left")").read(), "in2").points == "P1+ P3+");
}

TEST_CASE("railML 2: a section that a route fails to list is added and named") {
  const Station station = loop().with(R"(<nor:trackSectionRef ref="throat"/>)", "").read();
  CHECK(route_text(station, "in1").sections == "throat platform1");
  CHECK(remark(station, Severity::warning, "route in1 runs over section throat").starts_with("6: "));
}

TEST_CASE("railML 2: a route that leads nowhere is an error") {
  CHECK(remark(loop().with(R"(exitRef="M2")", R"(exitRef="L2")").read(), Severity::error, "no path leads from A to L2")
            .starts_with("10: route in2"));
  CHECK(remark(loop().with(R"(exitRef="M2")", R"(exitRef="M9")").read(), Severity::error, "M9")
            .starts_with("10: route in2"));
}

TEST_CASE("railML 2: a signal beyond its track is named, with its line") {
  const Station station = loop_without_routes().with(R"(id="M2" pos="700")", R"(id="M2" pos="950")").read();
  CHECK(remark(station, Severity::error, "signal M2 lies 150 m beyond the end of track side").starts_with("56: "));
}

TEST_CASE("railML 2: a mileage may rise or fall, and one before the track's begin is not folded on to it") {
  const auto with_mileages = [](const std::string& end, const std::string& signal) {
    return crossing("simpleCrossing")
        .with(R"(<trackBegin pos="0">)", R"(<trackBegin pos="0" absPos="5000">)")
        .with(R"(<trackEnd pos="600">)", R"(<trackEnd pos="600" absPos=")" + end + R"(">)")
        .with(R"(id="W" pos="400")", R"(id="W" absPos=")" + signal + R"(")")
        .read();
  };
  CHECK(section_length(with_mileages("5600", "5400"), "W_west") == 400);
  CHECK(section_length(with_mileages("4400", "4600"), "W_west") == 400);
  CHECK(remark(with_mileages("5600", "4600"), Severity::error, "signal W lies 400 m beyond the end") != "");
}

TEST_CASE("railML 2: a crossing of an unknown type, and a section that is none, are named") {
  CHECK(remark(crossing("doubleSlip").read(), Severity::warning, "read as diamonds").ends_with(": X"));
  CHECK(remark(crossing("simpleCrossing").read(), Severity::warning, "read as diamonds") == "");
  const Station station = loop().with(R"(ref="throat")", R"(ref="dA")").read();
  CHECK(remark(station, Severity::warning, "name a section which is not in the file").ends_with(": in1"));
}

TEST_CASE("railML 2: a repeated id gets a suffix that takes no other element's id") {
  const Station station =
      loop_without_routes().with(R"(id="L1")", R"(id="A")").with(R"(id="M2")", R"(id="A~2")").read();
  CHECK(signal_ids(station) == "A A~2 A~3 B L2 M1 a");
  CHECK(remark(station, Severity::warning, "duplicate id A, first used at line 24").starts_with("25: "));
}

TEST_CASE("railML 2: a connection that leads out of the file becomes a line end") {
  const Station station = loop().with(R"(<openEnd id="west"/>)", R"(<connection id="c0" ref="elsewhere"/>)").read();
  CHECK(remark(station, Severity::warning, "connection c0 leads out of the file").starts_with("27: "));
  CHECK(std::ranges::find(station.layout.places, "c0", &Place::id)->kind == PlaceKind::line_end);
}

TEST_CASE("railML 2: connections that disagree are refused") {
  CHECK(loop().with(R"(id="c1" ref="c2")", R"(id="c1" ref="c6")").refusal() ==
        "railml2.xml:31: <connection> c1: it refers to connection c6, which does not refer back to it");
}

TEST_CASE("railML 2: a signal at a line end gets a section in rear") {
  const Station station = crossing("simpleCrossing").with(R"(id="W" pos="400")", R"(id="W" pos="0")").read();
  CHECK(section_length(station, "W_west") == 200);
}

TEST_CASE("railML 2: routes that cross on a diamond conflict") {
  const Station station = crossing("simpleCrossing").read();
  CHECK(route_ids(station) == "S-north W-east");
  CHECK(route_text(station, "W-east").conflicts == "S-north");
}

TEST_CASE("railML 2: a diamond may be a crossing on each of two tracks") {
  const Station station = crossing("simpleCrossing")
                              .without(R"(<connection id="x2")", "/>")
                              .without(R"(<track id="t3">)", "</track>")
                              .with(R"(<trackEnd pos="500"><connection id="s" ref="x1"/></trackEnd>)",
                                    R"(<trackEnd pos="600"><openEnd id="north"/></trackEnd>
                   <connections><crossing id="Y" pos="500"><connection id="s" ref="x1"/></crossing></connections>)")
                              .read();
  CHECK(route_ids(station) == "S-north W-east");
  CHECK(route_text(station, "W-east").conflicts == "S-north");
}

TEST_CASE("railML 2: two crossings that refer to each other twice are one diamond") {
  const Station station =
      crossing("simpleCrossing")
          .without(R"(<track id="t3">)", "</track>")
          .with(R"(<trackEnd pos="500"><connection id="s" ref="x1"/></trackEnd>)",
                R"(<trackEnd pos="600"><openEnd id="north"/></trackEnd><connections><crossing id="Y" pos="500">
                   <connection id="s" ref="x1"/><connection id="n" ref="x2"/></crossing></connections>)")
          .read();
  CHECK(route_text(station, "W-east").conflicts == "S-north");
}

TEST_CASE("railML 2: a double slip is two points, and a single slip has one slip road") {
  const Station slip = crossing("doubleSwitchCrossing").read();
  CHECK(route_ids(slip) == "S-east S-north W-east W-north");
  CHECK(route_text(slip, "W-north").points == "X.a+ X.b-");
  CHECK(route_ids(crossing("simpleSwitchCrossing").read()) == "S-north W-east W-north");
}

TEST_CASE("railML 2: a switch with two branches is two points") {
  const Station station = crossing("").with("<crossing", "<switch").with("</crossing>", "</switch>").read();
  CHECK(point_ids(station) == "X.a X.b");
  CHECK(route_ids(station) == "S-east S-north W-east W-north");
}

TEST_CASE("railML 2: a lone signal on a circle still parts two sections") {
  const Station station = Sample("circle.xml", R"(<railml><tracks><track id="t"><trackTopology>
    <trackBegin pos="0"><connection id="a" ref="b"/></trackBegin><trackEnd pos="900"><connection id="b" ref="a"/></trackEnd>
    </trackTopology><signals><signal id="S" pos="400" dir="up"/></signals></track></tracks></railml>)")
                              .read();
  CHECK(station.layout.sections.size() == 2);
}

TEST_CASE("XML: faults are refused with their line") {
  CHECK(loop().with("</signals>", "</signal>").refusal().starts_with("railml2.xml:46: the XML is not well formed"));
  CHECK(
      loop().with(R"(pos="480")", R"(pos="4,80")").refusal().starts_with(R"(railml2.xml:42: <signal> A: pos="4,80")"));
  CHECK(loop().with(R"(pos="480")", R"(pos="nan")").refusal().starts_with("railml2.xml:42: "));
  CHECK(loop().with("Home A", "&#xD800;").refusal().starts_with("railml2.xml:42: <signal> A: name has"));
  CHECK(loop().with(R"(pos="480")", R"(pos="480" dir="down")").refusal() ==
        "railml2.xml:42: <signal>: the attribute dir is given twice; remove one");
  CHECK(Sample("page.xml", "<html/>").refusal().find("not a station") != std::string::npos);
}

TEST_CASE("XML: entities and deep nesting cannot blow up") {
  CHECK(loop().with("<railml", R"(<!DOCTYPE railml [<!ENTITY a "aaaa">]><railml)").refusal().find("entities") !=
        std::string::npos);
  std::string deep;
  for (int i = 0; i < 100'000; ++i) deep += "<a>";
  for (int i = 0; i < 100'000; ++i) deep += "</a>";
  CHECK(Sample("deep.xml", deep).refusal().find("nested more than 64 deep") != std::string::npos);
}

}  // namespace tappet::railway::samples
