<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef name="fitted-data">
  <attributes>
    <attribute name="note" value="The laws of &quot;pump&quot;, &quot;seal&quot; are fitted to lives.csv. The times are synthetic and illustrative. Where Open-PSA cannot express the best law, it gets the best that it can: rayleigh for gamma in &quot;pump&quot;, rayleigh for lognormal in &quot;seal&quot;. The Weibull law of &quot;pump&quot;, &quot;seal&quot; counts from a new unit; for a short mission of a plant long in service, use --data-law rate."/>
  </attributes>
  <model-data>
    <define-parameter name="pump-fitted-scale">
      <lognormal-deviate>
        <float value="868.2990245301443"/>
        <float value="1.11727871377761"/>
        <float value="0.95"/>
      </lognormal-deviate>
    </define-parameter>
    <define-parameter name="seal-fitted-scale">
      <lognormal-deviate>
        <float value="565.2247697450399"/>
        <float value="1.1120162900747261"/>
        <float value="0.95"/>
      </lognormal-deviate>
    </define-parameter>
    <define-basic-event name="pump">
      <attributes>
        <attribute name="failures" value="55"/>
        <attribute name="operating-hours" value="45803.4"/>
      </attributes>
      <Weibull>
        <parameter name="pump-fitted-scale"/>
        <float value="2"/>
        <float value="0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
    <define-basic-event name="seal">
      <attributes>
        <attribute name="failures" value="60"/>
        <attribute name="operating-hours" value="29745.6"/>
      </attributes>
      <Weibull>
        <parameter name="seal-fitted-scale"/>
        <float value="2"/>
        <float value="0"/>
        <system-mission-time/>
      </Weibull>
    </define-basic-event>
  </model-data>
</opsa-mef>
