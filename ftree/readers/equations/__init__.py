"""Fault trees as equations, such as `TOP = A | B & C`.

`tokens` and `statements` split the text, `formulas` and `expressions` parse it into domain objects,
and `reader` hands those to the builder.
"""
