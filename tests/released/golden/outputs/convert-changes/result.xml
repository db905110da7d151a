<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="batch">
  <attributes>
    <attribute name="start" value="2030-01-01"/>
  </attributes>
  <define-alignment name="batch">
    <attributes>
      <attribute name="duration" value="100 h"/>
      <attribute name="cycles" value="30"/>
    </attributes>
    <define-phase name="fill" time-fraction="0.1">
      <attributes>
        <attribute name="top" value="fill-fails"/>
      </attributes>
      <set-parameter name="pump-rate">
        <float value="0.0005"/>
      </set-parameter>
    </define-phase>
    <define-phase name="heat" time-fraction="0.9">
      <attributes>
        <attribute name="top" value="heat-fails"/>
      </attributes>
    </define-phase>
  </define-alignment>
  <define-rule name="second-pump">
    <attributes>
      <attribute name="at" value="1416 h"/>
    </attributes>
    <set-gate name="fill-fails">
      <and>
        <basic-event name="pump"/>
        <basic-event name="spare"/>
      </and>
    </set-gate>
  </define-rule>
  <define-rule name="overhaul">
    <attributes>
      <attribute name="at" value="960 h"/>
      <attribute name="every" value="960 h"/>
      <attribute name="renew" value="heater"/>
    </attributes>
    <block/>
  </define-rule>
  <define-fault-tree name="batch">
    <define-gate name="fill-fails">
      <basic-event name="pump"/>
    </define-gate>
    <define-gate name="heat-fails">
      <basic-event name="heater"/>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="pump-rate">
      <float value="1e-05"/>
    </define-parameter>
    <define-basic-event name="pump">
      <exponential>
        <parameter name="pump-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="spare">
      <float value="0.02"/>
    </define-basic-event>
    <define-basic-event name="heater">
      <Weibull>
        <float value="5000"/>
        <float value="3"/>
        <float value="0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
  </model-data>
</opsa-mef>
