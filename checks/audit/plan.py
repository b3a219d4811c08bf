"""Which instances an audit tries, in which order, and for how long."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, count, cycle
from random import Random
from typing import Any

from repcut.problem.arguments import require_whole
from repcut.problem.errors import InputError, show, suggest
from repcut.problem.instance import Instance, collection

from ..generating.cases import Case, solved
from ..generating.disguises import WIDTHS, magnified, named, renumbered, untidy, widened
from ..generating.edits import edited
from ..generating.frames import WITH_TERMINALS, frame
from ..generating.growing import grown
from ..generating.hard import hard_draft
from ..generating.partitions import TABLED
from ..generating.posed import PROBLEMS, Posed, posed, variant_of
from ..generating.small import EXTREME_WEIGHTS, SMALL_WEIGHTS, stream

PROVING_SECONDS = 2
"""How long `exact` may try one generated instance. One that it does not prove is never used."""

_PLAIN_EVERY = 7
"""One in so many instances is random and not made hard. The odd cases are among those."""
_PLAIN_FIRST = 16
"""So many of them come first, as every fourth is a member of the hard families."""


@dataclass(frozen=True)
class Depth:
    examples: int
    seconds: float
    max_nodes: int
    max_sets: int


DEFAULT = Depth(examples=1500, seconds=40, max_nodes=8, max_sets=4)
THOROUGH = Depth(examples=4000, seconds=240, max_nodes=300, max_sets=12)


@dataclass(frozen=True)
class Plan:
    """The cases, their number, and the time after which no more are started.

    Attributes:
        prompt_up_to: on more nodes than this, an answer that comes too late is missing and not wrong.
    """

    cases: Iterable[Case]
    examples: int
    seconds: float = float("inf")
    prompt_up_to: float = float("inf")


def given(problem: str, instances: Iterable[Instance | Mapping[str, Any]]) -> Plan:
    _require_problem(problem)
    listed = [posed(problem, instance) for instance in collection(instances, "instances")]
    if not listed:
        raise InputError("there are no instances to try")
    return Plan((_proved(instance) for instance in listed), len(listed))


def generated(
    problem: str,
    *,
    examples: int | None = None,
    max_nodes: int | None = None,
    max_sets: int | None = None,
    max_total_weight: int | None = None,
    extreme_weights: bool = False,
    thorough: bool = False,
    seed: int = 0,
) -> Plan:
    _require_problem(problem)
    depth = THOROUGH if thorough else DEFAULT
    max_nodes = depth.max_nodes if max_nodes is None else max_nodes
    max_sets = depth.max_sets if max_sets is None else max_sets
    require_whole(max_nodes, "max_nodes", 2)
    require_whole(max_sets, "max_sets", 2 if problem in ("multiway-cut", "k-cut") else 1)
    require_whole(seed, "the seed", 0)
    source = _Source(problem, seed, max_nodes, max_sets, extreme_weights)
    cases = source.thorough() if thorough else source.default()
    if max_total_weight is not None:
        require_whole(max_total_weight, "max_total_weight", 100)
        cases = (case for case in cases if sum(w for _, _, w in case.instance.edges) <= max_total_weight)
    if examples is not None:
        require_whole(examples, "examples", 1)
    return Plan(
        cases,
        examples or depth.examples,
        float("inf") if examples else depth.seconds,
        DEFAULT.max_nodes if thorough else float("inf"),
    )


def _require_problem(problem: str) -> None:
    if problem not in PROBLEMS:
        hint = suggest(problem, PROBLEMS) or f"; the variants are {', '.join(PROBLEMS)}"
        raise InputError(f"unknown variant {show(problem)}{hint}")


def _proved(instance: Posed) -> Case:
    case = solved(instance)
    if case is None:
        raise InputError(f"exact ended without proving the optimum of {instance!r}, so it cannot judge")
    return case


@dataclass(frozen=True)
class _Source:
    """Seeded cases without end."""

    problem: str
    seed: int
    max_nodes: int
    max_sets: int
    extreme_weights: bool

    def default(self) -> Iterator[Case]:
        """Tidy instances on 0..n-1."""
        rng = Random(f"default {self.problem} {self.seed}")
        plain = self._plain(rng)
        for turn in count():
            if turn < _PLAIN_FIRST or turn % (2 if self.extreme_weights else _PLAIN_EVERY) == 0:
                yield next(plain)
            elif self.max_nodes > TABLED and turn % 3 == 0:
                yield renumbered(rng, self._large(rng, rng.randint(TABLED, self.max_nodes)))
            elif self.extreme_weights and turn % 4 == 1:
                yield renumbered(rng, self._wide(rng, rng.choice((30, 53, 63))))
            else:
                yield renumbered(rng, hard_draft(rng, self.problem, self.max_nodes, self.max_sets).case())

    def thorough(self) -> Iterator[Case]:
        """Every second case is the default audit's next, and any stretch of the others holds every kind."""
        rng = Random(f"thorough {self.problem} {self.seed}")
        small = min(self.max_nodes, DEFAULT.max_nodes), min(self.max_sets, DEFAULT.max_sets)
        default = _Source(self.problem, self.seed, *small, self.extreme_weights).default()
        for case in self._beyond(rng):
            yield next(default)
            case = renumbered(rng, case)
            case = named(rng, case) if rng.random() < 0.3 else case
            yield untidy(rng, case) if rng.random() < 0.3 else case

    def _beyond(self, rng: Random) -> Iterator[Case]:
        widths = cycle(WIDTHS)
        for turn in count():
            yield from (self._wide(rng, next(widths)) for _ in range(7))
            for max_sets in (4, 4, 5, 6, 8, self.max_sets):
                yield hard_draft(rng, self.problem, self.max_nodes, min(max_sets, self.max_sets)).case()
            if self.max_nodes > TABLED:
                reach = min(self.max_nodes, 16 + 12 * turn)  # a fault should first show on few nodes
                for most in (12, 16, 24, 40):
                    yield self._large(rng, rng.randint(TABLED + 1, min(most, reach)))
                medium = self._large(rng, rng.randint(TABLED + 1, min(40, reach)))
                yield magnified(rng, medium, rng.choice(WIDTHS))
                if turn % 2:
                    yield self._large(rng, rng.choice((reach, rng.randint(TABLED + 1, reach))))

    def _wide(self, rng: Random, bits: int) -> Case:
        draft = hard_draft(rng, self.problem, self.max_nodes, min(self.max_sets, 4), margin=0)
        return widened(rng, draft, bits)

    def _large(self, rng: Random, n: int) -> Case:
        """Up to 24 nodes, often a random instance that `exact` proves; else one grown from small ones."""
        other = Random(rng.getrandbits(64))  # so that later cases do not depend on what is proved in time
        if n <= 24 and other.random() < 0.4:
            most = (
                self.max_sets if self.problem not in (*WITH_TERMINALS, "k-cut") else min(self.max_sets, n - 4)
            )
            unweighted = frame(other, self.problem, n, other.randint(min(3, most), most))
            scale = other.choice((3, 10, 100))
            edges = [(u, v, other.randint(scale // 2, scale)) for u, v, _ in unweighted.edges]
            if case := solved(edited(unweighted, edges=edges), PROVING_SECONDS):
                return case
        return grown(other, self.problem, n, self.max_sets)

    def _plain(self, rng: Random) -> Iterator[Case]:
        """Random instances, among them tiny, disconnected and infeasible ones, and the hard families."""
        weights = EXTREME_WEIGHTS if self.extreme_weights else SMALL_WEIGHTS
        for instance in stream(variant_of(self.problem), self.seed, self.max_nodes, self.max_sets, weights):
            restated = self._restated(rng, instance)
            if not restated.is_degenerate and (case := solved(restated, PROVING_SECONDS)):
                yield case

    def _restated(self, rng: Random, instance: Instance) -> Posed:
        """An instance of a classic problem on the graph of its variant's instance."""
        nodes, edges, sets = instance.nodes, instance.edges, instance.sets
        match self.problem:
            case "multiway-cut":
                return Posed(self.problem, edges, [members[:1] for members in sets], nodes=nodes)
            case "k-cut":
                return Posed(self.problem, edges, [nodes] * len(sets), nodes=nodes)
            case "multicut":
                pairs = [rng.choice([*combinations(members, 2)] or [members]) for members in sets]
                return Posed(self.problem, edges, pairs, nodes=nodes)
            case "hitting-set":
                centre = min(len(nodes), self.max_nodes - 1)
                weights = [w for _, _, w in edges] or [1]
                star = [(centre, v, weights[v % len(weights)]) for v in range(centre)]
                family = [[nodes.index(v) % centre for v in members] for members in sets]
                return Posed(self.problem, star, family, nodes=range(centre + 1), fixed=centre)
        return posed(self.problem, instance)
