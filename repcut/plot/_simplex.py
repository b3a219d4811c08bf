"""An LP solution with three labels, as points in a triangle."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike

from repcut.plot._layout import Points
from repcut.plot._style import CUT, FAINT, INK, literal, set_colour, short, tint
from repcut.problem.errors import InputError
from repcut.problem.instance import Instance, numbered
from repcut.problem.text import number

_CORNERS = np.array([[0.5, np.sqrt(3) / 2], [0, 0], [1, 0]])
_PIXELS = 500


def checked_points(instance: Instance, points: ArrayLike) -> Points:
    n = numbered(instance).n
    try:
        array = np.asarray(points, float)
    except (TypeError, ValueError):
        raise InputError("the points must be an array of numbers") from None
    if array.shape != (n, 3):
        raise InputError(
            f"the triangle needs three labels for each of {n} nodes, not the shape {array.shape}"
        )
    if not ((array > -1e-6).all() and np.allclose(array.sum(axis=1), 1, atol=1e-5)):
        raise InputError("each point's coordinates must be at least 0 and sum to 1")
    return array.clip(0)


def draw_points(
    ax: Axes, instance: Instance, points: Points, rounding: Callable[[Any, Any], ArrayLike] | None, seed: int
) -> None:
    form, places = numbered(instance), (points @ _CORNERS).round(6)
    outline = Polygon(_CORNERS, fill=False, edgecolor=FAINT, linewidth=0.5)
    ax.add_patch(outline)
    labels = np.zeros(form.n, int)
    if rounding is not None:
        labels = _draw_regions(ax, outline, points, rounding, seed)
        edges = zip(form.tails, form.heads, form.weights, strict=True)
        weight = sum(w for u, v, w in edges if labels[u] != labels[v])
        ax.set_title(f"this draw cuts {short(number(weight))}", fontsize=11, color=INK, **literal())

    spots, first, spot, counts = np.unique(
        places, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    pairs = {(spot[u], spot[v]) for u, v in zip(form.tails, form.heads, strict=True) if spot[u] != spot[v]}
    for cut in False, True:
        lines = [spots[[a, b]] for a, b in sorted(pairs) if (labels[first[a]] != labels[first[b]]) == cut]
        colour, style = (CUT, "dashed") if cut else (FAINT, "solid")
        ax.add_collection(LineCollection(lines, colors=colour, linestyles=style, lw=1.6, zorder=2))
    colours = [set_colour(labels[v]) for v in first] if rounding else INK
    ax.scatter(spots[:, 0], spots[:, 1], s=45 * (1 + np.log(counts)), c=colours, edgecolors="white", zorder=3)
    for place, v, count in zip(spots, first, counts, strict=True) if len(spots) <= 20 else ():
        text = short(instance.nodes[v]) + (f" and {count - 1:,} more" if count > 1 else "")
        away = place - _CORNERS.mean(axis=0)
        offset = 15 * away / np.hypot(*away) if np.hypot(*away) > 0.01 else (0, 12)
        centred: dict[str, Any] = {"ha": "center", "va": "center", "size": 9} | literal()
        ax.annotate(text, place, (offset[0], offset[1]), textcoords="offset points", **centred)
    ax.set(xlim=(-0.12, 1.12), ylim=(-0.09, 0.96), aspect="equal")
    ax.set_axis_off()


def _draw_regions(
    ax: Axes, outline: Polygon, points: Points, rounding: Callable[[Any, Any], ArrayLike], seed: int
) -> Any:
    """Round the points and a fine grid together, so one draw serves both. Returns the points' labels."""
    height = _CORNERS[0, 1]
    x, y = np.meshgrid(*[(np.arange(_PIXELS) + 0.5) / _PIXELS] * 2)
    grid = np.column_stack([y.ravel(), (1 - x - y / 2).ravel(), (x - y / 2).ravel()]).clip(0)
    every = np.vstack([points, grid / grid.sum(axis=1, keepdims=True)])
    labels = np.asarray(rounding(every, np.random.default_rng(seed)))
    if labels.shape != (len(every),) or not np.isin(labels, (0, 1, 2)).all():
        raise InputError("the rounding must give each point a label 0, 1 or 2")
    labels = labels.astype(int)
    image = np.array([tint(i) for i in range(3)])[labels[len(points) :].reshape(_PIXELS, _PIXELS)]
    ax.imshow(image, origin="lower", extent=(0, 1, 0, height), zorder=0).set_clip_path(outline)
    return labels[: len(points)]
