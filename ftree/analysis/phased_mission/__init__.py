"""Phased-mission analysis: fault trees that change with the stage and with the plant's age.

The entry points are `timeline`, for the whole mission, and `snapshot`, for one moment of it. The
manual is docs/functioning-trees.md. A *stage* is what the literature calls a phase.

The terms of this package:

configuration
    The plant as the changes so far have left it. An *epoch* runs from one change to the next.
variant
    A configuration in one stage. It is a static model.
segment
    A span of time with one variant (`segments`).
interval
    A part of a segment in which Q(t) has no jump (`unavailability`).
life
    The time from the installation or renewal of a component to its next renewal.
period
    A part of a life in which the component has one law (`components`).
anchor
    A time well inside a segment, interval or period. A question about a time comes with an anchor,
    which says which side of a jump is meant, whatever the rounding of the time itself.
q, p
    The probabilities of being failed and of working. Both are kept, since 1 - q loses digits.
"""
