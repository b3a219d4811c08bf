"""The guesses of Theorems 4.1, 5.1, 6.6 and 6.8: representatives, and which of them share a component."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from repcut.runtime.jit import Array

from ..common.allowance import CALL, Work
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
        need = self._needs[depth]
        options = need.options.tolist()
        class_of = {v: place for place, group in enumerate(classes) for v in group.members}
        rival_classes = {class_of[guess.picks[rival]] for rival in need.rivals if rival < depth}
        avoid = frozenset(() if need.avoid is None else (need.avoid,))
        if self._last_rival[depth] < depth:
            for pick in options:
                place = class_of.get(pick)
                if place is not None and place not in rival_classes and avoid <= classes[place].zones:
                    yield Guess((*guess.picks, pick), classes)
                    return
        for pick in options:
            places = [class_of[pick]] if pick in class_of else range(len(classes) + 1)
            for place in places:
                old = classes[place] if place < len(classes) else Class()
                new = Class(old.members | {pick}, old.zones | avoid)
                if place not in rival_classes and self._clear_of_its_zones(new):
                    yield Guess((*guess.picks, pick), (*classes[:place], new, *classes[place + 1 :]))

    def _clear_of_its_zones(self, group: Class) -> bool:
        """The repair of Theorem 6.8: no representative at all may lie in a zone of its own class."""
        return all(group.members.isdisjoint(self._zone_sets[zone]) for zone in group.zones)

    def lists(self, guess: Guess) -> Lists:
        """Multiway Cut on the classes, or Lifted Cut when they have zones to avoid."""
        members = [sorted(group.members) for group in guess.classes]
        if not self._zones:
            return Lists.multiway(self._n, members)
        avoided = [[NOBODY, *(self._zones[z] for z in group.zones)] for group in guess.classes]
        return Lists.lifted_cut(self._n, members, [np.unique(np.concatenate(zones)) for zones in avoided])

    def agreeing_with(self, parts: Array, work: Work) -> Guess:
        """A complete guess that a feasible partition agrees with. Its optimum is at most that cut."""
        stack, seen = [Guess()], set()
        while not self.complete(guess := stack.pop()):
            for child in self.extensions(guess):
                work.spend(CALL)
                if self._agrees(child, parts) and (key := self.key(child)) not in seen:
                    seen.add(key)
                    stack.append(child)
        return guess

    def _agrees(self, guess: Guess, parts: Array) -> bool:
        """Whether the classes lie in parts of their own, away from their zones."""
        homes = [{int(parts[v]) for v in group.members} for group in guess.classes]
        if any(len(home) != 1 for home in homes) or len(set().union(*homes)) != len(homes):
            return False
        return not any(
            part in parts[self._zones[zone]]
            for (part,), group in zip(homes, guess.classes, strict=True)
            for zone in group.zones
        )
