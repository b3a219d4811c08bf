"""Large instances whose optimum is known by construction.

Small hard instances, the cores, are joined so that their optima add up, and the whole is then grown by
steps that cannot lower the optimum and leave one cut of that weight feasible.
"""

from __future__ import annotations

from itertools import combinations
from random import Random

from repcut.problem.instance import numbered
from repcut.problem.verify import verify

from .cases import Case, constructed
from .edits import edited
from .frames import WITH_TERMINALS
from .hard import hard_draft
from .partitions import TABLED
from .posed import Posed


class _Site:
    """An instance on 0..n-1 under construction, with an optimal partition."""

    def __init__(self, rng: Random, problem: str) -> None:
        self.rng, self.problem = rng, problem
        self.part: list[int] = []
        self.edges: list[tuple[int, int, int]] = []
        self.sets: list[list[int]] = []
        self.barred: dict[int, set[int]] = {}
        self.fixed: int | None = None
        self.optimum = 0

    def node(self, part: int) -> int:
        self.part.append(part)
        return len(self.part) - 1

    def place(self, core: Case, shared: dict[int, int], part_name: dict[int, int]) -> list[int]:
        """Copy a core's graph, with some of its nodes on existing ones. Returns where each node went."""
        form = numbered(core.instance)
        at = [shared[v] if v in shared else self.node(part_name[core.part[v]]) for v in range(form.n)]
        ends = zip(form.tails, form.heads, form.weights, strict=True)
        self.edges += [(at[u], at[v], int(weight)) for u, v, weight in ends]
        self.optimum += int(core.optimum or 0)
        return at

    def stays_feasible(self, part: list[int]) -> bool:
        """Whether a partition is feasible even when each of its parts is connected."""
        first = {label: v for v, label in enumerate(part)}
        stars = [(first[label], v, 1) for v, label in enumerate(part)]
        return verify(edited(self.instance(), edges=stars), []).feasible

    def instance(self) -> Posed:
        labels = range(1, len(self.sets) + 2)
        lists = {v: [label for label in labels if label not in barred] for v, barred in self.barred.items()}
        nodes = range(len(self.part))
        return Posed(self.problem, self.edges, self.sets, nodes=nodes, fixed=self.fixed, lists=lists or None)


def grown(rng: Random, problem: str, n: int, max_sets: int) -> Case:
    """A case with n nodes, which must be at least `TABLED`, and at most so many sets."""
    site = _Site(rng, problem)
    has_terminals = problem in WITH_TERMINALS or problem in ("multicut", "steiner-multicut")
    if problem == "multiway-cut" or (has_terminals and max_sets >= 3 and rng.random() < 0.5):
        _share_terminals(site, rng.choice((n, n, max(TABLED, n // 2))), max_sets)
    else:
        _set_side_by_side(site, n, max_sets)
    steps = [_add_detour, _add_detour, _add_detour, _split_free_node]
    if problem in ("hitting-set", "k-cut"):
        steps = [_add_element if problem == "hitting-set" else _split_candidate]
    elif problem not in ("multiway-cut", "multicut", "lifted-cut") and rng.random() < 0.5:
        steps.append(_split_candidate)
    while len(site.part) < n:
        rng.choice(steps)(site)
    if problem != "hitting-set":
        _add_edges_within_parts(site, rng.choice((0, n // 8, n // 2, n)))
    return constructed(site.instance(), dict(enumerate(site.part)), site.optimum)


def _share_terminals(site: _Site, n: int, max_sets: int) -> None:
    """Multiway Cuts on some of the same terminals. No core gains from a label that it has no terminal for."""
    rng = site.rng
    in_pairs = site.problem not in WITH_TERMINALS
    most = max(k for k in range(2, n - 3) if (k * (k - 1) // 2 if in_pairs else k) <= max_sets)
    terminals = [site.node(label) for label in range(rng.choice((most, rng.randint(min(3, most), most))))]
    site.sets = [list(members) for members in combinations(terminals, 2 if in_pairs else 1)]
    while (room := n - len(site.part)) >= 3:
        core = hard_draft(rng, "multiway-cut", min(TABLED, room + 2), min(4, len(terminals))).case()
        q = len(core.instance.sets)
        shared = dict(enumerate(rng.sample(terminals, q)))
        site.place(core, shared, {core.part[t]: shared[t] for t in range(q)})


def _set_side_by_side(site: _Site, n: int, max_sets: int) -> None:
    """Cores with sets of their own, which share only the fixed node. Nothing that one does helps another."""
    rng = site.rng
    while not site.sets or (site.problem != "k-cut" and len(site.sets) + 3 <= max_sets):
        if len(site.part) + TABLED > n:
            break
        first_node, first_label = len(site.part), len(site.sets)
        core = hard_draft(rng, site.problem, TABLED, min(max_sets - first_label, rng.choice((4, 6)))).case()
        form = numbered(core.instance)
        part_name = {part: TABLED * first_label + part for part in range(form.n)}
        shared = {}
        if form.fixed is not None:
            part_name[core.part[form.fixed]] = -1
            site.fixed = shared[form.fixed] = site.node(-1) if site.fixed is None else site.fixed
        at = site.place(core, shared, part_name)
        site.sets += [[at[v] for v in members] for members in form.sets]
        for label, barred in enumerate(form.barred, first_label + 1):
            for v in barred:
                if (v,) not in form.sets:
                    site.barred.setdefault(at[v], set()).add(label)
        if first_node and form.fixed is None:
            _link(site, first_node)


def _link(site: _Site, first_new: int) -> None:
    """Join a new core to the rest by an edge that need not be cut, if a few tries find one."""
    rng = site.rng
    for _ in range(5):
        u, v = rng.randrange(first_new), rng.randrange(first_new, len(site.part))
        part = [site.part[u] if label == site.part[v] else label for label in site.part]
        if site.stays_feasible(part):
            site.part = part
            site.edges.append((u, v, rng.choice(site.edges)[2]))
            return


def _add_detour(site: _Site) -> None:
    """Send some of an edge's weight through a new node. Its ends cost as much to separate as before."""
    rng = site.rng
    u, v, weight = site.edges.pop(rng.randrange(len(site.edges)))
    u, v = rng.sample((u, v), 2)
    sent, between = rng.randint((weight + 1) // 2, weight), site.node(site.part[u])
    site.edges += [(u, between, sent + rng.randint(0, 2)), (between, v, sent)]
    site.edges += [(u, v, weight - sent)] * (sent < weight)


def _split_free_node(site: _Site) -> None:
    """Move some of a node's edges to a twin, tied to it by more than the twin could gain by leaving."""
    v = site.rng.randrange(len(site.part))
    twin, moved = _twin(site, v)
    site.edges.append((v, twin, moved + 1))


def _split_candidate(site: _Site) -> None:
    """Give a candidate a twin in all its sets, tied to it by more than the optimum."""
    v = site.rng.choice(site.rng.choice(site.sets))
    twin, _ = _twin(site, v)
    site.edges.append((v, twin, site.optimum + 1))
    site.sets = [[*members, twin] if v in members else members for members in site.sets]


def _twin(site: _Site, v: int) -> tuple[int, int]:
    """A new node that takes over half of v's edges, and their weight."""
    twin, moved = site.node(site.part[v]), 0
    for i, (a, b, weight) in enumerate(site.edges):
        if v in (a, b) and site.rng.random() < 0.5:
            site.edges[i] = (twin, b if a == v else a, weight)
            moved += weight
    return twin, moved


def _add_element(site: _Site) -> None:
    """An element that hits no more sets than one or two others, and weighs more than they do together."""
    rng = site.rng
    assert site.fixed is not None
    others = {u if v == site.fixed else v: weight for u, v, weight in rng.choices(site.edges, k=2)}
    element = site.node(site.part[site.fixed])
    site.edges.append((site.fixed, element, sum(others.values()) + rng.randint(1, 2)))
    for members in site.sets:
        if not others.keys().isdisjoint(members) and rng.random() < 0.9:
            members.append(element)


def _add_edges_within_parts(site: _Site, count: int) -> None:
    """These hide the cores from a solver, and the known cut does not cut them."""
    rng = site.rng
    members: dict[int, list[int]] = {}
    for v, part in enumerate(site.part):
        members.setdefault(part, []).append(v)
    for v in rng.choices(range(len(site.part)), k=count):
        weight = rng.choice((1, 1 + rng.choice(site.edges)[2] // 4))
        site.edges.append((v, rng.choice(members[site.part[v]]), weight))
