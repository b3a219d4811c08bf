"""Solvers for k-Cut."""

from itertools import combinations

from .network import SEARCHED, Network, answer
from .registry import right, wrong


@right
class KCut:
    problem = "k-cut"

    def __call__(self, data):
        network, k = Network(data["nodes"], data["edges"]), data["k"]
        if k > len(network.around):
            return answer(data, None)
        self.reduce(network, k)
        return answer(data, network.expanded(self.label(network, k)))

    def reduce(self, network, k):
        pass

    def label(self, network, k):
        if len(network.around) > SEARCHED:
            return network.by_repcut("single-to-single", [list(network.around)] * k)

        def can_reach_k_parts(labels):
            values = list(labels.values())
            return len(set(values) - {None}) + values.count(None) >= k

        return network.cheapest_partition(can_reach_k_parts, k)


def global_min_cut(network):
    first, *others = network.around
    return min((network.min_cut([first], {v}) for v in others), key=lambda cut: cut[0])


def split_greedily(network, parts, k):
    while len(parts) < k:
        cuts = [(global_min_cut(network.restricted(part)), part) for part in parts if len(part) > 1]
        (_, side), part = min(cuts, key=lambda item: item[0][0])
        parts = [other for other in parts if other is not part] + [side, [v for v in part if v not in side]]
    return {v: i for i, part in enumerate(parts) for v in part}


@wrong
class GreedySplitting(KCut):
    def label(self, network, k):
        return split_greedily(network, [list(network.around)], k)


@wrong
class SplittingOrLightNodes(KCut):
    """The better of greedy splitting and the best k - 1 nodes to cut off alone."""

    def label(self, network, k):
        light = sorted(network.around, key=network.degree)[:SEARCHED]
        alone = [{v: v if v in some else None for v in network.around} for some in combinations(light, k - 1)]
        return min([split_greedily(network, [list(network.around)], k), *alone], key=network.weight)


@wrong
class SplittingFromEveryPairsCut(KCut):
    def label(self, network, k):
        nodes = list(network.around)
        if k == 1 or len(nodes) > SEARCHED:
            return super().label(network, k)
        sides = {tuple(network.min_cut([u], {v})[1]): None for u, v in combinations(nodes, 2)}
        starts = [[list(side), [v for v in nodes if v not in side]] for side in sides]
        return min((split_greedily(network, start, k) for start in starts), key=network.weight)


@wrong
class KCutContractsHeavyEdges(KCut):
    """Safe for Multiway Cut, but here the node may be a part by itself."""

    def reduce(self, network, k):
        for v in list(network.around):
            if len(network.around) > k and len(network.around[v]) > 1:
                u = network.heaviest_neighbour(v)
                if 2 * network.around[v][u] > network.degree(v):
                    network.contract(v, u)


@wrong
class KCutBoundOfOneNodeTooFew(KCut):
    """An edge above the k - 1 least degrees together is never cut. This takes k - 2."""

    def reduce(self, network, k):
        bound = sum(sorted(map(network.degree, network.around))[: max(1, k - 2)])
        for u, v, weight in network.edges():
            if weight > bound and len(network.around) > k and u in network.around and v in network.around:
                network.contract(u, v)
