"""JSON with exact decimals, no repeated keys, and errors that give the line."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from repcut.files.text import limits
from repcut.files.text.limits import MAX_DEPTH, TOO_DEEP
from repcut.files.text.loading import load, reading
from repcut.files.text.source import Source
from repcut.problem.errors import InputError, show
from repcut.problem.weights import MAX_DIGITS
from repcut.runtime.output import PathLike

Place = tuple[str | int, ...]
"""The keys and indices that lead to a value."""

_TOKEN = re.compile(r'("(?:[^"\\]|\\.)*+")(\s*:)?|[][{},]|[^][{},\s"]+')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def read_json(path: PathLike) -> Any:
    """A JSON file's value, or standard input's for "-". A number with a point or exponent is a Decimal."""
    return parse(load(path))


def parse(source: Source) -> Any:
    containers = source.text.count("[") + source.text.count("{")
    source.within(None, containers, limits.MAX_EDGES + limits.MAX_NODES + MAX_DEPTH, "lists and objects")
    source.within(None, source.text.count(",") + containers, limits.MAX_VALUES, "values")
    try:
        with reading(source):
            value = json.loads(source.text, parse_float=Decimal, object_pairs_hook=_unrepeated)
        if _is_shallow(source.text):
            return value
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, f"not valid JSON at column {error.colno}: {error.msg}") from None
    except (RecursionError, ValueError, ArithmeticError):
        pass
    raise source.error(*_fault(source))


def line_of(source: Source, *place: str | int) -> int | None:
    """The line where a value starts. Slow: for error messages."""
    for here, token in _values(source.text):
        if tuple(step.lower() if isinstance(step, str) else step for step in here) == place:
            return source.line_at(token.start())
    return None


def _unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(result := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return result


def _is_shallow(text: str) -> bool:
    """Strip valid JSON to its brackets, and peel off one level at a time."""
    data = re.sub(rb"\\.", b"", text.encode(errors="replace"))
    data = data.translate(bytes.maketrans(b"{}", b"[]"), _NOT_STRUCTURE)
    brackets = b"".join(data.replace(b'""', b"").split(b'"')[::2])
    for _ in range(MAX_DEPTH):
        brackets = brackets.replace(b"[]", b"")
    return not brackets


def _values(text: str) -> Iterator[tuple[Place, re.Match[str]]]:
    """The place and first token of every value."""
    place: list[str | int] = []
    for token in _TOKEN.finditer(text):
        if token[2]:
            place[-1] = json.loads(token[1])
        elif token[0] in ("]", "}"):
            place.pop()
        elif token[0] == ",":
            place[-1] = place[-1] + 1 if isinstance(place[-1], int) else ""
        else:
            yield tuple(place), token
            if token[0] in ("[", "{"):
                place.append(0)


def _fault(source: Source) -> tuple[int | None, str]:
    """The line and cause of a failure that the parser reports without a position."""
    seen: set[Place] = set()
    for place, token in _values(source.text):
        if place in seen:
            return source.line_at(token.start()), f"the key {show(place[-1])} appears twice"
        if len(place) >= MAX_DEPTH and token[0] in ("[", "{"):
            return source.line_at(token.start()), TOO_DEEP
        if not token[1] and (len(token[0]) > MAX_DIGITS or re.search(r"[eE][+-]?\d{9}", token[0])):
            return source.line_at(token.start()), f"a number's digits or exponent go beyond {MAX_DIGITS}"
        if place and isinstance(place[-1], str):
            seen.add(place)
    return None, "not valid JSON"
