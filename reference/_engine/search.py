from __future__ import annotations

import heapq, os
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from repcut._graph.jit import Array
from repcut._run import Run
from repcut.reference._engine import isolation
from repcut.reference._engine.isolation import Cuts
from repcut.reference._engine.problem import Problem
from repcut.reference._engine.relaxation import Relaxation
from repcut.reference._engine.state import State

stats = Counter()
EAGER = int(os.environ.get("EAGER", 0))
LPALL = int(os.environ.get("LPALL", 0))

class Node(NamedTuple):
    bound: int
    state: State
    cuts: Cuts


class Search:
    def __init__(self, run: Run, problem: Problem) -> None:
        self.run, self.problem, self.graph, self.demands = run, problem, problem.graph, problem.demands
        self.rank = np.argsort(np.argsort(self.graph.degrees, kind="stable"))
        self.ticket = count(0, -1)
        self.queue = []
        root = problem.root
        if not root.members:
            best = int(self.rank.argmax())
            c = self.demands.candidates
            cand = int(c[self.rank[c].argmax()])
            root = root.open(best if self.graph.degrees[best] > 1.5 * self.graph.degrees[cand] else cand)
        self.push(self.evaluate(root, Node(0, root, ())))

    def push(self, node):
        if node.bound < self.run.upper:
            heapq.heappush(self.queue, (node.bound, next(self.ticket), node))

    def evaluate(self, state, parent):
        stats["eval"] += 1
        cuts = isolation.isolate(self.graph, state, parent.cuts, self.run.upper, self.run.check)
        return Node(max(parent.bound, isolation.bound(cuts)), state, cuts)

    def step(self, dive) -> bool:
        if not self.queue or self.queue[0][0] >= self.run.upper:
            self.run.prove(self.run.upper)
            return False
        node = heapq.heappop(self.queue)[2]
        self.run.prove(node.bound)
        while node is not None:
            self.run.check()
            stats["nodes"] += 1
            children = sorted(self.expand(node), key=lambda c: c.bound)
            node = children.pop(0) if dive and children and children[0].bound < self.run.upper else None
            for child in children:
                self.push(child)
        return True

    def examine(self, labels):
        components = self.graph.components(labels)
        met = self.demands.met(components)
        conflicts = list(islice(self.demands.conflicts(met), 8))
        weight = self.graph.weight(labels)
        if not conflicts and weight < self.run.upper:
            self.run.offer(components[self.problem.image], weight)
        return weight, components, conflicts

    def expand(self, node):
        state, n = node.state, self.graph.n
        labels = isolation.completion(n, node.cuts)
        weight, components, conflicts = self.examine(labels)
        if node.bound >= self.run.upper:
            return []
        part = state.parts(n)
        doubt = None
        if (not conflicts or LPALL and weight >= self.run.upper) and n > 16:
            allowed = state.allowed(n)
            if not all(map(len, state.barred)):
                values = [(c.value if c else 0) if not len(b) else -1 for c, b in zip(node.cuts, state.barred)]
                labels[labels == len(state.members)] = values.index(max(values))
                allowed = allowed[:-1]
            stats["relax"] += 1
            relaxation = Relaxation(self.graph, allowed, self.run.check)
            labels = relaxation.improved(labels)
            weight, components, conflicts = self.examine(labels)
            if weight >= self.run.upper:
                stats["lp"] += 1
                for labels in relaxation.solve(labels, self.run.upper, 20000):
                    weight, components, conflicts = self.examine(labels)
                    if conflicts:
                        break
                if relaxation.graph.m == 0 or relaxation.bound >= self.run.upper:
                    return []
                stats["lpfail"] += 1
                node = node._replace(bound=max(node.bound, relaxation.bound))
                doubt = relaxation.doubt
        if conflicts and doubt is None:
            v = self.pick(conflicts, components, part)
        elif doubt is not None and doubt.max() > 0:
            v = int(doubt.argmax())
        else:
            v = int(np.where(part < 0, self.rank, -1).argmax())
        k, i = len(state.members), labels[v]
        if self.demands.variant == "fixed-to-single" or (conflicts and i < k and not EAGER):
            options = [state.bar(v, i), state.join(v, i)]
            options = options if self.demands.hold(options[1].finest(n)) else options[:1]
        else:
            options = [state.join(v, i) for i in range(k) if v not in state.barred[i]]
            options = [s for s in options if self.demands.hold(s.finest(n))]
            if self.demands.variant not in ("all-to-all",):
                options.append(state.open(v))
        return [self.evaluate(option, node) for option in options]

    def pick(self, conflicts, components, part) -> int:
        groups, best = self.demands.groups, None
        for whole, partial in conflicts:
            nodes = np.concatenate([groups[i] for i in whole])
            open_ = nodes[part[nodes] < 0]
            if partial:
                others = np.concatenate([groups[j] for j in partial])
                needed = set(components[nodes].tolist()) - set(components[others[part[others] >= 0]].tolist())
                if needed:
                    others = others[np.isin(components[others], list(needed))]
                    key = (len(open_), int(others[self.rank[others].argmax()]))
                    if best is None or key < best: best = key
                    continue
            key = (len(open_), int(open_[self.rank[open_].argmax()]))
            if best is None or key < best: best = key
        return best[1]
