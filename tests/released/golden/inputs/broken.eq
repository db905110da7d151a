top = a & b | c
c = top & d
P(a) = exponential(-1)
b = 1.5
