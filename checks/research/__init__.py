"""How bad can it get? A search for the weights on which the LP, or a rounding of it, does worst.

`search` tries the fractional points of `points`. For each, `gap_weights` or `rounding_weights` finds the
worst weights in floating point, and `confirming` recomputes their ratio exactly. `roundings` and
`separation` give the probability that an edge is cut.
"""
