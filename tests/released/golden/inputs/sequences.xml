<!-- The numbers are illustrative. -->
<opsa-mef>
  <attributes>
    <attribute name="mission-time" value="1000 h"/>
  </attributes>
  <define-initiating-event name="overheat" event-tree="response">
    <parameter name="overheat-rate"/>
  </define-initiating-event>
  <define-event-tree name="response">
    <define-functional-event name="cooling"/>
    <define-functional-event name="relief"/>
    <define-functional-event name="ignition"/>
    <define-sequence name="safe"/>
    <define-sequence name="vented"/>
    <define-sequence name="leak"/>
    <define-sequence name="fire"/>
    <initial-state>
      <fork functional-event="cooling">
        <path state="ok">
          <collect-formula>
            <not>
              <event name="cooling"/>
            </not>
          </collect-formula>
          <sequence name="safe"/>
        </path>
        <path state="failed">
          <collect-formula>
            <event name="cooling"/>
          </collect-formula>
          <fork functional-event="relief">
            <path state="ok">
              <collect-formula>
                <not>
                  <event name="relief"/>
                </not>
              </collect-formula>
              <sequence name="vented"/>
            </path>
            <path state="failed">
              <collect-formula>
                <event name="relief"/>
              </collect-formula>
              <fork functional-event="ignition">
                <path state="no">
                  <collect-expression>
                    <float value="0.9"/>
                  </collect-expression>
                  <sequence name="leak"/>
                </path>
                <path state="yes">
                  <collect-expression>
                    <float value="0.1"/>
                  </collect-expression>
                  <sequence name="fire"/>
                </path>
              </fork>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>
  <define-consequence name="release">
    <initiating-event name="overheat"/>
    <sequence name="leak"/>
  </define-consequence>
  <define-fault-tree name="plant">
    <define-gate name="cooling">
      <or>
        <atleast min="2">
          <event name="p1"/>
          <event name="p2"/>
          <event name="p3"/>
        </atleast>
        <event name="power"/>
      </or>
    </define-gate>
    <define-gate name="relief">
      <or>
        <and>
          <event name="v1"/>
          <event name="v2"/>
        </and>
        <event name="power"/>
        <and>
          <event name="v1"/>
          <event name="operator"/>
        </and>
      </or>
    </define-gate>
    <define-CCF-group name="pumps" model="MGL">
      <members>
        <basic-event name="p1"/>
        <basic-event name="p2"/>
        <basic-event name="p3"/>
      </members>
      <distribution>
        <exponential>
          <lognormal-deviate>
            <float value="2e-05"/>
            <float value="3.0"/>
            <float value="0.95"/>
          </lognormal-deviate>
          <system-mission-time/>
        </exponential>
      </distribution>
      <factors>
        <factor level="2">
          <float value="0.1"/>
        </factor>
        <factor level="3">
          <float value="0.3"/>
        </factor>
      </factors>
    </define-CCF-group>
    <define-CCF-group name="valves" model="beta-factor">
      <members>
        <basic-event name="v1"/>
        <basic-event name="v2"/>
      </members>
      <distribution>
        <float value="0.01"/>
      </distribution>
      <factors>
        <factor level="2">
          <float value="0.05"/>
        </factor>
      </factors>
    </define-CCF-group>
  </define-fault-tree>
  <define-substitution name="not-both">
    <hypothesis>
      <and>
        <basic-event name="power"/>
        <basic-event name="operator"/>
      </and>
    </hypothesis>
    <target>
      <constant value="false"/>
    </target>
  </define-substitution>
  <model-data>
    <define-parameter name="overheat-rate" unit="years-1">
      <float value="0.2"/>
    </define-parameter>
    <define-basic-event name="power">
      <beta-deviate>
        <float value="2.0"/>
        <float value="900.0"/>
      </beta-deviate>
    </define-basic-event>
    <define-basic-event name="operator">
      <float value="0.05"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
