"""Results as text for people."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import TYPE_CHECKING

from repcut._weights import Weight, to_json

if TYPE_CHECKING:
    from repcut._result import Result

_SHOWN = 8


def printable(value: object) -> str:
    """A node's name with control characters escaped, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value))


def number(weight: Weight | None) -> str:
    return "none" if weight is None else str(to_json(weight))


def _some(items: Iterable[str], count: int, separator: str = ", ") -> str:
    text = separator.join(islice(items, _SHOWN))
    return f"{text}{separator}... ({count - _SHOWN} more)" if count > _SHOWN else text or "none"


def _group(nodes: tuple[object, ...]) -> str:
    return "{" + _some(("-" if node is None else printable(node) for node in nodes), len(nodes)) + "}"


def _witness(result: Result) -> str:
    chosen = result.representatives
    if isinstance(chosen, Mapping):
        return _some((f"{printable(node)}: {label}" for node, label in chosen.items()), len(chosen))
    if result.variant in ("single-to-all", "single-to-single", "fixed-to-single"):
        return _some(map(printable, chosen), len(chosen))
    return _some((f"({_group(row)[1:-1]})" for row in chosen), len(chosen), " ")


def summary(result: Result) -> str:
    rows = [("status", result.status + (f" (stopped: {result.stopped})" if result.stopped else ""))]
    if result.weight is not None:
        gap = f", gap {float(result.gap):.2%}" if result.gap else ""
        rows += [
            ("weight", number(result.weight)),
            ("lower bound", f"{number(result.lower_bound)} ({result.basis}){gap}"),
            ("cut", _some((f"{printable(u)} - {printable(v)}" for u, v in result.cut), len(result.cut))),
            ("parts", _some(map(_group, result.parts), len(result.parts), "\n" + " " * 17)),
        ]
    if result.representatives is not None:
        rows.append(("labels" if result.variant == "lifted-cut" else "representatives", _witness(result)))
    if result.guarantee not in (None, 1):
        rows.append(("guarantee", f"within {number(result.guarantee)} times the optimum"))
    rows.append(("method", f"{result.method} on {result.variant}, {result.seconds:.3f} s"))
    rows += [("note", printable(note)) for note in result.notes]
    return "\n".join(f"{name:<17}{text}" for name, text in rows)


def table(name: str, result: Result, width: int, heading: str | None) -> str:
    """A result as a row that starts with its name; with a heading, under the names of the columns."""
    figures = number(result.weight), number(result.lower_bound), len(result.cut), len(result.parts)
    rows = [
        (
            printable(name),
            result.status,
            *(figures if result.weight is not None else "----"),
            f"{result.seconds:.3f}",
        )
    ]
    if heading is not None:
        rows.insert(0, (heading, "status", "weight", "lower bound", "edges", "parts", "seconds"))
    layout = f"{{:<{max(width, 7)}}}  {{:<10}}  {{:>11}}  {{:>11}}  {{:>6}}  {{:>6}}  {{:>8}}"
    return "\n".join(layout.format(*row) for row in rows)
