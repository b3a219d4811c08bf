"""Evenly spread cases for the claims.

Hypothesis favours small cases and near copies of earlier ones. That suits a search steered by a ratio, but
a claim with nothing to steer by finds more, and sooner, from cases that a seeded generator draws.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Any, Generic, TypeVar

from repcut.problem.instance import VARIANTS, Instance
from repcut.problem.weights import Weight

from ...generating.small import SMALL_WEIGHTS, hard_instances, perturbed, small_instance

T_co = TypeVar("T_co", covariant=True)


@dataclass(frozen=True)
class Cases(Generic[T_co]):
    """Ways to build a case, which are equally likely."""

    builders: tuple[Callable[[Random], T_co], ...]

    def __or__(self, other: Cases[T_co]) -> Cases[T_co]:
        return Cases(self.builders + other.builders)

    def draw(self, rng: Random) -> T_co:
        return rng.choice(self.builders)(rng)


def independent(*builders: Callable[[Random], T_co]) -> Cases[T_co]:
    return Cases(builders)


def varied(
    variant: str | None = None,
    *,
    max_nodes: int = 8,
    weights: Sequence[Weight] = SMALL_WEIGHTS,
    hard: float = 0,
    **shape: Any,
) -> Cases[Instance]:
    """What `strategies.instances` draws from, with the share `hard` from `strategies.gap_instances`."""

    def build(rng: Random) -> Instance:
        chosen = variant or rng.choice(VARIANTS)
        if rng.random() < hard:
            return perturbed(rng.randint, rng.choice(hard_instances(chosen, max_nodes)), max_nodes)
        return small_instance(rng.randint, partial(rng.choice, weights), chosen, max_nodes=max_nodes, **shape)

    return independent(build)
