<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="cold-lives">
  <attributes>
    <attribute name="note" value="&quot;h&quot;, &quot;cold&quot; is written as its probability at 900 h, and holds only then."/>
    <attribute name="mission-time" value="900 h"/>
  </attributes>
  <define-fault-tree name="cold-lives">
    <define-gate name="line">
      <or>
        <basic-event name="cold"/>
        <basic-event name="c"/>
        <basic-event name="d"/>
        <basic-event name="e"/>
        <basic-event name="warm"/>
        <basic-event name="h"/>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="c">
      <attributes>
        <attribute name="cost" value="2"/>
      </attributes>
      <max>
        <float value="0"/>
        <sub>
          <float value="1"/>
          <mul>
            <float value="1"/>
            <exp>
              <mul>
                <float value="-0.00075"/>
                <system-mission-time/>
              </mul>
            </exp>
          </mul>
          <mul>
            <float value="0.00075"/>
            <system-mission-time/>
            <exp>
              <mul>
                <float value="-0.00075"/>
                <system-mission-time/>
              </mul>
            </exp>
          </mul>
          <mul>
            <float value="2.8125e-07"/>
            <system-mission-time/>
            <system-mission-time/>
            <exp>
              <mul>
                <float value="-0.00075"/>
                <system-mission-time/>
              </mul>
            </exp>
          </mul>
        </sub>
      </max>
    </define-basic-event>
    <define-basic-event name="d">
      <attributes>
        <attribute name="cost" value="1"/>
      </attributes>
      <Weibull>
        <float value="9969.589506892253"/>
        <float value="1.5"/>
        <float value="0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
    <define-basic-event name="e">
      <geq>
        <system-mission-time/>
        <float value="8760"/>
      </geq>
    </define-basic-event>
    <define-basic-event name="h">
      <attributes>
        <attribute name="cost" value="5"/>
      </attributes>
      <float value="0.007253749380878985"/>
    </define-basic-event>
    <define-basic-event name="cold">
      <float value="0.03510321463472776"/>
    </define-basic-event>
    <define-basic-event name="warm">
      <max>
        <float value="0"/>
        <sub>
          <float value="1"/>
          <mul>
            <float value="4.333333333333333"/>
            <exp>
              <mul>
                <float value="-0.0004"/>
                <system-mission-time/>
              </mul>
            </exp>
          </mul>
          <mul>
            <float value="-3.3333333333333335"/>
            <exp>
              <mul>
                <float value="-0.00052"/>
                <system-mission-time/>
              </mul>
            </exp>
          </mul>
        </sub>
      </max>
    </define-basic-event>
  </model-data>
</opsa-mef>
