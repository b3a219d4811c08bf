"""Solvers for Multicut."""

from itertools import permutations

from .network import SEARCHED, Network, answer
from .registry import right, wrong


@right
class Multicut:
    problem = "multicut"

    def __call__(self, data):
        network, pairs = Network(data["nodes"], data["edges"]), data["pairs"]
        if any(s == t for s, t in pairs):
            return answer(data, None)
        self.reduce(network, pairs)
        name = {node: v for v, nodes in network.members.items() for node in nodes}
        labels = self.label(network, [[name[s], name[t]] for s, t in pairs])
        return answer(data, labels and network.expanded(labels))

    def reduce(self, network, pairs):
        pass

    def label(self, network, pairs):
        if len(network.around) > SEARCHED:
            return network.by_repcut("steiner-multicut", pairs)

        def splits_all(labels):
            return all(labels[s] is None or labels[s] != labels[t] for s, t in pairs)

        found = network.cheapest_partition(splits_all, self.most_parts(pairs))
        return found or {v: v for v in network.around}

    def most_parts(self, pairs):
        return len(pairs) + 1


def one_pair_at_a_time(network, pairs):
    left = network.restricted(network.around)
    for s, t in pairs:
        _, side = left.min_cut([s], {t})
        for u, v, _ in left.edges():
            if (u in side) != (v in side):
                left.remove(u, v)
    return left.components(dict.fromkeys(left.around))


@wrong
class PairsInTurn(Multicut):
    def label(self, network, pairs):
        return one_pair_at_a_time(network, pairs)


@wrong
class PairsInTheBestOrder(Multicut):
    def label(self, network, pairs):
        orders = [[*start, *pairs[4:]] for start in permutations(pairs[:4])]
        return min((one_pair_at_a_time(network, order) for order in orders), key=network.weight)


@wrong
class TwoSidesWhenTheyCan(Multicut):
    """Right for two pairs, by Hu's theorem."""

    def label(self, network, pairs):
        def splits_all(labels):
            return all(labels[s] is None or labels[s] != labels[t] for s, t in pairs)

        small = len(network.around) <= SEARCHED
        return (small and network.cheapest_partition(splits_all, 2)) or super().label(network, pairs)


@wrong
class MulticutContractsHeavyEdgesOfTerminals(Multicut):
    def reduce(self, network, pairs):
        for v in list(network.around):
            if len(network.around[v]) > 1:
                u = network.heaviest_neighbour(v)
                merged = {*network.members[u], *network.members[v]}
                if 2 * network.around[v][u] > network.degree(v) and not any(set(p) <= merged for p in pairs):
                    network.contract(v, u)


@wrong
class OnePartnerForEachSource(Multicut):
    def label(self, network, pairs):
        return super().label(network, [list(pair) for pair in dict(pairs).items()])
