"""Solvers for the paper's variants, by a search over partitions."""

from itertools import combinations, permutations, product

from .multiway import MultiwayCut
from .network import SEARCHED, Network, answer
from .registry import right, wrong


class Partitions:
    """`holds` sees the labels that each set meets, with a label of its own for each node not yet placed."""

    def __call__(self, data):
        network, sets = Network(data["nodes"], data["edges"]), self.sets(data)
        if len(network.around) > SEARCHED:
            fixed = {"fixed": data["fixed"]} if "fixed" in data else {}
            return answer(data, network.by_repcut(self.problem, sets, **fixed))

        def accepts(labels):
            def label(v):
                return (v,) if labels[v] is None else labels[v]

            met = [set(map(label, members)) for members in sets]
            return self.holds(met, label(data["fixed"])) if "fixed" in data else self.holds(met)

        if not accepts(dict.fromkeys(network.around)):
            return answer(data, None)
        labels = network.cheapest_partition(accepts, self.most_parts(len(sets)))
        return answer(data, labels or {v: v for v in network.around})

    def sets(self, data):
        return data["sets"]

    def most_parts(self, q):
        return SEARCHED


def others(met, i):
    return met[:i] + met[i + 1 :]


@right
class AllToAll(Partitions):
    problem = "all-to-all"

    def holds(self, met):
        return all(a.isdisjoint(b) for a, b in combinations(met, 2))


@right
class SingleToAll(Partitions):
    problem = "single-to-all"

    def holds(self, met):
        return all(own.difference(*others(met, i)) for i, own in enumerate(met))


@right
class SingleToSingle(Partitions):
    problem = "single-to-single"

    def holds(self, met):
        sizes = range(2, len(met) + 1)
        return all(len(set().union(*some)) >= size for size in sizes for some in combinations(met, size))


@right
class FixedToSingle(Partitions):
    problem = "fixed-to-single"

    def holds(self, met, fixed):
        return all(own - {fixed} for own in met)


@right
class SomeToSingle(Partitions):
    problem = "some-to-single"

    def holds(self, met):
        return all(any({label} not in others(met, i) for label in own) for i, own in enumerate(met))


@right
class SomeToSome(Partitions):
    problem = "some-to-some"

    def holds(self, met):
        return all(len(a | b) > 1 for a, b in combinations(met, 2))


@right
class SomeToAll(Partitions):
    problem = "some-to-all"

    def holds(self, met):
        return not any(a <= b for a, b in permutations(met, 2))


@right
class SteinerMulticut(Partitions):
    problem = "steiner-multicut"

    def holds(self, met):
        return all(len(own) > 1 for own in met)


@wrong
class SingleToAllWithoutASpareLabel(SingleToAll):
    def most_parts(self, q):
        return q


@wrong
class SomeToSingleWithOneLabelTooFew(SomeToSingle):
    def most_parts(self, q):
        return max(2, q - 1)


@wrong
class SomeToAllWithALabelASet(SomeToAll):
    def most_parts(self, q):
        return q


@wrong
class SomeToAllOneWayOnly(SomeToAll):
    def holds(self, met):
        return not any(a <= b for a, b in combinations(met, 2))


@wrong
class SomeToSomeWithTwoLabels(SomeToSome):
    def most_parts(self, q):
        return 2


@wrong
class SteinerMulticutWithTwoLabels(SteinerMulticut):
    def most_parts(self, q):
        return 2


@wrong
class HallsConditionOnPairsAndAll(SingleToSingle):
    def holds(self, met):
        return len(set().union(*met)) >= len(met) and all(len(a | b) > 1 for a, b in combinations(met, 2))


@wrong
class SteinerMulticutDropsSubsets(SteinerMulticut):
    def sets(self, data):
        return [own for own in data["sets"] if not any(set(own) < set(other) for other in data["sets"])]


@wrong
class CheapestCandidateOfEachSet(FixedToSingle):
    def sets(self, data):
        network, fixed = Network(data["nodes"], data["edges"]), data["fixed"]

        def cost(v):
            return float("inf") if v == fixed else network.min_cut([v], {fixed})[0]

        return [[min(members, key=cost)] for members in data["sets"]]


@wrong
class RepresentativesOfLeastDegree(SingleToSingle):
    def __call__(self, data):
        network = Network(data["nodes"], data["edges"])
        light = [sorted(members, key=network.degree)[:4] for members in data["sets"]]
        choices = [some for some in product(*light) if len(set(some)) == len(some)] if len(light) < 5 else []
        if not choices:
            return super().__call__(data)
        terminals = min(choices, key=lambda some: sum(map(network.degree, some)))
        return MultiwayCut()(data | {"terminals": terminals})


@wrong
class AllToAllContractsCandidates(AllToAll):
    """The rule for heavy edges, applied also to a node that lies in a set."""

    def __call__(self, data):
        network, sets = Network(data["nodes"], data["edges"]), [list(members) for members in data["sets"]]
        taken = {v for members in sets for v in members}
        for members in sets:
            for v in [v for v in members if network.around[v]]:
                u = network.heaviest_neighbour(v)
                if u not in taken and 2 * network.around[v][u] > network.degree(v):
                    members.append(u)
                    taken.add(u)
        return super().__call__(data | {"sets": sets})
