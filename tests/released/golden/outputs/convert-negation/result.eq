@model negation

top = ((a ^ b) & ~c) | (nand(a, d) & e & nor(b, f)) | (iff(c, d) & imply(e, f) & g)
    | (cardinality(2, 3, a, c, e, g) & h & open)

house open = true
P(a) = 0.02
P(b) = 0.04
P(c) = 0.06
P(d) = 0.08
P(e) = 0.1
P(f) = 0.12
P(g) = 0.14
P(h) = 0.16
