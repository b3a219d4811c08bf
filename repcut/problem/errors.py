"""The one exception that bad input raises, and the wording its messages share."""

import difflib
import numbers
import sys
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import islice


class InputError(ValueError):
    """The input, or the method asked for, cannot be used. The message is one line and names the cause."""


def warn(message: str) -> None:
    """A `UserWarning` that points at the line of the user's code that called repcut."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith("repcut."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def show(value: object) -> str:
    """A value as it appears in a message: quoted, on one line, and short."""
    try:
        text = str(value) if isinstance(value, Decimal | Fraction) else repr(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return "a very long number"
    text = " ".join(text.splitlines())
    return text if len(text) <= 60 else text[:57] + "..."


def is_whole(value: object) -> bool:
    """Whether a value is an integer, Python's or numpy's, and not a bool."""
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def is_real(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def suggest(wrong: object, known: Iterable[object], cutoff: float = 0.6) -> str:
    """'; did you mean X?' for the known value closest to a wrong one, or nothing."""

    def spelling(value: object) -> str:
        return (value[:60] if isinstance(value, str) else show(value)).strip().casefold()

    target = spelling(wrong)
    by_spelling = {spelling(value): value for value in known}
    if target not in by_spelling:
        close = difflib.get_close_matches(target, islice(by_spelling, 20_000), n=1, cutoff=cutoff)
        if not close:
            return ""
        target = close[0]
    return f"; did you mean {show(by_spelling[target])}?"
