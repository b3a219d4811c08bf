"""A second batch of solvers, written once the generator was built and not used to design it."""

import random
from fractions import Fraction
from functools import partial
from itertools import combinations, permutations

from .covers import HittingSet, greedy, minimal, total
from .k_cuts import KCut, global_min_cut, split_greedily
from .multicuts import Multicut
from .multiway import MultiwayCut, free_nodes, improved_by_moves, isolating_cuts, isolating_heuristic, pulls
from .multiway_input import Stores, wrapped
from .multiway_rules import ExtraPartner, ExtraRule, ties
from .network import SEARCHED, Network, answer
from .programs import simplex_points
from .registry import right, wrong, wrong_beyond_default
from .variants import FixedToSingle, SingleToAll, SingleToSingle, SomeToAll, SomeToSingle, SomeToSome

held_out = partial(wrong, batch=2)
held_out_beyond_default = partial(wrong_beyond_default, batch=2)


@held_out
class HeavyEdgesAllAtOnce(MultiwayCut):
    """Each test is safe alone, but a node with two edges of half its degree follows both."""

    def reduce(self, network, terminals):
        for v in free_nodes(network, terminals):
            heavy = [u for u, w in network.around[v].items() if 2 * w >= network.degree(v) > 0]
            if len(heavy) == 2 and heavy[1] not in terminals:
                network.contract(v, heavy[0])
                network.contract(heavy[1], heavy[0])
                return True
        return super().reduce(network, terminals)


@held_out
class DegreeWithoutTheLightestEdge(ExtraPartner):
    def rule(self, network, terminals, v):
        weights = sorted(network.around[v].values())
        return (
            network.heaviest_neighbour(v)
            if len(weights) > 3 and 2 * weights[-1] >= sum(weights[1:])
            else None
        )


@held_out
class DominantTerminalAgainstTheLeastRival(ExtraPartner):
    def rule(self, network, terminals, v):
        t, first, others, free = ties(network, terminals, v)
        return t if first >= others[-1] + free else None


@held_out
class DominantTerminalOffByOne(ExtraPartner):
    def rule(self, network, terminals, v):
        t, first, others, free = ties(network, terminals, v)
        return t if first + 1 >= others[0] + free else None


@held_out
class MutuallyHeaviestNeighbours(ExtraPartner):
    def rule(self, network, terminals, v):
        u = network.heaviest_neighbour(v)
        is_large = 5 * network.around[v][u] >= 2 * max(network.degree(u), network.degree(v))
        return u if is_large and network.heaviest_neighbour(u) == v else None


@held_out
class NextToOneTerminalOnly(ExtraPartner):
    def rule(self, network, terminals, v):
        t, _, others, _ = ties(network, terminals, v)
        return t if not any(others) and network.heaviest_neighbour(v) == t else None


@held_out
class ConnectivityAboveTheHeaviestIsolatingCut(ExtraRule):
    def rule(self, network, terminals):
        heaviest = max(value for value, _ in isolating_cuts(network, terminals).values())
        for u, v in combinations(free_nodes(network, terminals)[:SEARCHED], 2):
            if network.min_cut([u], {v})[0] > heaviest:
                network.contract(u, v)
                return True
        return False


@right
class IsolatingCutForgetsTheLastTerminal(ExtraRule):
    """Safe: a side that leaves the last terminal out anyway is an isolating cut's."""

    def rule(self, network, terminals):
        for t in terminals[:-1] if len(terminals) > 3 else ():
            _, side = network.min_cut([t], set(terminals[:-1]) - {t})
            if len(side) > 1 and terminals[-1] not in side:
                network.contract(side[1], t)
                return True
        return False


@held_out
class SubtractsTheLeastTieOfThoseItHas(ExtraRule):
    """Taking the same weight off a node's edges to all terminals is safe. This asks for all but one."""

    def rule(self, network, terminals):
        for v in free_nodes(network, terminals):
            near = [t for t in terminals if t in network.around[v]]
            if len(near) >= max(3, len(terminals) - 1):
                least = min(network.around[v][t] for t in near)
                for t in near:
                    network.join(v, t, -least)
                    if not network.around[v][t]:
                        network.remove(v, t)
                return True
        return False


@held_out
class StarBecomesTriangleOfMinima(MultiwayCut):
    """A free node of three edges is replaced by edges between its neighbours, and placed afterwards."""

    def label(self, network, terminals):
        v = next((v for v in free_nodes(network, terminals) if len(network.around[v]) == 3), None)
        if v is None:
            return super().label(network, terminals)
        rest = network.restricted([u for u in network.around if u != v])
        for (a, first), (b, second) in combinations(network.around[v].items(), 2):
            rest.join(a, b, Fraction(min(first, second), 2))
        labels = super().label(rest, terminals)
        pull = pulls(network, labels, v)
        return labels | {v: max(pull, key=pull.get)}


@held_out
class BoundTakesTheHeaviestEdgeForTheHeaviestLabel(MultiwayCut):
    def bound(self, network, labels, unplaced):
        each = [[w for u, w in network.around[v].items() if u in labels] for v in unplaced]
        return sum(sum(weights) - max(weights, default=0) for weights in each)


@held_out
class BoundRoundsEachHalfUp(MultiwayCut):
    def label(self, network, terminals):
        start = improved_by_moves(network, terminals, isolating_heuristic(network, terminals))
        bound = sum((value + 1) // 2 for value, _ in isolating_cuts(network, terminals).values())
        return start if network.weight(start) <= bound else super().label(network, terminals)


@held_out
class NeverTriesTheWorstLabel(MultiwayCut):
    def choices(self, network, terminals, v, pull):
        return super().choices(network, terminals, v, pull)[: max(2, len(terminals) - 1)]


@held_out
class StopsWithinAThousandth(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return 1000 * bound >= 999 * best_weight


@held_out
class BeamOfEight(MultiwayCut):
    def label(self, network, terminals):
        def so_far(labels):
            return sum(w for u, v, w in edges if u in labels and v in labels and labels[u] != labels[v])

        edges, beam = network.edges(), [{t: t for t in terminals}]
        for v in free_nodes(network, terminals):
            beam = sorted((labels | {v: t} for labels in beam for t in terminals), key=so_far)[:8]
        return improved_by_moves(network, terminals, beam[0])


@held_out
class TerminalsPeeledInTheBestOrder(MultiwayCut):
    def label(self, network, terminals):
        def peeled(order):
            labels = dict.fromkeys(network.around, order[-1])
            left = network
            for i, t in enumerate(order[:-1]):
                side = left.min_cut([t], set(order[i + 1 :]))[1]
                labels |= dict.fromkeys(side, t)
                left = left.restricted([v for v in left.around if v not in side])
            return improved_by_moves(network, terminals, labels)

        return min(
            (peeled([*start, *terminals[4:]]) for start in permutations(terminals[:4])), key=network.weight
        )


@held_out
class BestOfTwentyThresholdRoundings(MultiwayCut):
    def label(self, network, terminals):
        points, rng = simplex_points(network, terminals), random.Random(0)

        def rounded():
            order, threshold = rng.sample(terminals, len(terminals)), rng.uniform(0.01, 0.99)
            return {v: next((t for t in order if points[v][t] > threshold), order[-1]) for v in points}

        return min((rounded() for _ in range(20)), key=network.weight)


@held_out
class SearchesOnlyTheSupportOfTheRelaxation(MultiwayCut):
    def label(self, network, terminals):
        network.points = simplex_points(network, terminals)
        return super().label(network, terminals)

    def choices(self, network, terminals, v, pull):
        return [t for t in terminals if network.points[v][t] > 1e-6]


@held_out
class WeightsOfOneByte(Stores):
    def stored(self, weight):
        return min(weight, 255)


@held_out_beyond_default
class CutWeightOf32Bits(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return bound >= (wrapped(best_weight, 32) if best_weight < 2**32 else best_weight)


@held_out_beyond_default
class ComparesAsDoubles(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return float(bound) >= float(best_weight)


@held_out_beyond_default
class ReversedParallelEdgeIsLost(MultiwayCut):
    def read(self, data):
        first = {}
        edges = [e for e in data["edges"] if first.setdefault(frozenset(e[:2]), e[0]) == e[0]]
        return Network(data["nodes"], edges)


@held_out_beyond_default
class NamesThatLookLikeNumbers(MultiwayCut):
    def write(self, data, labels):
        cut = answer(data, labels)["cut"]
        return {"cut": [[int(v) if str(v).isdigit() else v for v in pair] for pair in cut]}


@held_out
class KCutTakesAMinimumCutFirst(KCut):
    def label(self, network, k):
        side = global_min_cut(network)[1]
        halves = [network.restricted(side), network.restricted([v for v in network.around if v not in side])]
        options = []
        for here in range(1, k):
            if here <= len(halves[0].around) and k - here <= len(halves[1].around):
                first, second = KCut.label(self, halves[0], here), KCut.label(self, halves[1], k - here)
                options.append(first | {v: -1 - label for v, label in second.items()})
        return min(options, key=network.weight)


@held_out
class KCutSplitsOffEachNodeFirst(KCut):
    def label(self, network, k):
        nodes = list(network.around)
        starts = [[nodes], *([[v], [u for u in nodes if u != v]] for v in nodes[:SEARCHED])]
        return min((split_greedily(network, start, k) for start in starts), key=network.weight)


@held_out
class KCutNeverCutsTheHeaviestEdge(KCut):
    def reduce(self, network, k):
        if len(network.around) > k + 2 and network.edges():
            network.contract(*max(network.edges(), key=lambda edge: edge[2])[:2])


@held_out
class MulticutWithThreeParts(Multicut):
    def most_parts(self, pairs):
        return 3 if len(pairs) > 3 else 2 + (len({v for pair in pairs for v in pair}) < 4)


@right
class MulticutPrunesLeavesThatAreTerminals(Multicut):
    """Safe: the leaf and its neighbour make a part that costs no more than the leaf alone."""

    def reduce(self, network, pairs):
        for v in list(network.around):
            if len(network.around[v]) == 1:
                ((u, weight),) = network.around[v].items()
                merged = {*network.members[u], *network.members[v]}
                if 2 * weight >= network.degree(u) and not any(set(pair) <= merged for pair in pairs):
                    network.contract(v, u)


@held_out
class DominanceOffByOne(HittingSet):
    def dominates(self, better, worse, hits, weights):
        return hits[worse] < hits[better] and weights[better] <= weights[worse] + 1


@held_out
class DominanceByCount(HittingSet):
    def dominates(self, better, worse, hits, weights):
        shares = hits[worse] & hits[better] and len(hits[worse] - hits[better]) <= 1
        return shares and len(hits[better]) > len(hits[worse]) and weights[better] <= weights[worse]


@held_out
class GreedyFromEachFirstElement(HittingSet):
    def choose(self, sets, weights):
        if not sets:
            return []
        options = [[e, *greedy([s for s in sets if e not in s], weights)] for e in min(sets, key=len)]
        return min((minimal(o, sets, weights) for o in options), key=lambda chosen: total(chosen, weights))


@held_out
class CoverBoundRoundsSharesUp(HittingSet):
    def bound(self, sets, weights):
        counts = {e: sum(e in members for members in sets) for e in weights}
        return sum(min(-(-weights[e] // counts[e]) for e in members) for members in sets)


@held_out
class SingleToAllAgainstEachSetApart(SingleToAll):
    def holds(self, met):
        return all(a - b for a, b in permutations(met, 2))


@held_out
class SomeToSingleSolvedAsSingleToSingle(SomeToSingle):
    def __call__(self, data):
        stronger = SingleToSingle()(data)
        return stronger if "cut" in stronger else super().__call__(data)


@held_out
class SomeToSomeWithThreeLabels(SomeToSome):
    def most_parts(self, q):
        return 3


@held_out
class SomeToAllWithOneSpareLabel(SomeToAll):
    def most_parts(self, q):
        return q + 1


@held_out
class RepresentativesMatchedGreedily(SingleToSingle):
    def holds(self, met):
        if any(isinstance(label, tuple) for own in met for label in own):
            return super().holds(met)
        taken = set()
        for own in sorted(met, key=len):
            taken |= set(sorted(own - taken)[:1])
        return len(taken) == len(met)


@held_out
class FixedToSingleTakesTheCheapestSetFirst(FixedToSingle):
    def sets(self, data):
        network, fixed, chosen = Network(data["nodes"], data["edges"]), data["fixed"], []
        if any(members == [fixed] for members in data["sets"]):
            return data["sets"]
        for members in sorted(data["sets"], key=len):
            candidates = [v for v in members if v != fixed]
            chosen.append(min(candidates, key=lambda v: network.min_cut([*{*chosen, v}], {fixed})[0]))
        return [[v] for v in chosen]
