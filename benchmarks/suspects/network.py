"""What the graph solvers share: a graph that contracts, minimum cuts, and a search over partitions."""

from fractions import Fraction

import repcut

SEARCHED = 12
"""The most nodes that these plain searches place. Larger kernels go to repcut, to keep the score quick."""


def number(weight):
    return weight if isinstance(weight, int) else Fraction(str(weight))


class Network:
    def __init__(self, nodes, edges):
        self.around = {v: {} for v in nodes}
        self.members = {v: [v] for v in nodes}
        for u, v, weight in edges:
            self.join(u, v, number(weight))

    def join(self, u, v, weight):
        if u != v:
            self.around[u][v] = self.around[v][u] = self.around[u].get(v, 0) + weight

    def remove(self, u, v):
        del self.around[u][v], self.around[v][u]

    def contract(self, v, into):
        for u, weight in self.around.pop(v).items():
            del self.around[u][v]
            self.join(u, into, weight)
        self.members[into] += self.members.pop(v)

    def degree(self, v):
        return sum(self.around[v].values())

    def heaviest_neighbour(self, v):
        return max(self.around[v], key=self.around[v].get)

    def edges(self):
        place = {v: i for i, v in enumerate(self.around)}
        return [(u, v, w) for u in self.around for v, w in self.around[u].items() if place[u] < place[v]]

    def weight(self, labels):
        return sum(w for u, v, w in self.edges() if labels[u] != labels[v])

    def expanded(self, labels):
        return {node: labels[v] for v, nodes in self.members.items() for node in nodes}

    def restricted(self, nodes):
        return Network(nodes, [(u, v, w) for u, v, w in self.edges() if u in nodes and v in nodes])

    def min_cut(self, sources, sinks):
        """The weight of a minimum cut, and the smallest side of one that holds the sources."""
        room = {v: dict(around) for v, around in self.around.items()}
        total = 0
        while True:
            before, queue = dict.fromkeys(sources), list(sources)
            for u in queue:
                if u in sinks:
                    break
                for v, left in room[u].items():
                    if left > 0 and v not in before:
                        before[v] = u
                        queue.append(v)
            else:
                return total, queue
            path = []
            while before[u] is not None:
                path.append((before[u], u))
                u = before[u]
            flow = min(room[a][b] for a, b in path)
            total += flow
            for a, b in path:
                room[a][b] -= flow
                room[b][a] += flow

    def components(self, labels):
        """Each node's component, named by one of its nodes, once the edges between labels are cut."""
        found = {}
        for first in self.around:
            queue = [] if first in found else [first]
            found.setdefault(first, first)
            for u in queue:
                for v in self.around[u]:
                    if v not in found and labels[v] == labels[u]:
                        found[v] = first
                        queue.append(v)
        return found

    def cheapest_partition(self, accepts, most_parts):
        """The cheapest labels that `accepts` takes, or None. It sees None for a node that is not placed."""
        order = sorted(self.around, key=self.degree, reverse=True)
        labels = dict.fromkeys(order)
        best_weight, best = float("inf"), None

        def place(depth, used, weight):
            nonlocal best_weight, best
            if weight >= best_weight or not accepts(labels):
                return
            if depth == len(order):
                best_weight, best = weight, dict(labels)
                return
            v = order[depth]
            placed = [(labels[u], w) for u, w in self.around[v].items() if labels[u] is not None]
            for label in range(min(used + 1, most_parts)):
                labels[v] = label
                place(depth + 1, max(used, label + 1), weight + sum(w for at, w in placed if at != label))
            labels[v] = None

        place(0, 0, 0)
        return best

    def by_repcut(self, variant, sets, **more):
        """Optimal labels, or None when there are none."""
        data = {"variant": variant, "nodes": list(self.around), "sets": sets, **more}
        data["edges"] = [[u, v, str(w)] for u, v, w in self.edges()]
        result = repcut.solve(repcut.Instance.from_dict(data))
        return {v: i for i, part in enumerate(result.parts) for v in part} or None


def answer(data, labels):
    if labels is None:
        return {"status": "infeasible"}
    pairs = {frozenset((u, v)): [u, v] for u, v, _ in data["edges"] if labels[u] != labels[v]}
    return {"cut": list(pairs.values())}
