"""A node of this search: who may still be in the part of each representative."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from repcut.graph.demands import Demands
from repcut.runtime.jit import Array

from ..state import State


@dataclass(frozen=True)
class Options:
    """The partitions where part i, for each set i, holds that set's representative. Label q is the rest.

    Attributes:
        allowed: a table, label by node, of who may take which of the q + 1 labels.
    """

    sets: list[Array]
    allowed: Array

    @classmethod
    def of(cls, demands: Demands, n: int) -> Options:
        allowed = np.ones((len(demands.groups) + 1, n), bool)
        if demands.variant == "single-to-all":
            for i, members in enumerate(demands.groups):
                allowed[:i, members] = allowed[i + 1 : -1, members] = False
        return cls([np.sort(members) for members in demands.groups], allowed)

    def join(self, v: int, part: int) -> Options:
        allowed = self.allowed.copy()
        allowed[:, v] = False
        allowed[part, v] = True
        return Options(self.sets, allowed)

    def bar(self, v: int, part: int) -> Options:
        allowed = self.allowed.copy()
        allowed[part, v] = False
        return Options(self.sets, allowed)

    @cached_property
    def placed(self) -> Array:
        """A mask of the nodes that have joined a part."""
        return np.asarray(~self.allowed[-1])

    @cached_property
    def candidates(self) -> list[Array]:
        """For each set, the members that may yet represent it: just one, once one has joined its part."""
        found = []
        for may, members in zip(self.allowed, self.sets, strict=False):
            members = members[may[members]]
            joined = members[self.placed[members]]
            found.append(joined[:1] if len(joined) else members)
        return found

    @property
    def all_chosen(self) -> bool:
        return all(len(members) == 1 and self.placed[members[0]] for members in self.candidates)

    def merged(self, image: Array, origin: Array) -> Options:
        """The same once each node v has become `image[v]`, where all but those in `origin` were free."""
        return Options([image[members] for members in self.sets], self.allowed[:, origin])

    def as_state(self) -> State:
        """The same partitions, once all representatives are chosen."""
        members = [np.flatnonzero(may & self.placed) for may in self.allowed[:-1]]
        barred = [np.flatnonzero(~may & ~self.placed) for may in self.allowed[:-1]]
        return State(*(tuple(nodes.astype(np.int32) for nodes in lists) for lists in (members, barred)))
