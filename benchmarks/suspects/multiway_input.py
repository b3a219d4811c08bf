"""Multiway Cut solvers whose algorithm is right, but not their numbers or their reading of the input."""

import struct
from fractions import Fraction

from .multiway import MultiwayCut
from .network import Network, answer, number
from .registry import wrong, wrong_beyond_default


def wrapped(value, bits):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


class Stores(MultiwayCut):
    def read(self, data):
        return Network(data["nodes"], [(u, v, self.stored(number(w))) for u, v, w in data["edges"]])


@wrong_beyond_default
class WeightsOf16Bits(Stores):
    def stored(self, weight):
        return weight % 2**16


@wrong_beyond_default
class WeightsOf32Bits(Stores):
    def stored(self, weight):
        return weight % 2**32


@wrong_beyond_default
class WeightsOf64Bits(Stores):
    def stored(self, weight):
        return min(weight, 2**63 - 1)  # as strtoll does


@wrong_beyond_default
class WeightsAsSingles(Stores):
    def stored(self, weight):
        return Fraction(struct.unpack("f", struct.pack("f", weight))[0])


@wrong_beyond_default
class WeightsAsDoubles(Stores):
    def stored(self, weight):
        return Fraction(float(weight))


@wrong_beyond_default
class InfinityIsABillion(MultiwayCut):
    def prunes(self, bound, best_weight, visited):
        return bound >= min(best_weight, 10**9)


class SumsWrap(MultiwayCut):
    """Each weight is read whole, but a node's degree is summed in too few bits."""

    def partner(self, network, terminals, v):
        u = network.heaviest_neighbour(v)
        fits = network.around[v][u] < 2 ** (self.bits - 1)
        degree = wrapped(network.degree(v), self.bits) if fits else network.degree(v)
        return u if 2 * network.around[v][u] >= degree else None


@wrong_beyond_default
class SumsOf16Bits(SumsWrap):
    bits = 16


@wrong_beyond_default
class SumsOf32Bits(SumsWrap):
    bits = 32


@wrong_beyond_default
class SumsOf64Bits(SumsWrap):
    bits = 64


@wrong_beyond_default
class LastParallelEdgeWins(MultiwayCut):
    def read(self, data):
        return Network(data["nodes"], {frozenset(edge[:2]): edge for edge in data["edges"]}.values())


@wrong_beyond_default
class DropsRepeatedLines(MultiwayCut):
    def read(self, data):
        return Network(data["nodes"], dict.fromkeys(map(tuple, data["edges"])))


@wrong_beyond_default
class LoopCountsAsHeavyEdge(MultiwayCut):
    """The test for a heavy edge sees the loop, and the contraction then takes the best real neighbour."""

    def read(self, data):
        network = super().read(data)
        network.loops = {u: number(w) for u, v, w in data["edges"] if u == v}
        return network

    def partner(self, network, terminals, v):
        if network.loops.get(v, 0) >= network.degree(v):
            return network.heaviest_neighbour(v)
        return super().partner(network, terminals, v)


@wrong
class ZeroMeansNoEdge(MultiwayCut):
    def write(self, data, labels):
        return answer({"edges": [edge for edge in data["edges"] if edge[2]]}, labels)


@wrong
class ZeroMeansUnweighted(Stores):
    def stored(self, weight):
        return weight or 1


@wrong
class NodesComeFromTheEdges(MultiwayCut):
    def read(self, data):
        return Network([v for edge in data["edges"] for v in edge[:2]], data["edges"])


@wrong_beyond_default
class NamesAreIndices(MultiwayCut):
    def read(self, data):
        return Network(range(len(data["nodes"])), data["edges"])


@wrong_beyond_default
class NamesLoseTheirCase(MultiwayCut):
    def read(self, data):
        network, first = super().read(data), {}
        for v in data["nodes"]:
            twin = first.setdefault(str(v).lower(), v)
            if twin != v:
                network.contract(v, twin)
        return network


@wrong
class ReadsOnlyAscendingPairs(MultiwayCut):
    def read(self, data):
        place = {v: i for i, v in enumerate(data["nodes"])}
        return Network(data["nodes"], [(u, v, w) for u, v, w in data["edges"] if place[u] < place[v]])


@wrong
class TerminalsComeFirst(MultiwayCut):
    def terminals(self, data):
        return data["nodes"][: len(data["terminals"])]


@wrong_beyond_default
class NodeMaskOf64Bits(MultiwayCut):
    def write(self, data, labels):
        nodes = data["nodes"]
        return answer(data, {v: labels[nodes[i % 64]] for i, v in enumerate(nodes)})
