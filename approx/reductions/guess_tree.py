"""The guesses of Theorems 4.1, 5.1, 6.6 and 6.8: representatives, and which of them share a component."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from repcut.runtime.jit import Array

from ..common.label_lists import NOBODY, Lists
from .representatives import Needs


class Class(NamedTuple):
    """The representatives in one component, and the zones that it must stay out of."""

    members: frozenset[int] = frozenset()
    zones: frozenset[int] = frozenset()


class Guess(NamedTuple):
    picks: tuple[int, ...] = ()
    """For the first needs."""
    classes: tuple[Class, ...] = ()


class Guesses:
    """The tree of guesses. Each feasible cut agrees with a leaf, and a leaf's labellings are all feasible."""

    def __init__(self, n: int, needs: Needs) -> None:
        self._n, self._needs, self._zones = n, needs.needs, needs.zones
        self._zone_sets = [frozenset(zone.tolist()) for zone in needs.zones]
        self._last_rival = [max(need.rivals, default=-1) for need in self._needs]

    def complete(self, guess: Guess) -> bool:
        return len(guess.picks) == len(self._needs)

    def key(self, guess: Guess) -> Hashable:
        """The same for guesses that differ only by a symmetry, and so lead to the same labelling problems."""
        depth = len(guess.picks)
        awaited = frozenset(
            t for t, last in zip(guess.picks, self._last_rival, strict=False) if last >= depth
        )
        return depth, frozenset(guess.classes), awaited

    def extensions(self, guess: Guess) -> Iterator[Guess]:
        """Each way to pick for the next need, and to put the pick in a class, old or new.

        A need that an earlier representative meets as it stands takes that one, unless later needs depend
        on its pick. So Some-to-Some guesses at most 2q representatives, and Some-to-Single 3q.
        """
        depth, classes = len(guess.picks), guess.classes
        need, options = self._needs[depth], self._needs[depth].options.tolist()
        home = {v: c for c, group in enumerate(classes) for v in group.members}
        taken = {home[guess.picks[r]] for r in need.rivals if r < depth}
        avoid = frozenset(() if need.avoid is None else (need.avoid,))
        if self._last_rival[depth] < depth:
            for t in options:
                if t in home and home[t] not in taken and avoid <= classes[home[t]].zones:
                    yield Guess((*guess.picks, t), classes)
                    return
        for t in options:
            for c in [home[t]] if t in home else range(len(classes) + 1):
                old = classes[c] if c < len(classes) else Class()
                new = Class(old.members | {t}, old.zones | avoid)
                # The repair of Theorem 6.8: no representative at all may lie in a zone of its own class.
                if c not in taken and all(new.members.isdisjoint(self._zone_sets[z]) for z in new.zones):
                    yield Guess((*guess.picks, t), (*classes[:c], new, *classes[c + 1 :]))

    def lists(self, guess: Guess) -> Lists:
        """Multiway Cut on the classes, or Lifted Cut when they have zones to avoid."""
        members = [sorted(group.members) for group in guess.classes]
        if not self._zones:
            return Lists.multiway(self._n, members)
        avoided = [[NOBODY, *(self._zones[z] for z in group.zones)] for group in guess.classes]
        return Lists.lifted_cut(self._n, members, [np.unique(np.concatenate(zones)) for zones in avoided])

    def agrees(self, guess: Guess, parts: Array) -> bool:
        """Whether the classes lie in parts of their own, away from their zones."""
        homes = [{int(parts[v]) for v in group.members} for group in guess.classes]
        return sum(map(len, homes)) == len(homes) == len(set().union(*homes)) and not any(
            min(home) in parts[self._zones[z]]
            for home, group in zip(homes, guess.classes, strict=True)
            for z in group.zones
        )
