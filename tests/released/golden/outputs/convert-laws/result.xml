<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="laws">
  <attributes>
    <attribute name="mission-time" value="2000 h"/>
  </attributes>
  <define-fault-tree name="laws">
    <define-gate name="top">
      <or>
        <and>
          <basic-event name="a"/>
          <basic-event name="b"/>
        </and>
        <atleast min="2">
          <basic-event name="c"/>
          <basic-event name="d"/>
          <basic-event name="e"/>
        </atleast>
        <and>
          <basic-event name="f"/>
          <basic-event name="g"/>
          <basic-event name="h"/>
        </and>
        <and>
          <basic-event name="i"/>
          <basic-event name="j"/>
        </and>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-parameter name="shared" unit="years-1">
      <lognormal-deviate>
        <float value="0.9"/>
        <float value="3"/>
        <float value="0.95"/>
      </lognormal-deviate>
    </define-parameter>
    <define-basic-event name="a">
      <attributes>
        <attribute name="subsystem" value="Pumps"/>
      </attributes>
      <exponential>
        <parameter name="shared"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="b">
      <attributes>
        <attribute name="subsystem" value="Pumps"/>
      </attributes>
      <exponential>
        <parameter name="shared"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="c">
      <attributes>
        <attribute name="subsystem" value="Drives"/>
      </attributes>
      <Weibull>
        <uniform-deviate>
          <float value="6000"/>
          <float value="9000"/>
        </uniform-deviate>
        <float value="2.5"/>
        <float value="100"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
    <define-basic-event name="d">
      <attributes>
        <attribute name="subsystem" value="Drives"/>
      </attributes>
      <GLM>
        <float value="0.001"/>
        <gamma-deviate>
          <float value="2"/>
          <float value="0.0001"/>
        </gamma-deviate>
        <float value="0.05"/>
        <system-mission-time/>
      </GLM>
    </define-basic-event>
    <define-basic-event name="e">
      <periodic-test>
        <normal-deviate>
          <float value="0.0001"/>
          <float value="2e-05"/>
        </normal-deviate>
        <float value="720"/>
        <float value="300"/>
        <system-mission-time/>
      </periodic-test>
    </define-basic-event>
    <define-basic-event name="f">
      <periodic-test>
        <float value="0.0002"/>
        <float value="0.1"/>
        <float value="500"/>
        <float value="500"/>
        <system-mission-time/>
      </periodic-test>
    </define-basic-event>
    <define-basic-event name="g">
      <periodic-test>
        <float value="0.0003"/>
        <float value="0.001"/>
        <float value="0.1"/>
        <float value="600"/>
        <float value="200"/>
        <float value="0.01"/>
        <float value="4"/>
        <float value="0"/>
        <float value="0.9"/>
        <float value="0.02"/>
        <system-mission-time/>
      </periodic-test>
    </define-basic-event>
    <define-basic-event name="h">
      <beta-deviate>
        <float value="2"/>
        <float value="8"/>
      </beta-deviate>
    </define-basic-event>
    <define-basic-event name="i">
      <lognormal-deviate>
        <exp>
          <add>
            <float value="-4"/>
            <mul>
              <float value="0.5"/>
              <float value="0.5"/>
              <float value="0.5"/>
            </mul>
          </add>
        </exp>
        <exp>
          <mul>
            <float value="1.6448536269514722"/>
            <float value="0.5"/>
          </mul>
        </exp>
        <float value="0.95"/>
      </lognormal-deviate>
    </define-basic-event>
    <define-basic-event name="j">
      <sub>
        <float value="1"/>
        <exp>
          <mul>
            <float value="-0.3"/>
            <system-mission-time unit="years"/>
          </mul>
        </exp>
      </sub>
    </define-basic-event>
  </model-data>
</opsa-mef>
