"""Solvers for weighted Hitting Set."""

from fractions import Fraction
from itertools import permutations

import repcut

from .network import number
from .programs import minimise
from .registry import right, wrong


@right
class HittingSet:
    problem = "hitting-set"

    def __call__(self, data):
        weights = {e: number(w) for e, w in zip(data["elements"], data["weights"], strict=True)}
        sets, forced = [list(members) for members in data["sets"]], []
        while smaller := self.reduce(sets, weights, forced):
            sets = smaller[0]
        return {"elements": forced + self.choose(sets, weights)}

    def reduce(self, sets, weights, forced):
        """The sets after one reduction, in a tuple, or None when no rule applies."""
        for members in sets:
            if (element := self.forces(members, sets, weights)) is not None:
                forced.append(element)
                return ([other for other in sets if element not in other],)
        hits = {e: {i for i, members in enumerate(sets) if e in members} for e in weights}
        for better, worse in permutations([e for e in weights if hits[e]], 2):
            if self.dominates(better, worse, hits, weights):
                return ([[e for e in members if e != worse] for members in sets],)
        for i, j in permutations(range(len(sets)), 2):
            if self.implies(set(sets[i]), set(sets[j]), weights):
                return (sets[:j] + sets[j + 1 :],)
        return None

    def forces(self, members, sets, weights):
        return members[0] if len(members) == 1 else None

    def dominates(self, better, worse, hits, weights):
        return hits[worse] <= hits[better] and weights[better] <= weights[worse]

    def implies(self, kept, dropped, weights):
        return kept <= dropped

    def choose(self, sets, weights):
        if len(sets) > 25:
            return [element for _, element in repcut.solve(repcut.hitting_set(sets, weights)).cut]
        best = greedy(sets, weights)

        def branch(left, chosen):
            nonlocal best
            if total(chosen, weights) + self.bound(left, weights) >= total(best, weights):
                return
            if not left:
                best = chosen
                return
            for element in min(left, key=len):
                branch([members for members in left if element not in members], [*chosen, element])

        branch(sets, [])
        return best

    def bound(self, sets, weights):
        """Disjoint sets each need their cheapest element."""
        used, bound = set(), 0
        for members in sets:
            if used.isdisjoint(members):
                used.update(members)
                bound += min(weights[e] for e in members)
        return bound


def total(elements, weights):
    return sum(weights[e] for e in elements)


def minimal(chosen, sets, weights):
    for element in sorted(chosen, key=weights.get, reverse=True):
        rest = [e for e in chosen if e != element]
        if all(set(members) & set(rest) for members in sets):
            chosen = rest
    return chosen


def greedy(sets, weights):
    chosen, left = [], sets
    while left:
        counts = {e: count for e in weights if (count := sum(e in members for members in left))}
        chosen.append(min(counts, key=lambda e: Fraction(weights[e], counts[e])))
        left = [members for members in left if chosen[-1] not in members]
    return minimal(chosen, sets, weights)


@wrong
class DominanceIgnoresWeights(HittingSet):
    def dominates(self, better, worse, hits, weights):
        return hits[worse] < hits[better]


@wrong
class DominanceByWeightPerSet(HittingSet):
    def dominates(self, better, worse, hits, weights):
        cheaper = weights[better] * len(hits[worse]) <= weights[worse] * len(hits[better])
        return hits[worse] <= hits[better] and cheaper


@wrong
class DropsTheSubset(HittingSet):
    def implies(self, kept, dropped, weights):
        return dropped <= kept


@wrong
class ForcesTheCheaperAndBusierOfTwo(HittingSet):
    def forces(self, members, sets, weights):
        if len(members) == 2:
            cheap, dear = sorted(members, key=weights.get)
            if sum(cheap in other for other in sets) > sum(dear in other for other in sets):
                return cheap
        return super().forces(members, sets, weights)


@wrong
class PackingMarksOnlyTheCheapest(HittingSet):
    def bound(self, sets, weights):
        used = []
        for members in sets:
            if set(used).isdisjoint(members):
                used.append(min(members, key=weights.get))
        return total(used, weights)


@wrong
class GreedyAfterReductions(HittingSet):
    def choose(self, sets, weights):
        return greedy(sets, weights)


@wrong
class RoundsTheCoveringLp(HittingSet):
    def choose(self, sets, weights):
        column = {e: i for i, e in enumerate(weights)}
        point = minimise(list(weights.values()), [({column[e]: 1 for e in members}, 1) for members in sets])
        rounded = minimal([e for e in weights if point[column[e]] > 1e-6], sets, weights)
        return min(rounded, greedy(sets, weights), key=lambda chosen: total(chosen, weights))
