"""Local search that changes representatives: drop a few, let their parts dissolve, and choose again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.random import Generator

from repcut.graph.expansion import expansion_move
from repcut.graph.flow import Side, push
from repcut.graph.graph import Graph
from repcut.graph.paths import Hops
from repcut.runtime.jit import Array

from ..common.allowance import CALL, Work, flow_cost
from ..reductions.representatives import Needs

_NONE = -1
_TRIED = 5  # options of each kind that a need prices before it pays
_LANDMARKS = 16
_RESTART = 40  # moves without progress before the walk begins anew


class Walk:
    """A partition, with a pick for each need that shows it feasible, and the moves that keep it so.

    A need is named by its place in `needs`. `labels` holds each node's part, and `picks` each need's node.
    """

    def __init__(self, graph: Graph, needs: Needs, rng: Generator, work: Work) -> None:
        self.graph, self.rng, self.work = graph, rng, work
        self.needs, self.zones = needs
        self.labels = graph.components()
        self.picks = np.full(len(self.needs), _NONE)
        self._rivals = [np.array(need.rivals, np.intp) for need in self.needs]
        self._rival_counts = np.array([len(need.rivals) for need in self.needs])
        owners = np.repeat(np.arange(len(self.needs)), self._rival_counts)
        pairs = np.array([owners, np.concatenate(self._rivals)])
        self._pairs = pairs[:, pairs[0] < pairs[1]]  # a column for each two rivals
        avoids = np.array([_NONE if need.avoid is None else need.avoid for need in self.needs])
        self._avoiders = [np.flatnonzero(avoids == zone) for zone in range(len(self.zones))]
        self._endless = 2 * graph.total + 1  # more than any flow
        self._prices: dict[int, tuple[Array, Array]] = {}
        self._candidates = np.unique(np.concatenate([*(need.options for need in self.needs), *self.zones]))
        self._landmarks = rng.permutation(self._candidates)[:_LANDMARKS]
        self._distances: dict[int, Array] = {}
        self._marked = np.zeros(graph.n + len(self.needs), bool)

    def adopt(self, labels: Array, picks: dict[int, int]) -> None:
        """Start from a feasible partition, given the picks that cannot be found one at a time."""
        self.labels = self.graph.components(labels)
        self.picks[list(picks)] = list(picks.values())
        price = self.graph.degrees.copy()  # few and light picks leave the most parts free to dissolve
        for need in np.flatnonzero(self.picks == _NONE).tolist():
            free = self._free(need, self._enemies(need))
            self.picks[need] = free[price[free].argmin()]
            price[self.picks[need]] = 0
        self._settle([int(np.bincount(self.labels).argmax())], again=False)  # it swallows the idle parts
        self._settle(self._around(np.ones(self.graph.n, bool)))
        self.labels = self.graph.components(self.labels)

    def visits(self) -> Iterator[Array]:
        """The partition after each move, without end. A worse one is sometimes kept, to get past it."""
        weight = least = self.graph.weight(self.labels)
        stale = 0
        while True:
            kept = self.labels.copy(), self.picks.copy()
            anew = stale >= _RESTART
            halve = self.rng.random() < 0.3
            everything = anew or (halve and self.rng.random() < min(0.7, 20 / len(self.needs)))
            if not self._rebuild(None if everything else self._victims(), halve=halve):
                self.labels, self.picks = kept
                stale = stale % _RESTART + 1
                yield self.labels
                continue
            yield self.labels
            found = self.graph.weight(self.labels)
            if anew or found < least:
                stale, least = 0, found
            else:
                stale += 1
            if anew or found <= weight + self.rng.exponential(0.1) * least / len(self.needs) ** 0.5:
                weight = found
            else:
                self.labels, self.picks = kept

    def _rebuild(self, dropped: Array | None, *, halve: bool) -> bool:
        """Choose anew for some needs, or for all. False when earlier picks left one without an option."""
        if dropped is None:
            dropped = np.arange(len(self.needs))
            self.labels = self.graph.components()
            self.picks[:] = _NONE
        else:
            emptied = np.isin(self.labels, self.labels[self.picks[dropped]])
            self.picks[dropped] = _NONE
            self._settle(self._around(emptied), again=False)
        dropped = self.rng.permutation(dropped)
        changed = self._halve() if halve else []
        for need in dropped[np.argsort(-self._rival_counts[dropped], kind="stable")].tolist():
            if not (self._pick_free(need) or self._make_room(need) or self._pay(need, changed)):
                return False
        self._settle(changed)
        self.labels = self.graph.components(self.labels)
        return True

    def _victims(self) -> Array:
        """The needs whose picks lie in a few parts, or a few needs; sometimes with their rivals."""
        rng, homes = self.rng, self.labels[self.picks]
        for need in rng.integers(len(self.needs), size=2).tolist():
            self._pick_free(need)
        count = rng.integers(1, 4)
        if rng.random() < 0.8:
            dropped = np.flatnonzero(np.isin(homes, rng.permutation(np.unique(homes))[:count]))
        else:
            dropped = rng.integers(len(self.needs), size=count)
        rivals = np.concatenate([self._rivals[need] for need in dropped.tolist()])
        share = min(rng.choice([0, 0.3, 1]), 20 / (len(rivals) + 1))
        return np.union1d(dropped, rivals[rng.random(len(rivals)) < share])

    def _halve(self) -> list[int]:
        """Cut between the candidates at two ends of the graph, and return the labels beside the new cut.

        One long cut can meet many needs for less than they cost one by one, so paying would never find it.
        """
        graph, rng = self.graph, self.rng
        here, there = (self._hops(v) for v in rng.choice(self._landmarks, 2, replace=False).tolist())
        order = self._candidates[np.argsort(here - there + rng.random(len(here)))]
        first, last = np.sort(rng.integers(1, len(order), size=2))
        self.work.spend(12 * flow_cost(graph))
        excess = graph.zeros()
        excess[order[:first]] = self._endless
        excess[order[last:]] = -self._endless
        side = push(graph, self._uncut(), excess, check=self.work.check)[1]
        self.labels = graph.components(2 * self.labels + side)
        return self._around(side)

    def _hops(self, landmark: int) -> Array:
        """The number of edges from a landmark to each candidate."""
        if landmark not in self._distances:
            self.work.spend(12 * flow_cost(self.graph))
            depth = Hops(self.graph, np.array([landmark])).depth[self._candidates]
            self._distances[landmark] = np.where(depth < 0, self.graph.n, depth)
        return self._distances[landmark]

    def _uncut(self) -> Array:
        """The arcs' capacities, with those already cut free to cut again."""
        graph = self.graph
        whole = self.labels[graph.tails] == self.labels[graph.heads]
        return np.asarray(graph.capacity * whole[graph.edge])

    def _enemies(self, need: int) -> Array:
        """The nodes that a need's pick must be apart from."""
        picks = self.picks[self._rivals[need]]
        picks = picks[picks != _NONE]
        zone = self.needs[need].avoid
        return np.asarray(picks if zone is None else np.concatenate([picks, self.zones[zone]]))

    def _free(self, need: int, enemies: Array) -> Array:
        """The options that are apart from the enemies already."""
        options, blocked = self.needs[need].options, self.labels[enemies]
        self.work.spend(CALL + len(options) + len(blocked))
        self._marked[blocked] = True
        free = options[~self._marked[self.labels[options]]]
        self._marked[blocked] = False
        return np.asarray(free)

    def _pick_free(self, need: int, *, elsewhere: bool = False) -> bool:
        """Pick a free option, in a random one of the parts with any; if asked, not in the present one."""
        enemies = self._enemies(need)
        if elsewhere:
            enemies = np.append(enemies, self.picks[need])
        free = self._free(need, enemies)
        if len(free) > 1:
            parts = np.unique(self.labels[free])
            free = free[self.labels[free] == self._one_of(parts)]
        if len(free):
            self.picks[need] = self._one_of(free)
        return len(free) > 0

    def _one_of(self, values: Array) -> int:
        return int(values[int(self.rng.random() * len(values))])

    def _make_room(self, need: int) -> bool:
        """Move a rival's pick to another part, if that frees an option."""
        for rival in self.rng.permutation(self._rivals[need])[:_TRIED].tolist():
            if (
                self.picks[rival] != _NONE
                and self._pick_free(rival, elsewhere=True)
                and self._pick_free(need)
            ):
                return True
        return False

    def _pay(self, need: int, changed: list[int]) -> bool:
        """Split a part by a minimum cut between a cheap option and its enemies."""
        graph, rng = self.graph, self.rng
        options = self.needs[need].options
        uncut, sinks = self._uncut(), graph.zeros()
        sinks[self._enemies(need)] = -self._endless
        self.work.spend(2 * flow_cost(graph))

        def split(option: int, side: Side) -> tuple[int, Array]:
            self.work.spend(flow_cost(graph))
            excess = sinks.copy()
            excess[option] = self._endless
            return push(graph, uncut.copy(), excess, side=side, check=self.work.check)

        if need not in self._prices:
            self._prices[need] = graph.degrees[options].astype(float), np.zeros(len(options), int)
        prices, times_priced = self._prices[need]
        possible = np.flatnonzero(sinks[options] == 0)
        if len(possible) == 0:
            return False
        tried = possible[self._shortlist(prices[possible], times_priced[possible])]
        if len(tried) > 1:
            prices[tried] = [split(option, "any")[0] for option in options[tried].tolist()]
            times_priced[tried] += 1
        blurred = prices[tried] * rng.uniform(1, 1.3, len(tried))
        pick = self.picks[need] = options[tried[blurred.argmin()]]
        _, side = split(pick, "smallest" if rng.random() < 0.5 else "largest")
        part, new_part = int(self.labels[pick]), int(self.labels.max()) + 1
        self.labels[side & (self.labels == part)] = new_part
        changed += [part, new_part]
        return True

    def _shortlist(self, prices: Array, times_priced: Array) -> Array:
        """The places of the options to price: some that were cheap last time, or were priced least often."""
        rng, places = self.rng, np.arange(len(prices))
        if len(places) > 2 * _TRIED:
            cheap = np.argsort(prices * rng.uniform(1, 1.5, len(prices)))[:_TRIED]
            neglected = np.lexsort((prices, times_priced))[:_TRIED]
            places = np.union1d(cheap, neglected)
        shuffled = rng.permutation(places)
        return shuffled[: rng.choice([1, 2, len(places), len(places), len(places)])]

    def _around(self, nodes: Array) -> list[int]:
        """The labels at either end of a cut edge that touches the nodes of a mask."""
        graph = self.graph
        self.work.spend(flow_cost(graph))
        cut = np.flatnonzero(self.labels[graph.tails] != self.labels[graph.heads])
        ends = np.array([graph.tails[cut], graph.heads[cut]])
        touching = ends[:, nodes[ends].any(axis=0)]
        found: list[int] = self.rng.permutation(np.unique(self.labels[touching])).tolist()
        return found

    def _settle(self, labels: Iterable[int], *, again: bool = True) -> None:
        """Expand some labels; then, if asked, those next to whatever moves, until nothing does."""
        waiting = dict.fromkeys(labels)
        while waiting:
            label = next(iter(waiting))
            self.work.spend(3 * flow_cost(self.graph) + self._pairs.size + len(self.zones) * CALL // 4)
            allowed = self._allowed(label)
            gain, moved = expansion_move(self.graph, self.labels, label, allowed, self.work.check)
            if gain > 0:
                self.labels[moved] = label
                waiting.update(dict.fromkeys(self._around(moved) if again else ()))
            del waiting[label]

    def _allowed(self, label: int) -> Array:
        """Nodes that may all join a label. Of two that must stay apart, at least one is barred."""
        inside, barred = self.labels == label, np.zeros(self.graph.n, bool)
        pairs = self._pairs[:, (self.picks[self._pairs] != _NONE).all(axis=0)]
        one, other = self.picks[pairs]
        barred[one[inside[other]]] = True
        barred[other[inside[one]]] = True
        undecided = np.flatnonzero(~(barred[one] | barred[other]))
        if len(undecided):  # of two rivals, the one that draws the lower lot is barred
            lot, other_lot = self.rng.random(len(self.needs))[pairs[:, undecided]]
            barred[np.where(lot < other_lot, one[undecided], other[undecided])] = True
        bar_zones = self.rng.random() < 0.3
        for zone, avoiders in zip(self.zones, self._avoiders, strict=True):
            picks = self.picks[avoiders]
            picks = picks[picks != _NONE]
            if len(picks):
                keep_out = inside[picks].any() or (bar_zones and not inside[zone].any())
                barred[zone if keep_out else picks] = True
        return ~barred
