<?xml version="1.0" encoding="UTF-8"?>
<!-- A passing loop, with a siding behind a derailer. The routes are in the Norwegian extension. -->
<railml version="2.4" xmlns="https://www.railml.org/schemas/2018" xmlns:nor="http://www.jernbanedirektoratet.no/railml">
  <infrastructure id="loop">
    <nor:routes>
      <nor:route id="in1" entryRef="A" exitRef="M1" overlapEndRef="dB">
        <nor:switchAndPosition switchRef="P1" switchPosition="straight"/>
        <nor:releaseGroup><nor:trackSectionRef ref="throat"/><nor:trackSectionRef ref="platform1"/></nor:releaseGroup>
      </nor:route>
      <nor:route id="in2" entryRef="A" exitRef="M2">
        <nor:switchAndPosition switchRef="P1" switchPosition="left"/>
      </nor:route>
      <nor:route id="out1" entryRef="M1" exitRef="east"/>
      <nor:route id="out2" entryRef="M2" exitRef="east"/>
    </nor:routes>
    <nor:areas>
      <nor:area id="throat" type="trackSection">
        <nor:isLimitedBy ref="dA"/><nor:isLimitedBy ref="dL1"/><nor:isLimitedBy ref="dL2"/>
      </nor:area>
      <nor:area id="platform1" name="Spor 1 Ås" type="trackSection">
        <nor:isLimitedBy ref="dL1"/><nor:isLimitedBy ref="dM1"/>
      </nor:area>
    </nor:areas>
    <tracks>
      <track id="main">
        <trackTopology>
          <trackBegin id="main0" pos="0"><geoCoord coord="0 0"/><openEnd id="west"/></trackBegin>
          <trackEnd id="main1" pos="2000"><geoCoord coord="2000 0"/><openEnd id="east"/></trackEnd>
          <connections>
            <switch id="P1" pos="600" trackContinueCourse="straight">
              <connection id="c1" ref="c2" course="left" orientation="outgoing"/>
            </switch>
            <switch id="P2" pos="1400" trackContinueCourse="straight">
              <connection id="c4" ref="c3" course="right" orientation="incoming"/>
            </switch>
          </connections>
        </trackTopology>
        <trackElements><levelCrossings><levelCrossing id="road" pos="1800" protection="none"/></levelCrossings></trackElements>
        <ocsElements>
          <signals>
            <signal id="a" pos="50" dir="up" type="distant"/>
            <signal id="A" name="Home A" pos="480" dir="up" type="main"/>
            <signal id="L1" pos="700" dir="down" type="main"/>
            <signal id="M1" pos="1300" dir="up" type="main"/>
            <signal id="B" pos="1500.5" dir="down" type="combined"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="dA" pos="500"/>
            <trainDetector id="dL1" pos="700"/>
            <trainDetector id="dM1" pos="1300"/>
            <trackCircuitBorder id="dB" pos="1500"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="side">
        <trackTopology>
          <trackBegin id="side0" pos="0"><geoCoord coord="600 0"/><connection id="c2" ref="c1"/></trackBegin>
          <trackEnd id="side1" pos="800"><geoCoord coord="1400 0"/><connection id="c3" ref="c4"/></trackEnd>
          <connections>
            <switch id="P3" pos="400">
              <connection id="c5" ref="c6" course="left" orientation="outgoing"/>
            </switch>
          </connections>
        </trackTopology>
        <trackElements>
          <geoMappings>
            <geoMapping id="g1" pos="50"><geoCoord coord="650 50"/></geoMapping>
            <geoMapping id="g2" pos="750"><geoCoord coord="1350 50"/></geoMapping>
          </geoMappings>
        </trackElements>
        <ocsElements>
          <signals>
            <signal id="L2" pos="100" dir="down" type="main"/>
            <signal id="M2" pos="700" dir="up" type="main"/>
          </signals>
          <trainDetectionElements>
            <trainDetector id="dL2" pos="100"/>
            <trainDetector id="dM2" pos="700"/>
          </trainDetectionElements>
        </ocsElements>
      </track>
      <track id="siding">
        <trackTopology>
          <trackBegin id="siding0" pos="0"><geoCoord coord="1000 50"/><connection id="c6" ref="c5"/></trackBegin>
          <trackEnd id="siding1" pos="250"><geoCoord coord="1250 100"/><bufferStop id="stop"/></trackEnd>
        </trackTopology>
        <ocsElements>
          <signals><signal id="R" pos="70" dir="down" type="shunting"/></signals>
          <trainDetectionElements><trainDetector id="dR" pos="65"/></trainDetectionElements>
          <derailers><derailer id="D" pos="60"/></derailers>
        </ocsElements>
      </track>
    </tracks>
  </infrastructure>
</railml>
