"""Draw the manual's pictures again: python docs/images/draw.py"""

from itertools import combinations, product
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.figure import Figure

import repcut
from repcut import approx, plot
from repcut.checks import worst_case
from repcut.checks.families import calinescu_karloff_rabani

HERE = Path(__file__).parent
DEPOTS = repcut.read_instance(HERE.parents[1] / "examples" / "depots.json")


def variants() -> None:
    graph = DEPOTS.to_networkx()
    instances = [
        repcut.Instance(graph, variant, DEPOTS.sets, fixed="Hub" if variant == "fixed-to-single" else None)
        for variant in repcut.VARIANTS
        if variant != "lifted-cut"
    ]
    plot.save_all(instances, [repcut.solve(instance) for instance in instances], HERE / "variants.png")


def simplex() -> None:
    instance = calinescu_karloff_rabani()
    points = approx.relaxation(instance).points
    roundings = approx.kleinberg_tardos, approx.exponential_clocks, approx.calinescu_karloff_rabani
    figure = Figure((11, 4), layout="constrained")
    for i, rounding in enumerate(roundings, 1):
        ax = plot.draw_simplex(instance, points, rounding=rounding, seed=5, ax=figure.add_subplot(1, 3, i))
        ax.set_title(f"{rounding.__name__}\n{ax.get_title()}", fontsize=11)
    figure.savefig(HERE / "simplex.png", dpi=110)


def potts() -> None:
    """Runs the first example of the page."""
    example: dict[str, Any] = {}
    exec((HERE.parent / "potts.md").read_text().split("```python")[1].split("```")[0], example)
    panels = {
        "the image": example["image"],
        "each pixel's cheapest label": example["costs"].argmin(-1),
        "the least energy, proved": example["result"].labels,
    }
    figure = Figure((9, 2.6), layout="constrained")
    for ax, (title, picture) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        ax.imshow(picture, cmap="gray", vmin=-0.5, vmax=2.5, interpolation="nearest")
        ax.set_title(title, fontsize=11)
        ax.set_axis_off()
    figure.savefig(HERE / "potts.png", dpi=100)


def triangle(side: int) -> tuple[nx.Graph, list]:
    triples = [triple for triple in product(range(side + 1), repeat=3) if sum(triple) == side]
    grid = nx.Graph((p, q) for p, q in combinations(triples, 2) if np.abs(np.subtract(p, q)).sum() == 2)
    return grid, [[triple] for triple in triples if side in triple]


def gaps() -> None:
    found = {side: worst_case(*triangle(side), tries=0, time_limit=None) for side in range(2, 13)}
    figure = Figure((10, 4.2), layout="constrained")
    left, right = figure.subplots(1, 2)
    corners = np.array([[0.5, 3**0.5 / 2], [0, 0], [1, 0]])
    for u, v, weight in found[6].instance.edges:
        ends = np.array([u, v]) @ corners
        left.plot(*ends.T, color="#0072b2" if weight else "#d6d6d6", linewidth=1.3 * weight or 0.8)
        if weight:
            box = {"color": "white", "pad": 0.1, "boxstyle": "circle"}
            left.text(*ends.mean(axis=0), weight, ha="center", va="center", size=8, bbox=box)
    left.scatter(*(6 * corners).T, s=110, color="#22262b", zorder=3)
    left.set(aspect="equal", title=f"side 6: optimum {found[6].optimum}, LP value {found[6].lp_value}")
    left.set_axis_off()
    right.plot(list(found), [float(each.ratio) for each in found.values()], "o-", label="found by worst_case")
    thirds = np.arange(1, 5)
    right.plot(3 * thirds, 12 * thirds / (11 * thirds + 1), "s--", label="Karger et al.'s weights")
    right.set(xlabel="side of the triangle", ylabel="integrality gap")
    right.spines[["top", "right"]].set_visible(False)
    right.legend(frameon=False, loc="lower right")
    figure.savefig(HERE / "gaps.png", dpi=110)


if __name__ == "__main__":
    plot.save(DEPOTS, repcut.solve(DEPOTS), HERE / "depots.png")
    variants()
    simplex()
    potts()
    gaps()
