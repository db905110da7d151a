# Every law and every deviate. The numbers are illustrative.
@model laws mission-time="2000 h"
top = a & b | at least 2 of (c, d, e) | f & g & h | i & j
parameter shared [years-1] = lognormal-deviate(0.9, 3, 0.95)
P(a) = exponential(shared) {subsystem="Pumps"}
P(b) = exponential(shared) {subsystem="Pumps"}
P(c) = Weibull(uniform-deviate(6000, 9000), 2.5, 100, t) {subsystem="Drives"}
P(d) = GLM(0.001, gamma-deviate(2, 1e-4), 0.05, t) {subsystem="Drives"}
P(e) = periodic-test(normal-deviate(1e-4, 2e-5), 720, 300, t)
P(f) = periodic-test(2e-4, 0.1, 500, 500, t)
P(g) = periodic-test(3e-4, 1e-3, 0.1, 600, 200, 0.01, 4, 0, 0.9, 0.02, t)
P(h) = beta-deviate(2, 8)
P(i) = lognormal-deviate(-4, 0.5)
P(j) = sub(1, exp(mul(-0.3, t_years)))
