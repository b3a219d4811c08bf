"""A `Program` as text in the LP and free MPS formats."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from .program import Program


def lp_lines(program: Program, costs: Sequence[str], comments: Iterable[str]) -> Iterator[str]:
    names = program.names
    yield from (f"\\ {comment}" for comment in comments)
    yield "Minimize"
    paid = [f"+ {cost} {name}" for cost, name in zip(costs, names, strict=True) if cost != "0"]
    yield from _wrapped(["weight:", *(paid or [f"0 {names[0]}"])], 4)
    yield "Subject To"
    for r, (terms, sense, side) in enumerate(program.rows()):
        words = [f"{'-' if a < 0 else '+'} {abs(a)} {names[j]}" for j, a in terms.items()]
        yield from _wrapped([f"r{r}:", *words, f"{sense} {side}"], 8)
    yield "Binaries"
    yield from _wrapped(names, 8)
    yield "End"


def _wrapped(words: Iterable[str], per_line: int) -> Iterator[str]:
    """Some readers take no more than 255 characters a line."""
    remaining = iter(words)
    while line := list(islice(remaining, per_line)):
        yield " " + " ".join(line)


def mps_lines(program: Program, costs: Sequence[str], comments: Iterable[str]) -> Iterator[str]:
    yield from (f"* {comment}" for comment in comments)
    yield from ("NAME repcut FREE", "ROWS", " N weight")
    entries = [[] if cost == "0" else [f"weight {cost}"] for cost in costs]
    for r, (terms, sense, _) in enumerate(program.rows()):
        yield f" {_MPS_SENSES[sense]} r{r}"
        for j, coefficient in terms.items():
            entries[j].append(f"r{r} {coefficient}")
    yield from ("COLUMNS", " start 'MARKER' 'INTORG'")
    for name, column in zip(program.names, entries, strict=True):
        yield from (f" {name} {entry}" for entry in column)
    yield from (" end 'MARKER' 'INTEND'", "RHS")
    yield from (f" side r{r} {side}" for r, side in enumerate(program.sides) if side)
    yield "BOUNDS"
    yield from (f" UP bound {name} 1" for name in program.names)
    yield "ENDATA"


_MPS_SENSES = {"<=": "L", ">=": "G", "=": "E"}
