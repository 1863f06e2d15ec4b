<?xml version="1.0" encoding="UTF-8"?>
<!-- Two lines that merge. The second point leads to a third line, and protects the flank of route r2. -->
<xmi:XMI xmi:version="2.4.1" xmlns:xmi="http://www.omg.org/spec/XMI/2.4.1">
  <interlocking id="merge">
    <network id="net">
      <trackSection id="north" length="400" type="linear"><neighbor ref="q" side="up"/></trackSection>
      <trackSection id="south" length="400" type="linear"><neighbor ref="p" side="up"/></trackSection>
      <trackSection id="q" length="60" type="point">
        <neighbor ref="north" side="stem"/><neighbor ref="spur" side="plus"/><neighbor ref="p" side="minus"/>
      </trackSection>
      <trackSection id="p" length="60" type="point">
        <neighbor ref="link" side="stem"/><neighbor ref="south" side="plus"/><neighbor ref="q" side="minus"/>
      </trackSection>
      <trackSection id="spur" length="200" type="linear"><neighbor ref="q" side="down"/></trackSection>
      <trackSection id="link" length="300.5" type="linear">
        <neighbor ref="p" side="down"/><neighbor ref="east" side="up"/>
      </trackSection>
      <trackSection id="east" length="400" type="linear"><neighbor ref="link" side="down"/></trackSection>
      <markerboard id="mN" track="north" mounted="up" distance="20"/>
      <markerboard id="mS" track="south" mounted="up" distance="20"/>
      <markerboard id="mL" track="link" mounted="up" distance="20"/>
      <markerboard id="mE" track="east" mounted="down" distance="20"/>
    </network>
    <routetable id="table" network="net">
      <route id="r1" source="mN" destination="mL" dir="up">
        <condition type="point" val="minus" ref="q"/>
        <condition type="point" val="minus" ref="p"/>
        <condition type="signal" ref="mE"/>
        <condition type="signal" ref="mS"/>
        <condition type="trackvacancy" ref="link"/>
        <condition type="trackvacancy" ref="q"/>
        <condition type="trackvacancy" ref="p"/>
        <condition type="mutualblocking" ref="r2"/>
      </route>
      <route id="r2" source="mS" destination="mL" dir="up">
        <condition type="point" val="plus" ref="p"/>
        <condition type="point" val="plus" ref="q"/>
        <condition type="signal" ref="mE"/>
        <condition type="trackvacancy" ref="p"/>
        <condition type="trackvacancy" ref="link"/>
        <condition type="mutualblocking" ref="r1"/>
      </route>
    </routetable>
  </interlocking>
</xmi:XMI>
