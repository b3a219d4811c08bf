"""Multiway Cut solvers with one more reduction, which is wrong in most."""

from itertools import combinations

from .multiway import MultiwayCut, free_nodes, isolating_cuts
from .network import Network
from .registry import right, wrong


class ExtraPartner(MultiwayCut):
    def partner(self, network, terminals, v):
        safe = super().partner(network, terminals, v)
        return self.rule(network, terminals, v) if safe is None else safe


class ExtraRule(MultiwayCut):
    def reduce(self, network, terminals):
        return super().reduce(network, terminals) or self.rule(network, terminals)


def ties(network, terminals, v):
    """The terminal that v is tied to most, that weight, the lesser ties, and the weight to free nodes."""
    ranked = sorted(terminals, key=lambda t: -network.around[v].get(t, 0))
    first, *others = [network.around[v].get(t, 0) for t in ranked]
    return ranked[0], first, others or [0], network.degree(v) - first - sum(others)


@right
class ContractsIsolatingCuts(ExtraRule):
    def rule(self, network, terminals):
        for t, (_, side) in isolating_cuts(network, terminals).items():
            if len(side) > 1:
                network.contract(side[1], t)
                return True
        return False


@right
class DominantTerminal(ExtraPartner):
    def rule(self, network, terminals, v):
        t, first, others, free = ties(network, terminals, v)
        return t if first >= others[0] + free else None


@wrong
class DominantTerminalForgetsFreeNodes(ExtraPartner):
    def rule(self, network, terminals, v):
        t, first, others, _ = ties(network, terminals, v)
        return t if first > sum(others) > 0 else None


@wrong
class DominantTerminalForgetsRunnerUp(ExtraPartner):
    def rule(self, network, terminals, v):
        t, first, _, free = ties(network, terminals, v)
        return t if first > free else None


@wrong
class DominantTerminalHalvesFreeEdges(ExtraPartner):
    def rule(self, network, terminals, v):
        t, first, others, free = ties(network, terminals, v)
        return t if 2 * first >= 2 * others[0] + free else None


@wrong
class HalfDegreeRoundedDown(ExtraPartner):
    def rule(self, network, terminals, v):
        u = network.heaviest_neighbour(v)
        return u if network.around[v][u] >= network.degree(v) // 2 else None


@wrong
class HalfOfTheTerminalsDegree(ExtraPartner):
    def rule(self, network, terminals, v):
        return next((t for t in terminals if 2 * network.around[v].get(t, 0) > network.degree(t)), None)


@wrong
class BeatsTheNextTwoEdges(ExtraPartner):
    def rule(self, network, terminals, v):
        first, *others = sorted(network.around[v].values(), reverse=True)
        return network.heaviest_neighbour(v) if first >= sum(others[:2]) else None


@wrong
class DegreeThreeFollowsHeaviest(ExtraPartner):
    def rule(self, network, terminals, v):
        return network.heaviest_neighbour(v) if len(network.around[v]) == 3 else None


@wrong
class MergesUnweightedTwins(ExtraPartner):
    def rule(self, network, terminals, v):
        others = (u for u in free_nodes(network, terminals) if u != v)
        return next((u for u in others if set(network.around[u]) - {v} == set(network.around[v]) - {u}), None)


@wrong
class TriangleRuleOfMinimumCut(ExtraRule):
    """Padberg and Rinaldi's test, which counts on there being two sides."""

    def rule(self, network, terminals):
        around = network.around
        for u, v in combinations(free_nodes(network, terminals), 2):
            for apex in around[u] if v in around[u] else ():
                if apex in around[v] and all(
                    2 * (around[u][v] + around[end][apex]) >= network.degree(end) for end in (u, v)
                ):
                    network.contract(u, v)
                    return True
        return False


@wrong
class EdgeHeavierThanAnIsolatingCut(ExtraRule):
    def rule(self, network, terminals):
        values = sorted(value for value, _ in isolating_cuts(network, terminals).values())
        for v in free_nodes(network, terminals):
            u = network.heaviest_neighbour(v)
            if network.around[v][u] > values[0]:
                network.contract(v, u)
                return True
        return False


@wrong
class WinsEveryPairwiseCut(ExtraRule):
    def rule(self, network, terminals):
        for t in terminals:
            sides = [network.min_cut([t], {other})[1] for other in terminals if other != t]
            for v in free_nodes(network, terminals):
                if all(v in side for side in sides):
                    network.contract(v, t)
                    return True
        return False


@wrong
class MergesWhatNoIsolatingCutHolds(ExtraRule):
    def rule(self, network, terminals):
        held = {v for _, side in isolating_cuts(network, terminals).values() for v in side}
        for u, v, _ in network.edges():
            if u not in held and v not in held:
                network.contract(u, v)
                return True
        return False


@wrong
class CutsTheWeakestTerminalEdge(ExtraRule):
    """Of three terminals next to a node, the one that is tied least is taken never to get it."""

    def rule(self, network, terminals):
        for v in free_nodes(network, terminals):
            near = [t for t in terminals if t in network.around[v]]
            if len(near) >= 3:
                network.remove(v, min(near, key=network.around[v].get))
                return True
        return False


@right
class StaleDegrees(MultiwayCut):
    """Tests edges against the degrees of the input. That is safe, as these contractions raise no degree."""

    def read(self, data):
        network = super().read(data)
        network.first_degrees = {v: network.degree(v) for v in network.around}
        return network

    def partner(self, network, terminals, v):
        u = network.heaviest_neighbour(v)
        return u if 2 * network.around[v][u] >= network.first_degrees[v] else None


@wrong
class ContractionKeepsTheHeavierEdge(MultiwayCut):
    class Lossy(Network):
        def contract(self, v, into):
            for u in self.around[v].keys() & self.around[into].keys():
                self.remove(u, min(v, into, key=self.around[u].get))
            super().contract(v, into)

    def read(self, data):
        return self.Lossy(data["nodes"], data["edges"])
