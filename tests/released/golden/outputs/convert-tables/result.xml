<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="door">
  <define-fault-tree name="door">
    <define-gate name="T4">
      <label>The door is not sealed</label>
      <or>
        <basic-event name="K8"/>
        <gate name="T6"/>
        <atleast min="2">
          <basic-event name="A1"/>
          <basic-event name="A3"/>
          <basic-event name="A5"/>
        </atleast>
      </or>
    </define-gate>
    <define-gate name="T6">
      <and>
        <basic-event name="K9"/>
        <or>
          <basic-event name="K10"/>
          <basic-event name="K12"/>
        </or>
      </and>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="K8">
      <float value="0.001"/>
    </define-basic-event>
    <define-basic-event name="K9">
      <exponential>
        <float value="2e-05"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="A1">
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="A3">
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="A5">
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="K10">
      <label>Коксовыталкиватель</label>
      <GLM>
        <float value="0"/>
        <float value="0.00022831050228310502"/>
        <float value="0.25"/>
        <system-mission-time/>
      </GLM>
    </define-basic-event>
    <define-basic-event name="K12">
      <float value="0.015"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
