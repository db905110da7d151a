<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="fitted-data">
  <attributes>
    <attribute name="note" value="The laws of &quot;A1&quot;, &quot;A3&quot;, &quot;A5&quot;, &quot;A8&quot;, &quot;P1&quot;, &quot;P4&quot;, &quot;P7&quot; are fitted to example:coke-journal. The journal is synthetic: a seeded script made it from known laws, and it is illustrative."/>
  </attributes>
  <model-data>
    <define-parameter name="A1-fitted-rate" unit="hours-1">
      <gamma-deviate>
        <float value="568"/>
        <float value="5.853315675050605e-07"/>
      </gamma-deviate>
    </define-parameter>
    <define-parameter name="A3-fitted-rate" unit="hours-1">
      <gamma-deviate>
        <float value="108"/>
        <float value="5.850753708719641e-07"/>
      </gamma-deviate>
    </define-parameter>
    <define-parameter name="A5-fitted-rate" unit="hours-1">
      <gamma-deviate>
        <float value="73"/>
        <float value="5.849584942700391e-07"/>
      </gamma-deviate>
    </define-parameter>
    <define-parameter name="A8-fitted-rate" unit="hours-1">
      <gamma-deviate>
        <float value="59"/>
        <float value="5.849652694420227e-07"/>
      </gamma-deviate>
    </define-parameter>
    <define-parameter name="P1-fitted-rate" unit="hours-1">
      <gamma-deviate>
        <float value="37"/>
        <float value="5.852486668913241e-07"/>
      </gamma-deviate>
    </define-parameter>
    <define-parameter name="P4-fitted-rate" unit="hours-1">
      <gamma-deviate>
        <float value="19"/>
        <float value="5.849943223376045e-07"/>
      </gamma-deviate>
    </define-parameter>
    <define-parameter name="P7-fitted-rate" unit="hours-1">
      <gamma-deviate>
        <float value="5"/>
        <float value="5.849931245758068e-07"/>
      </gamma-deviate>
    </define-parameter>
    <define-basic-event name="A1">
      <attributes>
        <attribute name="failures" value="568"/>
        <attribute name="operating-hours" value="1708433.4"/>
      </attributes>
      <exponential>
        <parameter name="A1-fitted-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="A3">
      <attributes>
        <attribute name="failures" value="108"/>
        <attribute name="operating-hours" value="1709181.5"/>
      </attributes>
      <exponential>
        <parameter name="A3-fitted-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="A5">
      <attributes>
        <attribute name="failures" value="73"/>
        <attribute name="operating-hours" value="1709523"/>
      </attributes>
      <exponential>
        <parameter name="A5-fitted-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="A8">
      <attributes>
        <attribute name="failures" value="59"/>
        <attribute name="operating-hours" value="1709503.2"/>
      </attributes>
      <exponential>
        <parameter name="A8-fitted-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="P1">
      <attributes>
        <attribute name="failures" value="37"/>
        <attribute name="operating-hours" value="1708675.4"/>
      </attributes>
      <exponential>
        <parameter name="P1-fitted-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="P4">
      <attributes>
        <attribute name="failures" value="19"/>
        <attribute name="operating-hours" value="1709418.3"/>
      </attributes>
      <exponential>
        <parameter name="P4-fitted-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
    <define-basic-event name="P7">
      <attributes>
        <attribute name="failures" value="5"/>
        <attribute name="operating-hours" value="1709421.8"/>
      </attributes>
      <exponential>
        <parameter name="P7-fitted-rate"/>
        <system-mission-time/>
      </exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
