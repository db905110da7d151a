<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="pair-and-element">
  <label>A pair with one crew, and an element</label>
  <attributes>
    <attribute name="note" value="The rates are illustrative. &quot;pair&quot; is written as its probability at 100 h, and holds only then. while_down is left out, so elements go on failing while the system is down."/>
    <attribute name="mission-time" value="100 h"/>
  </attributes>
  <define-fault-tree name="pair-and-element">
    <define-gate name="system">
      <or>
        <basic-event name="pair"/>
        <basic-event name="c"/>
      </or>
    </define-gate>
  </define-fault-tree>
  <model-data>
    <define-basic-event name="c">
      <GLM>
        <float value="0"/>
        <float value="0.01"/>
        <float value="1"/>
        <system-mission-time/>
      </GLM>
    </define-basic-event>
    <define-basic-event name="pair">
      <float value="0.00019603999215840048"/>
    </define-basic-event>
  </model-data>
</opsa-mef>
