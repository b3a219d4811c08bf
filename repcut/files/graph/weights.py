"""Which column holds the weights, and what its numbers mean."""

import re
from fractions import Fraction
from itertools import islice
from typing import Any

from repcut.files.graph.listing import Listing, find
from repcut.files.options import Options
from repcut.problem.errors import InputError, show
from repcut.problem.weights import Weight, exact, simplest

_NUMERAL = re.compile(r"[+\-−]?([$€£]?[.,]?\d[\d.,/'’\s]*(e[+-]?\d+)?[%€]?|nan|inf|infinity)", re.I)
_SYNONYMS = {"w", "wt", "weights", "value", "capacity", "cap", "cost", "length", "distance", "strength"}
_NEVER = {
    "",
    "id",
    "key",
    "index",
    "row",
    "no",
    "nr",
    "label",
    "name",
    "year",
    "date",
    "timestamp",
    "unnamed",
}

_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:[{1}]\d*)?"
_WITH_POINT = re.compile(_GROUPED.format(r",'’\s", "."))
_WITH_COMMA = re.compile(_GROUPED.format(r".'’\s", ","))
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_ONLY_COMMA = re.compile(r"[+-]?\d*,\d+(?:[eE][+-]?\d+)?")


def is_numeral(value: object) -> bool:
    """Whether a value is meant as a number, be it a valid weight or not."""
    return not isinstance(value, bool | list | dict) and _NUMERAL.fullmatch(str(value)) is not None


def weigh(listing: Listing, options: Options) -> list[Weight]:
    """Each edge's weight. One that the file leaves out is 1."""
    weights: list[Weight] = [1] * len(listing.tails)
    if options.weight is None or (name := _column(listing, options.weight)) is None:
        return weights
    column = listing.columns[name]
    comma = options.decimal == "comma" if options.decimal else _has_decimal_commas(listing, column)
    known: dict[str, Weight] = {}
    for i, value in column.items():
        try:
            if type(value) is not str:
                weights[i] = exact(value)
            elif (weight := known.get(value)) is None:
                weights[i] = _number(value, comma)
                if len(known) < 10_000:
                    known[value] = weights[i]
            else:
                weights[i] = weight
        except InputError as error:
            hint = "--weight chooses another column, --unweighted none"
            raise listing.source.error(listing.line(i), f"{error} ({hint})") from None
    if missing := len(weights) - len(column):
        line = listing.line(next(i for i in range(len(weights)) if i not in column))
        listing.source.note(f"an edge without a weight weighs 1: {missing} in all, the first on line {line}")
    return weights


def _column(listing: Listing, wanted: str) -> str | None:
    source, names = listing.source, list(listing.columns)
    if wanted != "weight":
        return find(source, wanted, names, "column or edge attribute")
    words = {name: re.findall(r"[^\W\d_]+", name.lower()) or [""] for name in names}
    numeric = [name for name in names if any(map(is_numeral, islice(listing.columns[name].values(), 100)))]
    candidates = (
        [name for name in names if name.lower() == "weight"]
        or [name for name in numeric if "weight" in words[name]]
        or [name for name in numeric if _SYNONYMS.intersection(words[name])]
        or [name for name in numeric if words[name][-1] not in _NEVER]
    )
    if len(candidates) > 1:
        listed = " or ".join(map(show, candidates[:6]))
        raise source.error(None, f"the weights could be {listed}; choose with --weight, or pass --unweighted")
    if not candidates:
        if numeric:
            source.note(f"every edge weighs 1; --weight can choose a column such as {show(numeric[0])}")
        return None
    if candidates[0].lower() != "weight":
        source.note(f"weights taken from {show(candidates[0])}; --weight chooses another, --unweighted none")
    return candidates[0]


def _has_decimal_commas(listing: Listing, column: dict[int, Any]) -> bool:
    """One number that can be read only one way settles it for all. Failing that, semicolons do."""
    semicolons = listing.delimiter == ";"
    if not semicolons and not any(type(value) is str and "," in value for value in column.values()):
        return False
    first: dict[str, int] = {}
    for i, value in column.items():
        if type(value) is not str or value.isdigit() or ("comma" in first and "." not in value):
            continue
        if _EITHER.fullmatch(value):
            first.setdefault(value[-4], i)
        elif _ONLY_COMMA.fullmatch(value) or (_WITH_COMMA.fullmatch(value) and re.search("[.,]", value)):
            first.setdefault("comma", i)
        elif "." in value or (_WITH_POINT.fullmatch(value) and "," in value):
            first.setdefault("point", i)

    def ask(i: int, fault: str) -> InputError:
        message = f"weight {show(column[i])} {fault}; pass --decimal point or --decimal comma"
        return listing.source.error(listing.line(i), message)

    if "comma" in first and "point" in first:
        raise ask(max(first["comma"], first["point"]), "has another decimal mark than an earlier one")
    if "," in first and not first.keys() & {"comma", "point"} and (not semicolons or "." in first):
        raise ask(first[","], "can be read in two ways")
    comma = "comma" in first or ("," in first and "point" not in first)
    doubtful = first.keys() & ({"."} if comma else {","})
    for mark in doubtful if first.keys() & {"comma", "point"} else first:
        reading = f"{show(column[first[mark]])} was read as {float(_number(column[first[mark]], comma)):g}"
        listing.source.note(f"weight {reading}; --decimal says otherwise")
    return comma


def _number(text: str, comma: bool) -> Weight:
    whole, _, part = text.partition("," if comma else ".")
    if (digits := whole + part).isascii() and digits.isdigit() and len(digits) < 100:
        return simplest(Fraction(int(digits), 10 ** len(part))) if part else int(digits)
    if (_WITH_COMMA if comma else _WITH_POINT).fullmatch(text):
        return exact(re.sub(r"[.,'’\s]", "", whole) + "." + part)
    if comma and "." in text:
        raise InputError(f"weight {show(text)} is not a number with a decimal comma")
    return exact(text.replace(",", ".") if comma and _ONLY_COMMA.fullmatch(text) else text)
