"""Why a model's energy reaches a bound, in the model's own numbers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from repcut.runtime.jit import Array

from .model import Part


class Lemma(NamedTuple):
    """The energy of a part is at least `bound`."""

    part: Part
    bound: int
    proof: Proof


class Sum(NamedTuple):
    """Flows, and lemmas on parts whose edges carry none. Label `labels[j]` has `amounts[j]` on `edges[j]`."""

    labels: Array
    edges: Array
    amounts: Array
    lemmas: Sequence[Lemma]

    @classmethod
    def of(cls, flows: Array, lemmas: Sequence[Lemma] = ()) -> Sum:
        """Only the differences between the labels' flows count, so the last is taken off all of them. That
        leaves nothing of a flow far from its label, nor of the labels that were dropped for the last."""
        flows = flows - flows[-1]
        for lemma in lemmas:
            flows[:, lemma.part.edges] = 0
        labels, edges = np.nonzero(flows)
        return cls(labels, edges, flows[labels, edges], lemmas)


class Branch(NamedTuple):
    node: int
    label: int
    taken: Proof
    refused: Proof


Proof = Sum | Branch | None
"""None when no proof is being kept."""
