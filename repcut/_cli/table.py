"""Many results, a row each."""

from repcut.problem.result import Result
from repcut.problem.text import number, printable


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
