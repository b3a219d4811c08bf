"""The algorithms that carry a theorem, each named after its place in the paper."""
