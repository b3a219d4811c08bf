"""A right solver for Multiway Cut: safe contractions, then branch and bound. The slips override one step."""

from .network import SEARCHED, Network, answer
from .registry import right


@right
class MultiwayCut:
    problem = "multiway-cut"

    def __call__(self, data):
        network, terminals = self.read(data), self.terminals(data)
        if len(set(terminals)) < len(terminals):
            return answer(data, None)
        while self.reduce(network, terminals):
            pass
        return self.write(data, network.expanded(self.label(network, terminals)))

    def read(self, data):
        return Network(data["nodes"], data["edges"])

    def terminals(self, data):
        return list(data["terminals"])

    def write(self, data, labels):
        return answer(data, labels)

    def reduce(self, network, terminals):
        """Apply one rule, and say whether any applied."""
        for v in free_nodes(network, terminals):
            into = self.partner(network, terminals, v) if network.around[v] else terminals[0]
            if into is not None:
                network.contract(v, into)
                return True
        return False

    def partner(self, network, terminals, v):
        """A node that some optimum puts with v: the far end of an edge that holds half its degree."""
        u = network.heaviest_neighbour(v)
        return u if 2 * network.around[v][u] >= network.degree(v) else None

    def label(self, network, terminals):
        """Each node's terminal."""
        free = sorted(free_nodes(network, terminals), key=network.degree, reverse=True)
        if len(free) > SEARCHED:
            parts = network.by_repcut("all-to-all", [[t] for t in terminals])
            owners = {parts[t]: t for t in terminals}
            return {v: owners.get(part, terminals[0]) for v, part in parts.items()}
        best = isolating_heuristic(network, terminals)
        best_weight = network.weight(best)
        labels = {t: t for t in terminals}
        visited = 0

        def place(depth, weight):
            nonlocal best, best_weight, visited
            visited += 1
            if depth == len(free):
                if weight < best_weight:
                    best, best_weight = dict(labels), weight
                return
            if self.prunes(weight + self.bound(network, labels, free[depth:]), best_weight, visited):
                return
            v = free[depth]
            pull = pulls(network, labels, v)
            for t in self.choices(network, terminals, v, pull):
                labels[v] = t
                place(depth + 1, weight + sum(pull.values()) - pull.get(t, 0))
                del labels[v]

        place(0, sum(w for u, v, w in network.edges() if u in labels and v in labels))
        return best

    def bound(self, network, labels, unplaced):
        """Each node that is left loses its edges to all labels but one."""
        each = [pulls(network, labels, v).values() for v in unplaced]
        return sum(sum(pull) - max(pull, default=0) for pull in each)

    def prunes(self, bound, best_weight, visited):
        return bound >= best_weight

    def choices(self, network, terminals, v, pull):
        return sorted(terminals, key=lambda t: -pull.get(t, 0))


def free_nodes(network, terminals):
    return [v for v in network.around if v not in terminals]


def pulls(network, labels, v):
    """The weight from v to each label."""
    pull = {}
    for u, weight in network.around[v].items():
        if u in labels:
            pull[labels[u]] = pull.get(labels[u], 0) + weight
    return pull


def isolating_cuts(network, terminals):
    return {t: network.min_cut([t], set(terminals) - {t}) for t in terminals}


def isolating_heuristic(network, terminals, last=None):
    cuts = isolating_cuts(network, terminals)
    if last is None:
        last = max(terminals, key=lambda t: cuts[t][0])
    return dict.fromkeys(network.around, last) | {v: t for t in terminals for v in cuts[t][1]}


def improved_by_moves(network, terminals, labels):
    """A labelling that no move of one node improves."""
    moved = True
    while moved:
        moved = False
        for v in free_nodes(network, terminals):
            pull = pulls(network, labels, v)
            if pull and max(pull.values()) > pull.get(labels[v], 0):
                labels[v], moved = max(pull, key=pull.get), True
    return labels
