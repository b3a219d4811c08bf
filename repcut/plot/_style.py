"""Colours and text that all pictures share."""

from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.colors import to_rgb

from repcut.problem.text import printable

INK, FAINT, CUT = "#22262b", "#8a929c", "#d7191c"

_SETS = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#7b4fa3",
    "#8c564b",
    "#b5bd22",
    "#17505e",
    "#f781bf",
]
_NEUTRALS = ["#e9e9e9", "#d6d6d6", "#e2dfea", "#dfdfdf"]
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Noto Sans", "Arial Unicode MS", "Microsoft YaHei", "Segoe UI Symbol")

Colour = tuple[float, float, float]


def set_colour(i: int) -> Colour:
    return to_rgb(_SETS[i % len(_SETS)])


def tint(i: int) -> Colour:
    """A pale form of a set's colour."""
    red, green, blue = (0.76 + 0.24 * channel for channel in set_colour(i))
    return red, green, blue


def neutral(i: int) -> Colour:
    return to_rgb(_NEUTRALS[i % len(_NEUTRALS)])


def short(value: object) -> str:
    text = printable(value)
    return text if len(text) <= 24 else text[:23] + "…"


def literal() -> dict[str, Any]:
    """Text options under which a name is never read as mathematics or TeX."""
    return {
        "parse_math": False,
        "usetex": False,
        "family": [*rcParams["font.family"], *_installed_fallbacks()],
    }


@cache
def _installed_fallbacks() -> list[str]:
    installed = font_manager.get_font_names()
    return [name for name in _FALLBACK_FONTS if name in installed]
