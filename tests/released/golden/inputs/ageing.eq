# Repairs, tests, stages and renewals together. The numbers are illustrative.
@model ageing start="2030-01-01"
filling = pump & spare | valve
heating = heater | valve & sensor
P(pump) = GLM(0, 1e-3, 0.1, t)
P(spare) = periodic-test(2e-4, 500, 250, t)
P(valve) = exponential(1e-5)
P(heater) = Weibull(9000, 2.5, 0, t)
sensor = 0.05
@cycle batch duration="200 h", cycles=10
@stage fill fraction=0.25, top=filling
@stage heat fraction=0.75, top=heating
@change overhaul at="700 h", every="700 h", renew="heater"
