"""Draw the manual's pictures again: python docs/images/draw.py"""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import repcut
from repcut import approx, plot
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


if __name__ == "__main__":
    plot.save(DEPOTS, repcut.solve(DEPOTS), HERE / "depots.png")
    variants()
    simplex()
    potts()
