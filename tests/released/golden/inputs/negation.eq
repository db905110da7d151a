# Every connective. The numbers are illustrative.
top = (a ^ b) & ~c | nand(a, d) & e & nor(b, f) | iff(c, d) & imply(e, f) & g | cardinality(2, 3, a, c, e, g) & h & open
open = true
a = 0.02
b = 0.04
c = 0.06
d = 0.08
e = 0.10
f = 0.12
g = 0.14
h = 0.16
