<?xml version='1.0' encoding='utf-8'?>
<report>
<information>
  <item name="Model" value="sequences (sequences.xml)"/>
  <item name="Mission time" value="1,000 h"/>
  <item name="Warning" value="the samples are of each sequence's probability; a frequency is not sampled"/>
  <item name="Probability" value="Exact, from a binary decision diagram of the whole tree, so that repeated events and negation are handled in full. Any approximation is named as one."/>
  <item name="Assumptions" value="Basic events are independent, and each follows the law that the model gives it. The result is only as good as those data and the tree's logic. A year is 8,760 hours."/>
  <item name="Minimal cut set" value="A smallest set of events whose occurrence, with every other event absent, causes the top event. Its share is its probability over the sum for all the cut sets."/>
  <item name="Fussell-Vesely" value="The summed share of the cut sets that hold the event. It sets the ranking."/>
  <item name="RAW and RRW" value="How many times the top probability grows if the event is certain, and falls if it is impossible."/>
  <item name="Birnbaum" value="The top probability with the event certain, less that with it impossible."/>
  <item name="Criticality" value="The share of the top probability that a perfect part would remove."/>
  <item name="Significance" value="High if Fussell-Vesely is at least 0.5% and RAW at least 2, medium if one of them holds, else low."/>
  <item name="Sequences" value="A sequence's probability is conditional on its initiating event, with its success branches treated exactly. Its cut sets name only what must fail."/>
  <item name="Common causes" value="Each member of a group fails by itself, as [A], or with others, as [A+B]. Those are the basic events."/>
  <item name="Uncertainty" value="Each uncertain value is drawn once a trial, so events that share a parameter move together. The exact probability is computed for every trial."/>
  <item name="Program" value="ftree 0.1.0"/>
  <item name="To repeat" value="ftree analyze sequences.xml --samples 100 --seed 1"/>
  <item name="SHA-256 of sequences.xml" value="368697437f756c9199ec3093d14cef4dcf70df2b8792da991ab4a63ca7cae498"/>
</information>
<results>
<sum-of-products name="safe" initiating-event="overheat" probability="0.9941812532252277" method="exact" frequency="0.19883625064504554" frequency-unit="years-1" kind="cut set" basic-events="9" products="1" listed="1" complete="true">
<product order="0" probability="1.0" contribution="1.0"/>
</sum-of-products>
<importance name="safe" initiating-event="overheat" method="exact">
  <basic-event name="operator" probability="0.05" birnbaum="0.0" criticality="0.0" fussell-vesely="0.0" diagnostic="0.05" raw="1.0" rrw="1.0" structural="0.0" significance="low"/>
  <basic-event name="[p1]" probability="0.01782119402392023" birnbaum="-0.03483629726925888" criticality="-0.0006244579755415884" fussell-vesely="0.0" diagnostic="0.017207864635120553" raw="0.9655842707297589" rrw="0.9993759317288676" structural="-0.015625" significance="low" label="p1, by itself"/>
  <basic-event name="[p2]" probability="0.01782119402392023" birnbaum="-0.034836297269258874" criticality="-0.0006244579755415883" fussell-vesely="0.0" diagnostic="0.01720786463512055" raw="0.9655842707297588" rrw="0.9993759317288676" structural="-0.015625" significance="low" label="p2, by itself"/>
  <basic-event name="[p3]" probability="0.01782119402392023" birnbaum="-0.034836297269258874" criticality="-0.0006244579755415883" fussell-vesely="0.0" diagnostic="0.01720786463512055" raw="0.9655842707297588" rrw="0.9993759317288677" structural="-0.015625" significance="low" label="p3, by itself"/>
  <basic-event name="[p1+p2+p3]" probability="0.000594039800797341" birnbaum="-0.9947721874973273" criticality="-0.0005943928938335892" fussell-vesely="0.0" diagnostic="0.0" raw="0.0" rrw="0.9994059601992027" structural="-0.03125" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p1+p2]" probability="0.0006930464342635643" birnbaum="-0.9948707448474974" criticality="-0.0006935270807339322" fussell-vesely="0.0" diagnostic="0.0" raw="0.0" rrw="0.9993069535657364" structural="-0.03125" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p1+p3]" probability="0.0006930464342635643" birnbaum="-0.9948707448474974" criticality="-0.0006935270807339322" fussell-vesely="0.0" diagnostic="0.0" raw="0.0" rrw="0.9993069535657364" structural="-0.03125" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p2+p3]" probability="0.0006930464342635643" birnbaum="-0.9948707448474974" criticality="-0.0006935270807339322" fussell-vesely="0.0" diagnostic="0.0" raw="0.0" rrw="0.9993069535657364" structural="-0.03125" significance="low" label="Common cause in pumps"/>
  <basic-event name="power" probability="0.0022172949002217295" birnbaum="-0.9963905448990615" criticality="-0.0022222222222222222" fussell-vesely="0.0" diagnostic="0.0" raw="0.0" rrw="0.9977827050997782" structural="-0.03125" significance="low"/>
</importance>
<measure name="safe" initiating-event="overheat">
  <mean value="0.9936949155675404"/>
  <standard-deviation value="0.005110037753681465"/>
  <confidence-range percentage="90" lower-bound="0.986138813539807" upper-bound="0.9979461235152091"/>
  <error-factor percentage="95" value="1.0030341511751135"/>
  <quantiles number="8">
    <quantile number="1" percentage="1" lower-bound="0.9596885145258948" upper-bound="0.9788835068778696"/>
    <quantile number="2" percentage="5" lower-bound="0.9788835068778696" upper-bound="0.986138813539807"/>
    <quantile number="3" percentage="25" lower-bound="0.986138813539807" upper-bound="0.9916095759384953"/>
    <quantile number="4" percentage="50" lower-bound="0.9916095759384953" upper-bound="0.9949273634861351"/>
    <quantile number="5" percentage="75" lower-bound="0.9949273634861351" upper-bound="0.9966431761413589"/>
    <quantile number="6" percentage="95" lower-bound="0.9966431761413589" upper-bound="0.9979461235152091"/>
    <quantile number="7" percentage="99" lower-bound="0.9979461235152091" upper-bound="0.9984530432845086"/>
    <quantile number="8" percentage="100" lower-bound="0.9984530432845086" upper-bound="0.9985320600097014"/>
  </quantiles>
</measure>
<sum-of-products name="vented" initiating-event="overheat" probability="0.0035976326892273266" method="exact" frequency="0.0007195265378454654" frequency-unit="years-1" kind="cut set" basic-events="12" products="7" listed="4" complete="true">
<product order="1" probability="0.0006930464342635643" contribution="0.19113439610619334"><basic-event name="[p1+p2]"/></product>
<product order="1" probability="0.0006930464342635643" contribution="0.19113439610619334"><basic-event name="[p1+p3]"/></product>
<product order="1" probability="0.0006930464342635643" contribution="0.19113439610619334"><basic-event name="[p2+p3]"/></product>
<product order="1" probability="0.000594039800797341" contribution="0.16382948237673717"><basic-event name="[p1+p2+p3]"/></product>
</sum-of-products>
<importance name="vented" initiating-event="overheat" method="exact">
  <basic-event name="[p1+p2]" probability="0.0006930464342635643" birnbaum="0.9938157270714519" criticality="0.1914482398451434" fussell-vesely="0.19113439610619334" diagnostic="0.19200860375943624" raw="277.0501286302206" rrw="1.2367792011342311" structural="0.009765625" significance="high" label="Common cause in pumps"/>
  <basic-event name="[p1+p3]" probability="0.0006930464342635643" birnbaum="0.9938157270714519" criticality="0.1914482398451434" fussell-vesely="0.19113439610619334" diagnostic="0.19200860375943624" raw="277.0501286302206" rrw="1.2367792011342311" structural="0.009765625" significance="high" label="Common cause in pumps"/>
  <basic-event name="[p2+p3]" probability="0.0006930464342635643" birnbaum="0.9938157270714519" criticality="0.1914482398451434" fussell-vesely="0.19113439610619334" diagnostic="0.19200860375943624" raw="277.0501286302206" rrw="1.2367792011342311" structural="0.009765625" significance="high" label="Common cause in pumps"/>
  <basic-event name="[p1]" probability="0.01782119402392023" birnbaum="0.034799354869393354" criticality="0.17238170447242265" fussell-vesely="0.17517821953645518" diagnostic="0.18713085069476573" raw="10.500466491952904" rrw="1.2082864835202023" structural="0.0048828125" significance="high" label="p1, by itself"/>
  <basic-event name="[p2]" probability="0.01782119402392023" birnbaum="0.03479935486939335" criticality="0.17238170447242263" fussell-vesely="0.17517821953645518" diagnostic="0.18713085069476576" raw="10.500466491952906" rrw="1.2082864835202023" structural="0.0048828125" significance="high" label="p2, by itself"/>
  <basic-event name="[p3]" probability="0.01782119402392023" birnbaum="0.03479935486939335" criticality="0.17238170447242263" fussell-vesely="0.17517821953645518" diagnostic="0.18713085069476573" raw="10.500466491952904" rrw="1.2082864835202025" structural="0.0048828125" significance="high" label="p3, by itself"/>
  <basic-event name="[p1+p2+p3]" probability="0.000594039800797341" birnbaum="0.9937172742371266" criticality="0.16408223479965137" fussell-vesely="0.16382948237673717" diagnostic="0.16457880322237395" raw="277.0501286302206" rrw="1.1962899242371348" structural="0.009765625" significance="high" label="Common cause in pumps"/>
  <basic-event name="[v2]" probability="0.0095" birnbaum="-3.248685161623478e-05" criticality="-8.578560320467698e-05" fussell-vesely="0.0" diagnostic="0.009415029360025766" raw="0.9910557221079755" rrw="0.9999142217553338" structural="-0.060546875" significance="low" label="v2, by itself"/>
  <basic-event name="operator" probability="0.05" birnbaum="-3.3871817395663736e-05" criticality="-0.0004707514680012884" fussell-vesely="0.0" diagnostic="0.04955278610539878" raw="0.9910557221079755" rrw="0.9995294700346706" structural="-0.060546875" significance="low"/>
  <basic-event name="[v1]" probability="0.0095" birnbaum="-0.00021246940904689842" criticality="-0.00056105210295358" fussell-vesely="0.0" diagnostic="0.008944277892024479" raw="0.9415029360025767" rrw="0.9994392625" structural="-0.181640625" significance="low" label="v1, by itself"/>
  <basic-event name="[v1+v2]" probability="0.0005" birnbaum="-0.0035994324054300416" criticality="-0.0005002501250625312" fussell-vesely="0.0" diagnostic="0.0" raw="0.0" rrw="0.9995" structural="-0.302734375" significance="low" label="Common cause in valves"/>
  <basic-event name="power" probability="0.0022172949002217295" birnbaum="-0.003605627428536721" criticality="-0.0022222222222222222" fussell-vesely="0.0" diagnostic="0.0" raw="0.0" rrw="0.9977827050997782" structural="-0.302734375" significance="low"/>
</importance>
<measure name="vented" initiating-event="overheat">
  <mean value="0.004089834682694991"/>
  <standard-deviation value="0.004744806693117171"/>
  <confidence-range percentage="90" lower-bound="0.0008008334303226131" upper-bound="0.010578341091703412"/>
  <error-factor percentage="95" value="3.865763801851304"/>
  <quantiles number="8">
    <quantile number="1" percentage="1" lower-bound="0.0004516789798634459" upper-bound="0.0004987764242339382"/>
    <quantile number="2" percentage="5" lower-bound="0.0004987764242339382" upper-bound="0.0008008334303226131"/>
    <quantile number="3" percentage="25" lower-bound="0.0008008334303226131" upper-bound="0.0016229187919039878"/>
    <quantile number="4" percentage="50" lower-bound="0.0016229187919039878" upper-bound="0.00273641682056143"/>
    <quantile number="5" percentage="75" lower-bound="0.00273641682056143" upper-bound="0.00471613229491266"/>
    <quantile number="6" percentage="95" lower-bound="0.00471613229491266" upper-bound="0.010578341091703412"/>
    <quantile number="7" percentage="99" lower-bound="0.010578341091703412" upper-bound="0.01855762973771811"/>
    <quantile number="8" percentage="100" lower-bound="0.01855762973771811" upper-bound="0.03858229023003693"/>
  </quantiles>
</measure>
<sum-of-products name="leak" initiating-event="overheat" probability="0.0018992244064804779" method="exact" frequency="0.0003798448812960956" frequency-unit="years-1" kind="cut set" basic-events="13" products="22" listed="4" complete="true">
<product order="2" probability="0.0019955654101995565" contribution="0.9982610156215512"><basic-event name="[cooling=failed,relief=failed,ignition=no]"/><basic-event name="power"/></product>
<product order="3" probability="3.1187089541860396e-07" contribution="0.0001560101990203595"><basic-event name="[cooling=failed,relief=failed,ignition=no]"/><basic-event name="[p1+p2]"/><basic-event name="[v1+v2]"/></product>
<product order="3" probability="3.1187089541860396e-07" contribution="0.0001560101990203595"><basic-event name="[cooling=failed,relief=failed,ignition=no]"/><basic-event name="[p1+p3]"/><basic-event name="[v1+v2]"/></product>
<product order="3" probability="3.1187089541860396e-07" contribution="0.0001560101990203595"><basic-event name="[cooling=failed,relief=failed,ignition=no]"/><basic-event name="[p2+p3]"/><basic-event name="[v1+v2]"/></product>
</sum-of-products>
<importance name="leak" initiating-event="overheat" method="exact">
  <basic-event name="[cooling=failed,relief=failed,ignition=no]" probability="0.9" birnbaum="0.0021102493405338644" criticality="1.0" fussell-vesely="1.0" diagnostic="1.0" raw="1.1111111111111112" rrw="INF" structural="0.5830078125" significance="medium" label="The expressions collected on this path"/>
  <basic-event name="power" probability="0.0022172949002217295" birnbaum="0.8549965550948385" criticality="0.9981861515944135" fussell-vesely="0.9982610156215512" diagnostic="0.9981901734312331" raw="450.1837682174861" rrw="551.3139890413134" structural="-0.0830078125" significance="high"/>
  <basic-event name="[v1]" probability="0.0095" birnbaum="0.00019122246814220854" criticality="0.0009565027919567514" fussell-vesely="0.0009227513916151772" diagnostic="0.010447416015433163" raw="1.0997280016245434" rrw="1.0009574185654877" structural="0.0908203125" significance="low" label="v1, by itself"/>
  <basic-event name="[v1+v2]" probability="0.0005" birnbaum="0.003239489164887038" criticality="0.0008528452861687508" fussell-vesely="0.0008162329868334165" diagnostic="0.0013524188635256663" raw="2.704837727051333" rrw="1.0008535732520936" structural="0.1513671875" significance="medium" label="Common cause in valves"/>
  <basic-event name="operator" probability="0.05" birnbaum="-0.0019650807745434594" criticality="-0.051733770054719935" fussell-vesely="0.0007754213374917457" diagnostic="0.0008529184480160649" raw="0.0170583689603213" rrw="0.9508109642119522" structural="-0.2197265625" significance="low"/>
  <basic-event name="[p1+p2]" probability="0.0006930464342635643" birnbaum="0.000949515998440975" criticality="0.0003464881110153794" fussell-vesely="0.000332379729012876" diagnostic="0.0010392944129290896" raw="1.4996028571064661" rrw="1.0003466082066381" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p1+p3]" probability="0.0006930464342635643" birnbaum="0.000949515998440975" criticality="0.0003464881110153794" fussell-vesely="0.000332379729012876" diagnostic="0.0010392944129290896" raw="1.4996028571064661" rrw="1.0003466082066381" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p2+p3]" probability="0.0006930464342635643" birnbaum="0.000949515998440975" criticality="0.0003464881110153794" fussell-vesely="0.000332379729012876" diagnostic="0.0010392944129290896" raw="1.4996028571064661" rrw="1.0003466082066381" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p1]" probability="0.01782119402392023" birnbaum="3.324815987897744e-05" criticality="0.0003119809887234974" fussell-vesely="0.0003046321872183338" diagnostic="0.01812761513891191" raw="1.017194196672815" rrw="1.0003120783512363" structural="0.00537109375" significance="low" label="p1, by itself"/>
  <basic-event name="[p2]" probability="0.01782119402392023" birnbaum="3.324815987897743e-05" criticality="0.00031198098872349734" fussell-vesely="0.0003046321872183338" diagnostic="0.01812761513891191" raw="1.0171941966728149" rrw="1.0003120783512363" structural="0.00537109375" significance="low" label="p2, by itself"/>
  <basic-event name="[p3]" probability="0.01782119402392023" birnbaum="3.324815987897743e-05" criticality="0.00031198098872349734" fussell-vesely="0.0003046321872183338" diagnostic="0.01812761513891191" raw="1.0171941966728149" rrw="1.0003120783512365" structural="0.00537109375" significance="low" label="p3, by itself"/>
  <basic-event name="[p1+p2+p3]" probability="0.000594039800797341" birnbaum="0.0009494219341806326" criticality="0.0002969603880030416" fussell-vesely="0.00028489691058246515" diagnostic="0.0008908237825106486" raw="1.4996028571064661" rrw="1.0002970485996705" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[v2]" probability="0.0095" birnbaum="2.9238166454611454e-05" criticality="0.00014625053278118978" fussell-vesely="0.00014733005412343163" diagnostic="0.009644861152719767" raw="1.0152485423915545" rrw="1.0001462719251282" structural="0.0302734375" significance="low" label="v2, by itself"/>
</importance>
<measure name="leak" initiating-event="overheat">
  <mean value="0.001894233912482918"/>
  <standard-deviation value="0.001327159689281506"/>
  <confidence-range percentage="90" lower-bound="0.0003514421394086642" upper-bound="0.004496641216440664"/>
  <error-factor percentage="95" value="2.8387534009958597"/>
  <quantiles number="8">
    <quantile number="1" percentage="1" lower-bound="0.0001398223923665901" upper-bound="0.0001858100820161194"/>
    <quantile number="2" percentage="5" lower-bound="0.0001858100820161194" upper-bound="0.0003514421394086642"/>
    <quantile number="3" percentage="25" lower-bound="0.0003514421394086642" upper-bound="0.0009289891348217154"/>
    <quantile number="4" percentage="50" lower-bound="0.0009289891348217154" upper-bound="0.0015840196668238963"/>
    <quantile number="5" percentage="75" lower-bound="0.0015840196668238963" upper-bound="0.002539987336518806"/>
    <quantile number="6" percentage="95" lower-bound="0.002539987336518806" upper-bound="0.004496641216440664"/>
    <quantile number="7" percentage="99" lower-bound="0.004496641216440664" upper-bound="0.0056408900238367875"/>
    <quantile number="8" percentage="100" lower-bound="0.0056408900238367875" upper-bound="0.007332833263078964"/>
  </quantiles>
</measure>
<sum-of-products name="fire" initiating-event="overheat" probability="0.00021102493405338645" method="exact" frequency="4.220498681067729e-05" frequency-unit="years-1" kind="cut set" basic-events="13" products="22" listed="4" complete="true">
<product order="2" probability="0.00022172949002217295" contribution="0.9982610156215512"><basic-event name="[cooling=failed,relief=failed,ignition=yes]"/><basic-event name="power"/></product>
<product order="3" probability="3.4652321713178215e-08" contribution="0.0001560101990203595"><basic-event name="[cooling=failed,relief=failed,ignition=yes]"/><basic-event name="[p1+p2]"/><basic-event name="[v1+v2]"/></product>
<product order="3" probability="3.4652321713178215e-08" contribution="0.0001560101990203595"><basic-event name="[cooling=failed,relief=failed,ignition=yes]"/><basic-event name="[p1+p3]"/><basic-event name="[v1+v2]"/></product>
<product order="3" probability="3.4652321713178215e-08" contribution="0.0001560101990203595"><basic-event name="[cooling=failed,relief=failed,ignition=yes]"/><basic-event name="[p2+p3]"/><basic-event name="[v1+v2]"/></product>
</sum-of-products>
<importance name="fire" initiating-event="overheat" method="exact">
  <basic-event name="[cooling=failed,relief=failed,ignition=yes]" probability="0.1" birnbaum="0.0021102493405338644" criticality="1.0" fussell-vesely="1.0" diagnostic="1.0" raw="10.0" rrw="INF" structural="0.5830078125" significance="high" label="The expressions collected on this path"/>
  <basic-event name="power" probability="0.0022172949002217295" birnbaum="0.09499961723275985" criticality="0.9981861515944136" fussell-vesely="0.9982610156215512" diagnostic="0.998190173431233" raw="450.1837682174861" rrw="551.3139890413136" structural="-0.0830078125" significance="high"/>
  <basic-event name="[v1]" probability="0.0095" birnbaum="2.124694090468984e-05" criticality="0.0009565027919567514" fussell-vesely="0.0009227513916151775" diagnostic="0.010447416015433161" raw="1.0997280016245432" rrw="1.0009574185654877" structural="0.0908203125" significance="low" label="v1, by itself"/>
  <basic-event name="[v1+v2]" probability="0.0005" birnbaum="0.00035994324054300424" criticality="0.0008528452861687508" fussell-vesely="0.0008162329868334166" diagnostic="0.0013524188635256663" raw="2.7048377270513324" rrw="1.0008535732520936" structural="0.1513671875" significance="medium" label="Common cause in valves"/>
  <basic-event name="operator" probability="0.05" birnbaum="-0.00021834230828260664" criticality="-0.05173377005471993" fussell-vesely="0.0007754213374917457" diagnostic="0.0008529184480160649" raw="0.017058368960321296" rrw="0.9508109642119523" structural="-0.2197265625" significance="low"/>
  <basic-event name="[p1+p2]" probability="0.0006930464342635643" birnbaum="0.00010550177760455279" criticality="0.0003464881110153794" fussell-vesely="0.000332379729012876" diagnostic="0.0010392944129290896" raw="1.499602857106466" rrw="1.0003466082066383" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p1+p3]" probability="0.0006930464342635643" birnbaum="0.00010550177760455279" criticality="0.0003464881110153794" fussell-vesely="0.000332379729012876" diagnostic="0.0010392944129290896" raw="1.499602857106466" rrw="1.0003466082066383" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p2+p3]" probability="0.0006930464342635643" birnbaum="0.00010550177760455279" criticality="0.0003464881110153794" fussell-vesely="0.000332379729012876" diagnostic="0.0010392944129290896" raw="1.499602857106466" rrw="1.0003466082066383" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[p1]" probability="0.01782119402392023" birnbaum="3.6942399865530483e-06" criticality="0.00031198098872349734" fussell-vesely="0.0003046321872183339" diagnostic="0.018127615138911906" raw="1.0171941966728149" rrw="1.0003120783512365" structural="0.00537109375" significance="low" label="p1, by itself"/>
  <basic-event name="[p2]" probability="0.01782119402392023" birnbaum="3.694239986553048e-06" criticality="0.0003119809887234973" fussell-vesely="0.0003046321872183339" diagnostic="0.018127615138911906" raw="1.0171941966728146" rrw="1.0003120783512365" structural="0.00537109375" significance="low" label="p2, by itself"/>
  <basic-event name="[p3]" probability="0.01782119402392023" birnbaum="3.694239986553048e-06" criticality="0.0003119809887234973" fussell-vesely="0.0003046321872183339" diagnostic="0.018127615138911906" raw="1.0171941966728146" rrw="1.0003120783512365" structural="0.00537109375" significance="low" label="p3, by itself"/>
  <basic-event name="[p1+p2+p3]" probability="0.000594039800797341" birnbaum="0.00010549132602007029" criticality="0.00029696038800304156" fussell-vesely="0.0002848969105824652" diagnostic="0.0008908237825106484" raw="1.499602857106466" rrw="1.0002970485996707" structural="0.0107421875" significance="low" label="Common cause in pumps"/>
  <basic-event name="[v2]" probability="0.0095" birnbaum="3.2486851616234952e-06" criticality="0.00014625053278118978" fussell-vesely="0.00014733005412343166" diagnostic="0.009644861152719765" raw="1.0152485423915543" rrw="1.0001462719251284" structural="0.0302734375" significance="low" label="v2, by itself"/>
</importance>
<measure name="fire" initiating-event="overheat">
  <mean value="0.00021047043472032423"/>
  <standard-deviation value="0.00014746218769794516"/>
  <confidence-range percentage="90" lower-bound="3.904912660096269e-05" upper-bound="0.0004996268018267405"/>
  <error-factor percentage="95" value="2.8387534009958597"/>
  <quantiles number="8">
    <quantile number="1" percentage="1" lower-bound="1.5535821374065567e-05" upper-bound="2.0645564668457713e-05"/>
    <quantile number="2" percentage="5" lower-bound="2.0645564668457713e-05" upper-bound="3.904912660096269e-05"/>
    <quantile number="3" percentage="25" lower-bound="3.904912660096269e-05" upper-bound="0.0001032210149801906"/>
    <quantile number="4" percentage="50" lower-bound="0.0001032210149801906" upper-bound="0.00017600218520265516"/>
    <quantile number="5" percentage="75" lower-bound="0.00017600218520265516" upper-bound="0.00028222081516875625"/>
    <quantile number="6" percentage="95" lower-bound="0.00028222081516875625" upper-bound="0.0004996268018267405"/>
    <quantile number="7" percentage="99" lower-bound="0.0004996268018267405" upper-bound="0.0006267655582040876"/>
    <quantile number="8" percentage="100" lower-bound="0.0006267655582040876" upper-bound="0.0008147592514532184"/>
  </quantiles>
</measure>
<consequence name="release" probability="0.0018992244064804779" frequency="0.0003798448812960956" frequency-unit="years-1" method="exact">
  <sequence name="overheat:leak"/>
</consequence>
</results></report>
