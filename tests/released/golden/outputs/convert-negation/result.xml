<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="negation">
  <define-fault-tree name="negation">
    <define-gate name="top">
      <or>
        <and>
          <xor>
            <basic-event name="a"/>
            <basic-event name="b"/>
          </xor>
          <not>
            <basic-event name="c"/>
          </not>
        </and>
        <and>
          <nand>
            <basic-event name="a"/>
            <basic-event name="d"/>
          </nand>
          <basic-event name="e"/>
          <nor>
            <basic-event name="b"/>
            <basic-event name="f"/>
          </nor>
        </and>
        <and>
          <iff>
            <basic-event name="c"/>
            <basic-event name="d"/>
          </iff>
          <imply>
            <basic-event name="e"/>
            <basic-event name="f"/>
          </imply>
          <basic-event name="g"/>
        </and>
        <and>
          <cardinality min="2" max="3">
            <basic-event name="a"/>
            <basic-event name="c"/>
            <basic-event name="e"/>
            <basic-event name="g"/>
          </cardinality>
          <basic-event name="h"/>
          <house-event name="open"/>
        </and>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-house-event name="open">
      <constant value="true"/>
    </define-house-event>
    <define-basic-event name="a">
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="b">
      <float value="0.04"/>
    </define-basic-event>
    <define-basic-event name="c">
      <float value="0.06"/>
    </define-basic-event>
    <define-basic-event name="d">
      <float value="0.08"/>
    </define-basic-event>
    <define-basic-event name="e">
      <float value="0.1"/>
    </define-basic-event>
    <define-basic-event name="f">
      <float value="0.12"/>
    </define-basic-event>
    <define-basic-event name="g">
      <float value="0.14"/>
    </define-basic-event>
    <define-basic-event name="h">
      <float value="0.16"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
