<?xml version='1.0' encoding='utf-8'?>
<report>
<information>
  <item name="Model" value="laws (laws.eq)"/>
  <item name="Mission time" value="2,000 h"/>
  <item name="Warning" value="laws.eq:11: In periodic-test, a bad restart follows a repair, not a test that is passed."/>
  <item name="Warning" value="Parts under &quot;top&quot; are tested or renewed, but the cut sets and the importance are ranked at one instant. To rank them by their averages, give --measure mean."/>
  <item name="Warning" value="The samples of &quot;top&quot; show the probability at one instant, and not its mean over the mission."/>
  <item name="Warning" value="Parts of &quot;top&quot; are tested or renewed, so probability&lt;=0.1 judges only one instant of a sawtooth. For the average, require &quot;mean_probability&quot;."/>
  <item name="Probability" value="Exact, from a binary decision diagram of the whole tree. Repeated events and negation are handled in full. Any approximation is named as one."/>
  <item name="Assumptions" value="Basic events are independent, and each follows the law that the model gives it. The result is only as good as those data and the tree's logic. A year is 8,760 hours."/>
  <item name="Mean unavailability" value="The probability of the whole tree is integrated over the mission, between its tests and changes. It is not calculated from the means of the parts."/>
  <item name="Minimal cut set" value="A smallest set of events that causes the top event when no other event occurs. Its share is its probability divided by the sum for all the cut sets."/>
  <item name="Fussell-Vesely" value="The summed share of the cut sets that contain the event. It sets the ranking."/>
  <item name="RAW and RRW" value="How many times the top probability grows if the event is certain (RAW), and falls if it is impossible (RRW)."/>
  <item name="Birnbaum" value="The top probability with the event certain, minus that with it impossible."/>
  <item name="Criticality" value="The share of the top probability that a perfect part would remove."/>
  <item name="Significance" value="High if Fussell-Vesely is at least 0.5% and RAW at least 2, medium if one of them is true, else low."/>
  <item name="Uncertainty" value="Each uncertain value is drawn once in each trial, so events that share a parameter change together. The exact probability is calculated for every trial."/>
  <item name="Program" value="ftree 0.1.0"/>
  <item name="To repeat" value="ftree analyze laws.eq --path-sets --samples 300 --seed 7 --require &quot;probability&lt;=0.1&quot;"/>
  <item name="SHA-256 of laws.eq" value="75481d5d4dd38bf2bf64660bad89348be9598957a1eeec1947e1a5c2764cc8c2"/>
</information>
<results>
<sum-of-products name="top" probability="0.0401641540866601" method="exact" mean-probability="0.014225705702016807" ranked-by="instant" kind="cut set" basic-events="10" products="6" listed="6" complete="true">
<product order="2" probability="0.03450052679907897" contribution="0.8543369322895059"><basic-event name="a"/><basic-event name="b"/></product>
<product order="3" probability="0.0034636720478807012" contribution="0.08577094979089728"><basic-event name="f"/><basic-event name="g"/><basic-event name="h"/></product>
<product order="2" probability="0.0013739401564645478" contribution="0.03402289551284827"><basic-event name="i"/><basic-event name="j"/></product>
<product order="2" probability="0.0008157839641325164" contribution="0.02020126745851754"><basic-event name="c"/><basic-event name="e"/></product>
<product order="2" probability="0.00012663731397156877" contribution="0.00313592122699823"><basic-event name="c"/><basic-event name="d"/></product>
<product order="2" probability="0.00010225063900896683" contribution="0.002532033721232757"><basic-event name="d"/><basic-event name="e"/></product>
</sum-of-products>
<sum-of-products name="top" probability="0.0401641540866601" method="exact" mean-probability="0.014225705702016807" ranked-by="instant" kind="path set" basic-events="10" products="36" listed="36" complete="true">
<product order="5" probability="0.700294816424943"><basic-event name="a"/><basic-event name="d"/><basic-event name="e"/><basic-event name="f"/><basic-event name="i"/></product>
<product order="5" probability="0.700294816424943"><basic-event name="b"/><basic-event name="d"/><basic-event name="e"/><basic-event name="f"/><basic-event name="i"/></product>
<product order="5" probability="0.6958953614280743"><basic-event name="a"/><basic-event name="c"/><basic-event name="d"/><basic-event name="f"/><basic-event name="i"/></product>
<product order="5" probability="0.6958953614280743"><basic-event name="b"/><basic-event name="c"/><basic-event name="d"/><basic-event name="f"/><basic-event name="i"/></product>
<product order="5" probability="0.6807474104126772"><basic-event name="a"/><basic-event name="c"/><basic-event name="e"/><basic-event name="f"/><basic-event name="i"/></product>
<product order="5" probability="0.6807474104126772"><basic-event name="b"/><basic-event name="c"/><basic-event name="e"/><basic-event name="f"/><basic-event name="i"/></product>
<product order="5" probability="0.6677948384217989"><basic-event name="a"/><basic-event name="d"/><basic-event name="e"/><basic-event name="f"/><basic-event name="j"/></product>
<product order="5" probability="0.6677948384217989"><basic-event name="b"/><basic-event name="d"/><basic-event name="e"/><basic-event name="f"/><basic-event name="j"/></product>
<product order="5" probability="0.6635995577059194"><basic-event name="a"/><basic-event name="c"/><basic-event name="d"/><basic-event name="f"/><basic-event name="j"/></product>
<product order="5" probability="0.6635995577059194"><basic-event name="b"/><basic-event name="c"/><basic-event name="d"/><basic-event name="f"/><basic-event name="j"/></product>
<product order="5" probability="0.6491546078598103"><basic-event name="a"/><basic-event name="c"/><basic-event name="e"/><basic-event name="f"/><basic-event name="j"/></product>
<product order="5" probability="0.6491546078598103"><basic-event name="b"/><basic-event name="c"/><basic-event name="e"/><basic-event name="f"/><basic-event name="j"/></product>
<product order="5" probability="0.6327215455730083"><basic-event name="a"/><basic-event name="d"/><basic-event name="e"/><basic-event name="g"/><basic-event name="i"/></product>
<product order="5" probability="0.6327215455730083"><basic-event name="b"/><basic-event name="d"/><basic-event name="e"/><basic-event name="g"/><basic-event name="i"/></product>
<product order="5" probability="0.6287466054477789"><basic-event name="a"/><basic-event name="c"/><basic-event name="d"/><basic-event name="g"/><basic-event name="i"/></product>
<product order="5" probability="0.6287466054477789"><basic-event name="b"/><basic-event name="c"/><basic-event name="d"/><basic-event name="g"/><basic-event name="i"/></product>
<product order="5" probability="0.6190385311148474"><basic-event name="a"/><basic-event name="d"/><basic-event name="e"/><basic-event name="h"/><basic-event name="i"/></product>
<product order="5" probability="0.6190385311148474"><basic-event name="b"/><basic-event name="d"/><basic-event name="e"/><basic-event name="h"/><basic-event name="i"/></product>
<product order="5" probability="0.6151495516520681"><basic-event name="a"/><basic-event name="c"/><basic-event name="d"/><basic-event name="h"/><basic-event name="i"/></product>
<product order="5" probability="0.6151495516520681"><basic-event name="b"/><basic-event name="c"/><basic-event name="d"/><basic-event name="h"/><basic-event name="i"/></product>
<product order="5" probability="0.6150603196807993"><basic-event name="a"/><basic-event name="c"/><basic-event name="e"/><basic-event name="g"/><basic-event name="i"/></product>
<product order="5" probability="0.6150603196807993"><basic-event name="b"/><basic-event name="c"/><basic-event name="e"/><basic-event name="g"/><basic-event name="i"/></product>
<product order="5" probability="0.6033575750980933"><basic-event name="a"/><basic-event name="d"/><basic-event name="e"/><basic-event name="g"/><basic-event name="j"/></product>
<product order="5" probability="0.6033575750980933"><basic-event name="b"/><basic-event name="d"/><basic-event name="e"/><basic-event name="g"/><basic-event name="j"/></product>
<product order="5" probability="0.6017592407058265"><basic-event name="a"/><basic-event name="c"/><basic-event name="e"/><basic-event name="h"/><basic-event name="i"/></product>
<product order="5" probability="0.6017592407058265"><basic-event name="b"/><basic-event name="c"/><basic-event name="e"/><basic-event name="h"/><basic-event name="i"/></product>
<product order="5" probability="0.5995671079456802"><basic-event name="a"/><basic-event name="c"/><basic-event name="d"/><basic-event name="g"/><basic-event name="j"/></product>
<product order="5" probability="0.5995671079456802"><basic-event name="b"/><basic-event name="c"/><basic-event name="d"/><basic-event name="g"/><basic-event name="j"/></product>
<product order="5" probability="0.5903095755771799"><basic-event name="a"/><basic-event name="d"/><basic-event name="e"/><basic-event name="h"/><basic-event name="j"/></product>
<product order="5" probability="0.5903095755771799"><basic-event name="b"/><basic-event name="d"/><basic-event name="e"/><basic-event name="h"/><basic-event name="j"/></product>
<product order="5" probability="0.5866010797393404"><basic-event name="a"/><basic-event name="c"/><basic-event name="d"/><basic-event name="h"/><basic-event name="j"/></product>
<product order="5" probability="0.5866010797393404"><basic-event name="b"/><basic-event name="c"/><basic-event name="d"/><basic-event name="h"/><basic-event name="j"/></product>
<product order="5" probability="0.5865159889341"><basic-event name="a"/><basic-event name="c"/><basic-event name="e"/><basic-event name="g"/><basic-event name="j"/></product>
<product order="5" probability="0.5865159889341"><basic-event name="b"/><basic-event name="c"/><basic-event name="e"/><basic-event name="g"/><basic-event name="j"/></product>
<product order="5" probability="0.573832199654789"><basic-event name="a"/><basic-event name="c"/><basic-event name="e"/><basic-event name="h"/><basic-event name="j"/></product>
<product order="5" probability="0.573832199654789"><basic-event name="b"/><basic-event name="c"/><basic-event name="e"/><basic-event name="h"/><basic-event name="j"/></product>
</sum-of-products>
<importance name="top" method="exact" ranked-by="instant">
  <basic-event name="a" probability="0.18574317430010442" birnbaum="0.18465360342031886" criticality="0.8539491799388907" fussell-vesely="0.8543369322895059" diagnostic="0.8810771228661748" raw="4.74352355711668" rrw="6.8469317706096415" structural="0.1640625" significance="high" subsystem="Pumps"/>
  <basic-event name="b" probability="0.18574317430010442" birnbaum="0.18465360342031886" criticality="0.8539491799388907" fussell-vesely="0.8543369322895059" diagnostic="0.8810771228661748" raw="4.74352355711668" rrw="6.8469317706096415" structural="0.1640625" significance="high" subsystem="Pumps"/>
  <basic-event name="f" probability="0.0949903358503279" birnbaum="0.03512053891931093" criticality="0.08306192083596989" fussell-vesely="0.08577094979089728" diagnostic="0.17016217692971564" raw="1.7913630413712054" rrw="1.0905861832150074" structural="0.0703125" significance="medium"/>
  <basic-event name="g" probability="0.18231707556746915" birnbaum="0.018298405548718227" criticality="0.08306192083596989" fussell-vesely="0.08577094979089728" diagnostic="0.2502353899056084" raw="1.3725285419741446" rrw="1.0905861832150074" structural="0.0703125" significance="medium"/>
  <basic-event name="h" probability="0.2" birnbaum="0.01668055893594929" criticality="0.08306192083596989" fussell-vesely="0.08577094979089728" diagnostic="0.2664495366687759" raw="1.3322476833438794" rrw="1.0905861832150074" structural="0.0703125" significance="medium"/>
  <basic-event name="i" probability="0.020754337873699742" birnbaum="0.06362869326039212" criticality="0.032879352955843454" fussell-vesely="0.03402289551284827" diagnostic="0.052951301629228995" raw="2.55133659052211" rrw="1.0339971574966718" structural="0.1640625" significance="high"/>
  <basic-event name="j" probability="0.06620014402895641" birnbaum="0.019948165034362354" criticality="0.03287935295584346" fussell-vesely="0.03402289551284827" diagnostic="0.09690287908354414" raw="1.4637865295452852" rrw="1.0339971574966718" structural="0.1640625" significance="medium"/>
  <basic-event name="c" probability="0.03178596580686376" birnbaum="0.028291231667935037" criticality="0.022389718964097912" fussell-vesely="0.023337188685515767" diagnostic="0.05346400592954357" raw="1.6820003599827291" rrw="1.022902499491283" structural="0.24609375" significance="medium" subsystem="Drives"/>
  <basic-event name="e" probability="0.025664910391250673" birnbaum="0.03412568282284078" criticality="0.021806324858696453" fussell-vesely="0.022733301179750295" diagnostic="0.04691157787648618" raw="1.8278488863330935" rrw="1.0222924410705747" structural="0.24609375" significance="medium"/>
  <basic-event name="d" probability="0.00398406374501992" birnbaum="0.053633053286724956" criticality="0.0053201046553432085" fussell-vesely="0.005667954948230987" diagnostic="0.009282972764286065" raw="2.3300261638358024" rrw="1.0053485595519147" structural="0.24609375" significance="high" subsystem="Drives"/>
</importance>
<measure name="top">
  <mean value="0.04923104994300965"/>
  <standard-deviation value="0.0645280344188123"/>
  <confidence-range percentage="90" lower-bound="0.008134946885655062" upper-bound="0.15393179734916151"/>
  <error-factor percentage="95" value="5.364962183107173"/>
  <quantiles number="8">
    <quantile number="1" percentage="1" lower-bound="0.004310139790036224" upper-bound="0.0051884537723065095"/>
    <quantile number="2" percentage="5" lower-bound="0.0051884537723065095" upper-bound="0.008134946885655062"/>
    <quantile number="3" percentage="25" lower-bound="0.008134946885655062" upper-bound="0.01607925443590396"/>
    <quantile number="4" percentage="50" lower-bound="0.01607925443590396" upper-bound="0.028692056364134577"/>
    <quantile number="5" percentage="75" lower-bound="0.028692056364134577" upper-bound="0.05745809882946566"/>
    <quantile number="6" percentage="95" lower-bound="0.05745809882946566" upper-bound="0.15393179734916151"/>
    <quantile number="7" percentage="99" lower-bound="0.15393179734916151" upper-bound="0.26958142961109777"/>
    <quantile number="8" percentage="100" lower-bound="0.26958142961109777" upper-bound="0.7317064697259668"/>
  </quantiles>
</measure>
</results></report>
