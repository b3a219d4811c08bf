"""Evenly spread cases for the claims.

Hypothesis favours small cases and near copies of earlier ones. That suits a search steered by a ratio, but
a claim with nothing to steer by finds more from cases that are independent of each other.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import Any, TypeVar

from hypothesis import strategies as st

from repcut.problem.instance import VARIANTS, Instance
from repcut.problem.weights import Weight

from ...generating.small import SMALL_WEIGHTS, hard_instances, perturbed, small_instance

T = TypeVar("T")


def independent(build: Callable[[Random], T]) -> st.SearchStrategy[T]:
    return st.binary(min_size=8, max_size=8).map(lambda seed: build(Random(seed)))


def varied(
    variant: str | None = None,
    *,
    max_nodes: int = 8,
    weights: Sequence[Weight] = SMALL_WEIGHTS,
    hard: float = 0,
    **shape: Any,
) -> st.SearchStrategy[Instance]:
    """What `strategies.instances` draws from, with the share `hard` from `strategies.gap_instances`."""

    def build(rng: Random) -> Instance:
        chosen = variant or rng.choice(VARIANTS)
        if rng.random() < hard:
            return perturbed(rng.randint, rng.choice(hard_instances(chosen, max_nodes)), max_nodes)
        return small_instance(rng.randint, partial(rng.choice, weights), chosen, max_nodes=max_nodes, **shape)

    return independent(build)
