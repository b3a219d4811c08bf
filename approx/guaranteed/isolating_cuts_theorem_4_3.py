"""`isolating-cuts`: All-to-All within 2 - 2/q (Section 1.1), and Single-to-All within 2 (Theorem 4.3).

The boundary of each part of an optimal cut is an isolating cut, and an edge lies on two boundaries at most.
"""

from __future__ import annotations

import numpy as np

from repcut.graph.flow import min_cut
from repcut.graph.graph import Graph
from repcut.runtime.jit import Array
from repcut.runtime.run import Run

from ..common.allowance import Work
from ..common.guarantee import two_less_two_over
from ..common.label_lists import Lists, isolating_cuts, isolation_bound


def isolate_labels(run: Run, graph: Graph) -> None:
    """Cut out every label but one: the dearest, or in Lifted Cut the one that any node may take.

    The smallest sides of the cuts are disjoint, by posimodularity.
    """
    lists = Lists.of(run.form)
    labels, values = np.full(graph.n, -1, np.int32), []
    for label, cut in enumerate(isolating_cuts(graph, lists, "smallest", Work(run.check))):
        labels[cut.side] = label
        values.append(cut.value)
    spared = lists.k - 1 if lists.lifted else values.index(max(values))
    labels[labels < 0] = spared
    run.offer(labels, graph.weight(labels))
    run.prove(isolation_bound(values))
    run.guarantee = 2 if lists.lifted else two_less_two_over(lists.k)


def isolate_representatives(run: Run, graph: Graph) -> None:
    """Cut out of each set the member that is cheapest to part from all the other sets."""
    sets = [np.array(members) for members in run.form.sets]
    memberships = np.bincount(np.concatenate(sets), minlength=graph.n)
    labels, values = np.full(graph.n, len(sets), np.int32), []
    for label, members in enumerate(sets):
        own = members[memberships[members] == 1]
        others = memberships > 0
        others[own] = False
        value, side = _cheapest_member(run, graph, own, others)
        labels[side] = label
        values.append(value)
        run.prove(isolation_bound(values))
    run.offer(labels, graph.weight(labels))
    run.guarantee = 2


def _cheapest_member(run: Run, graph: Graph, own: Array, others: Array) -> tuple[int, Array]:
    """The least cut between one of `own` and `others`, and its smallest side.

    That side lies within the smallest side for all of `own`, so the rest of the graph is merged first.
    """
    region = min_cut(graph, own, others, side="smallest", check=run.check).side
    image = np.where(region, np.cumsum(region), 0)
    inside = graph.contracted(image, int(region.sum()) + 1)

    def cost(member: int) -> int:
        run.check()
        return min_cut(inside, [member], [0], check=run.check).value

    cheapest = min(image[own].tolist(), key=cost)
    cut = min_cut(inside, [cheapest], [0], side="smallest", check=run.check)
    return cut.value, cut.side[image]
