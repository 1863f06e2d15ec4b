<?xml version="1.0" encoding="UTF-8"?>
<!-- A line that forks into two platform tracks. Each net element gives its length and positions in another way. -->
<railML version="3.1" xmlns="https://www.railml.org/schemas/3.1">
  <common id="common">
    <positioning>
      <linearPositioningSystems><linearPositioningSystem id="km" units="km"/></linearPositioningSystems>
    </positioning>
  </common>
  <infrastructure id="fork">
    <topology>
      <netElements>
        <netElement id="line" length="1200"/>
        <netElement id="one"/>
        <netElement id="two">
          <associatedPositioningSystem id="two.km">
            <intrinsicCoordinate id="two.0" intrinsicCoord="0">
              <linearCoordinate positioningSystemRef="km" measure="1.7"/>
            </intrinsicCoordinate>
            <intrinsicCoordinate id="two.1" intrinsicCoord="1">
              <linearCoordinate positioningSystemRef="km" measure="1.2"/>
            </intrinsicCoordinate>
          </associatedPositioningSystem>
        </netElement>
        <netElement id="whole"/>
      </netElements>
      <netRelations>
        <netRelation id="line-one" positionOnA="1" positionOnB="0" navigability="Both">
          <elementA ref="line"/><elementB ref="one"/>
        </netRelation>
        <netRelation id="line-two" positionOnA="1" positionOnB="1" navigability="Both">
          <elementA ref="line"/><elementB ref="two"/>
        </netRelation>
        <netRelation id="one-two" positionOnA="0" positionOnB="1" navigability="None">
          <elementA ref="one"/><elementB ref="two"/>
        </netRelation>
      </netRelations>
      <networks>
        <network id="network"><level id="macro" descriptionLevel="Macro"><networkResource ref="whole"/></level></network>
      </networks>
    </topology>
    <functionalInfrastructure>
      <borders>
        <border id="west" isOpenEnd="true"><spotLocation netElementRef="line" pos="0"/></border>
      </borders>
      <bufferStops>
        <bufferStop id="stop1"><spotLocation netElementRef="one" intrinsicCoord="1"/></bufferStop>
        <bufferStop id="stop2"><spotLocation netElementRef="two" intrinsicCoord="0"/></bufferStop>
      </bufferStops>
      <signalsIS>
        <signalIS id="O"><spotLocation netElementRef="line" pos="500" applicationDirection="normal"/></signalIS>
        <signalIS id="A">
          <name name="Einfahrt Süd" language="de"/>
          <spotLocation netElementRef="line" pos="1100" applicationDirection="normal"/>
        </signalIS>
        <signalIS id="N1"><spotLocation netElementRef="one" intrinsicCoord="0.25" applicationDirection="reverse"/></signalIS>
        <signalIS id="N2">
          <spotLocation netElementRef="two" applicationDirection="normal">
            <linearCoordinate positioningSystemRef="km" measure="1.3"/>
          </spotLocation>
        </signalIS>
        <signalIS id="sixty">
          <spotLocation netElementRef="line" pos="900" applicationDirection="normal"/><isSpeedSignal/>
        </signalIS>
      </signalsIS>
      <switchesIS>
        <switchIS id="W" type="ordinarySwitch" continueCourse="right">
          <spotLocation netElementRef="line" intrinsicCoord="1" applicationDirection="normal"/>
          <leftBranch netRelationRef="line-two"/><rightBranch netRelationRef="line-one"/>
        </switchIS>
      </switchesIS>
      <tracks>
        <track id="track1">
          <linearLocation><associatedNetElement netElementRef="one"/></linearLocation><length value="400"/>
        </track>
      </tracks>
      <trainDetectionElements>
        <trainDetectionElement id="dO"><spotLocation netElementRef="line" pos="500"/></trainDetectionElement>
        <trainDetectionElement id="dA"><spotLocation netElementRef="line" pos="1100"/></trainDetectionElement>
        <trainDetectionElement id="d1"><spotLocation netElementRef="one" pos="100"/></trainDetectionElement>
        <trainDetectionElement id="d2"><spotLocation netElementRef="two" pos="400"/></trainDetectionElement>
      </trainDetectionElements>
    </functionalInfrastructure>
    <infrastructureVisualizations>
      <visualization id="panel">
        <linearElementProjection refersToElement="line"><coordinate x="0" y="0"/><coordinate x="120" y="0"/></linearElementProjection>
        <linearElementProjection refersToElement="one"><coordinate x="120" y="0"/><coordinate x="160" y="0"/></linearElementProjection>
        <linearElementProjection refersToElement="two">
          <coordinate x="170" y="-5"/><coordinate x="125" y="-5"/><coordinate x="120" y="0"/>
        </linearElementProjection>
      </visualization>
    </infrastructureVisualizations>
  </infrastructure>
  <interlocking>
    <assetsForIL id="assets">
      <tvdSections>
        <tvdSection id="block"><hasDemarcatingTraindetector ref="dO"/><hasDemarcatingTraindetector ref="dA"/></tvdSection>
        <tvdSection id="throat">
          <hasDemarcatingTraindetector ref="dA"/><hasDemarcatingTraindetector ref="d1"/><hasDemarcatingTraindetector ref="d2"/>
        </tvdSection>
        <tvdSection id="platform1"><hasDemarcatingTraindetector ref="d1"/><hasDemarcatingBufferstop ref="stop1"/></tvdSection>
      </tvdSections>
      <switchesIL><switchIL id="il.W"><refersTo ref="W"/></switchIL></switchesIL>
      <signalsIL>
        <signalIL id="il.O"><refersTo ref="O"/></signalIL>
        <signalIL id="il.A"><refersTo ref="A"/></signalIL>
      </signalsIL>
      <routes>
        <route id="approach">
          <routeEntry><refersTo ref="il.O"/></routeEntry><routeExit><refersTo ref="il.A"/></routeExit>
        </route>
        <route id="in1">
          <facingSwitchInPosition inPosition="right"><refersToSwitch ref="il.W"/></facingSwitchInPosition>
          <hasTvdSection ref="platform1"/><hasTvdSection ref="throat"/>
          <routeEntry><refersTo ref="il.A"/></routeEntry><routeExit><refersTo ref="stop1"/></routeExit>
        </route>
        <route id="in2">
          <facingSwitchInPosition inPosition="left"><refersToSwitch ref="il.W"/></facingSwitchInPosition>
          <routeEntry><refersTo ref="il.A"/></routeEntry><routeExit><refersTo ref="stop2"/></routeExit>
        </route>
        <route id="out1"><routeEntry><refersTo ref="N1"/></routeEntry><routeExit><refersTo ref="west"/></routeExit></route>
        <route id="out2"><routeEntry><refersTo ref="N2"/></routeEntry><routeExit><refersTo ref="west"/></routeExit></route>
        <route id="draw1"><routeEntry><refersTo ref="stop1"/></routeEntry><routeExit><refersTo ref="N1"/></routeExit></route>
      </routes>
      <conflictingRoutes>
        <conflictingRoute id="extra"><refersToRoute ref="draw1"/><conflictsWithRoute ref="in2"/></conflictingRoute>
      </conflictingRoutes>
      <overlaps>
        <overlap id="beyondA">
          <activeForApproachRoute ref="approach"/>
          <requiresSwitchInPosition mustOrShould="must">
            <relatedSwitchAndPosition inPosition="left"><refersToSwitch ref="il.W"/></relatedSwitchAndPosition>
          </requiresSwitchInPosition>
          <hasTvdSection ref="throat"/>
        </overlap>
      </overlaps>
    </assetsForIL>
  </interlocking>
</railML>
