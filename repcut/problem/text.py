"""Names and weights as text for people."""

from repcut.problem.weights import Weight, to_json


def printable(value: object) -> str:
    """A node's name with control characters escaped, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value))


def number(weight: Weight | None) -> str:
    return "none" if weight is None else str(to_json(weight))
