@model batch start="2030-01-01"

fill-fails = pump
heat-fails = heater

parameter pump-rate = 1e-05
P(pump) = exponential(pump-rate, t)
P(spare) = 0.02
P(heater) = Weibull(5000, 3, 0, t)

@cycle batch duration="100 h", cycles="30"
@stage fill fraction=0.1, top=fill-fails
  @set parameter pump-rate = 0.0005
@stage heat fraction=0.9, top=heat-fails

@change second-pump "at"="1416 h"
  @set fill-fails = pump & spare

@change overhaul "at"="960 h", every="960 h", renew="heater"
