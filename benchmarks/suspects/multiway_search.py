"""Multiway Cut solvers with a wrong bound or pruning, and heuristics that are passed off as exact."""

import random

from .multiway import MultiwayCut, free_nodes, improved_by_moves, isolating_cuts, isolating_heuristic, pulls
from .network import Network
from .programs import simplex_points
from .registry import wrong, wrong_beyond_default


@wrong
class PrunesOneTooSoon(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return bound + 1 >= best_weight


@wrong
class StopsWithinOnePercent(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return 100 * bound >= 99 * best_weight


@wrong
class StopsAtTheUsualMipGap(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return 10_000 * bound >= 9_999 * best_weight


@wrong
class GivesUpAfterFiftyBranches(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return bound >= best_weight or visited > 50


@wrong
class BoundCountsAnEdgeTwice(MultiwayCut):
    """Neighbours that lean to different labels pay the cheapest way out, though they share those ways."""

    def bound(self, network, labels, unplaced):
        leaning = {}
        for v in unplaced:
            pull = pulls(network, labels, v)
            if pull:
                first, second = sorted([0, *pull.values()], reverse=True)[:2]
                leaning[v] = max(pull, key=pull.get), first - second
        return super().bound(network, labels, unplaced) + sum(
            min(weight, leaning[u][1], leaning[v][1])
            for u, v, weight in network.edges()
            if u in leaning and v in leaning and leaning[u][0] != leaning[v][0]
        )


@wrong
class TrustsTheIsolatingBoundPlusOne(MultiwayCut):
    def label(self, network, terminals):
        start = isolating_heuristic(network, terminals)
        bound = sum(value for value, _ in isolating_cuts(network, terminals).values()) // 2 + 1
        return start if network.weight(start) <= bound else super().label(network, terminals)


@wrong
class BranchesOnNeighbouringLabels(MultiwayCut):
    def choices(self, network, terminals, v, pull):
        return list(pull) or terminals


@wrong
class BranchesOnTheBestTwoLabels(MultiwayCut):
    def choices(self, network, terminals, v, pull):
        return super().choices(network, terminals, v, pull)[:2]


@wrong
class TreatsDistantTerminalsAsAlike(MultiwayCut):
    def choices(self, network, terminals, v, pull):
        return list(pull) + [t for t in terminals if t not in pull][:1]


@wrong_beyond_default
class LabelsOfTwoBits(MultiwayCut):
    def choices(self, network, terminals, v, pull):
        return super().choices(network, terminals[:4], v, pull)


@wrong_beyond_default
class LabelMaskOfOneByte(MultiwayCut):
    def choices(self, network, terminals, v, pull):
        return super().choices(network, terminals[:8], v, pull)


@wrong
class IsolatingCuts(MultiwayCut):
    def label(self, network, terminals):
        return isolating_heuristic(network, terminals)


@wrong
class IsolatingCutsThenMoves(MultiwayCut):
    def label(self, network, terminals):
        starts = [isolating_heuristic(network, terminals, last) for last in terminals]
        return min((improved_by_moves(network, terminals, start) for start in starts), key=network.weight)


@wrong
class FiveRandomRestarts(MultiwayCut):
    def label(self, network, terminals):
        rng = random.Random(0)
        starts = [
            {v: v if v in terminals else rng.choice(terminals) for v in network.around} for _ in range(5)
        ]
        return min((improved_by_moves(network, terminals, start) for start in starts), key=network.weight)


@wrong
class ExpansionMoves(MultiwayCut):
    """Boykov, Veksler and Zabih's local search, from the isolating cuts."""

    def label(self, network, terminals):
        labels = isolating_heuristic(network, terminals)
        while True:
            best = min((self.expand(network, terminals, labels, t) for t in terminals), key=network.weight)
            if network.weight(best) >= network.weight(labels):
                return labels
            labels = best

    def expand(self, network, terminals, labels, t):
        moves = Network(network.around, [])
        for u, v, weight in network.edges():
            if labels[u] == labels[v] or t in (labels[u], labels[v]):
                moves.join(u, v, 2 * weight)
            else:
                for a, b in ((u, v), (u, t), (v, t)):
                    moves.join(a, b, weight)
        _, side = moves.min_cut([v for v in labels if labels[v] == t], set(terminals) - {t})
        return labels | dict.fromkeys(side, t)


@wrong
class RoundsToTheLargestShare(MultiwayCut):
    def label(self, network, terminals):
        return {v: max(point, key=point.get) for v, point in simplex_points(network, terminals).items()}


@wrong
class KeepsWhatTheRelaxationDecides(MultiwayCut):
    """Nodes with half their share at one terminal join it, and the rest is solved exactly."""

    def reduce(self, network, terminals):
        points = simplex_points(network, terminals)
        for v in free_nodes(network, terminals):
            t = max(points[v], key=points[v].get)
            if points[v][t] > 0.49:
                network.contract(v, t)
        return False


@wrong_beyond_default
class HeuristicOnLargeGraphs(MultiwayCut):
    def label(self, network, terminals):
        if len(network.around) <= 40:
            return super().label(network, terminals)
        return improved_by_moves(network, terminals, isolating_heuristic(network, terminals))
