<?xml version='1.0' encoding='utf-8'?>
<report>
<information>
  <item name="Model" value="batch (batch.xml)"/>
  <item name="Mission time" value="300 h: 3 cycles of 100 h, from 2030-01-01"/>
  <item name="Warning" value="the mission ends before change &quot;second-pump&quot;, &quot;overhaul&quot;"/>
  <item name="Q" value="The probability that the top event in force holds at a given time. It is exact."/>
  <item name="Mission" value="It fails if any stage's top event holds at that stage's end, or just before a change. Without repair its probability is exact. With repair a failure at any time counts, and the probability is bounded."/>
  <item name="Stages and changes" value="Events keep their history from stage to stage. A part that is not repaired gathers hazard under each stage's law and stays failed; a repaired one carries its state on. A renewed or added part starts at age 0. Each repair starts at once: crews are never short."/>
  <item name="Assumptions" value="Basic events are independent, and each follows the law that the model gives it. The result is only as good as those data and the tree's logic. A year is 8,760 hours."/>
  <item name="Fussell-Vesely" value="The summed share of the cut sets that hold the event. It sets the ranking."/>
  <item name="Significance" value="High if Fussell-Vesely is at least 0.5% and RAW at least 2, medium if one of them holds, else low."/>
  <item name="Level" value="The number of stages in whose minimal cut sets the event appears."/>
  <item name="Program" value="ftree 0.1.0"/>
  <item name="To repeat" value="ftree timeline batch.xml --mission-time 300h --points 4"/>
  <item name="SHA-256 of batch.xml" value="629bfbaff3ef2d32a94f6f957eca932a12c75e1b8990d5e1396d5c8f4439876b"/>
</information>
<results>
<curve name="Q" X-title="Time" Y-title="Probability" X-unit="hours">
<point X="0.0" Y="0.0" stage="fill"/>
<point X="10.0" Y="0.004987520807317687" stage="fill"/>
<point X="10.0" Y="7.999999968e-09" stage="heat"/>
<point X="75.0" Y="3.3749943046939067e-06" stage="heat"/>
<point X="100.0" Y="7.999968000085334e-06" stage="heat"/>
<point X="100.0" Y="0.005882629179403847" stage="fill"/>
<point X="110.0" Y="0.010840810251287523" stage="fill"/>
<point X="110.0" Y="1.064794331024921e-05" stage="heat"/>
<point X="150.0" Y="2.6999635503280472e-05" stage="heat"/>
<point X="200.0" Y="6.399795204368998e-05" stage="heat"/>
<point X="200.0" Y="0.011730653032745321" stage="fill"/>
<point X="210.0" Y="0.016659666963978765" stage="fill"/>
<point X="210.0" Y="7.408525555190533e-05" stage="heat"/>
<point X="225.0" Y="9.112084824329807e-05" stage="heat"/>
<point X="300.0" Y="0.00021597667367952527" stage="heat"/></curve></results></report>
