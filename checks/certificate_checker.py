"""Checks a repcut result against its certificate, format version 1. This file is all that you need to trust.

    python certificate_checker.py INSTANCE.json RESULT.json CERTIFICATE      (each may be gzipped)

It exits 0 only when the result's cut is feasible, weighs what it says, and no feasible cut weighs less than
the result claims. Otherwise it names the step that fails and exits 1. It needs nothing but Python 3.11, and
computes in integers and fractions. docs/certificates.md has the format and the argument for each step.
"""

import gzip
import json
import math
import re
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, permutations
from typing import IO, Any

Met = list[set[int]]  # for each set, the parts that meet it
MALFORMED = ArithmeticError, LookupError, TypeError, ValueError, AttributeError, RecursionError
UNREADABLE = OSError, EOFError, MemoryError, zlib.error


class Rejected(Exception):
    """The claim is not verified."""


class TooLarge(Rejected):
    """The certificate would take more memory than its instance warrants."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise Rejected(message)


def number(value: object) -> Fraction:
    text = str(value).strip()
    shape = r"\+?(\d++/\d++|(\d++\.?\d*+|\.\d++)([eE][+-]?\d{1,4})?)"
    require(re.fullmatch(shape, text, re.ASCII), f"{text[:40]!r} is not a weight")
    return Fraction(text)


def integer(value: Any, low: int, high: int) -> int:
    require(type(value) is int and low <= value <= high, f"expected an integer from {low} to {high}")
    return int(value)


# When a partition fails the demands of some sets. In fixed-to-single each set has gained the fixed node.
# The rule for single-to-single is only sufficient; a feasible cut shows its representatives instead.
FAILS: dict[str, Callable[[Met], bool]] = {
    "all-to-all": lambda met: any(a & b for a, b in combinations(met, 2)),
    "single-to-all": lambda met: any(not a.difference(*met[:i], *met[i + 1 :]) for i, a in enumerate(met)),
    "single-to-single": lambda met: len(set[int]().union(*met)) < len(met),
    "fixed-to-single": lambda met: any(len(a) == 1 for a in met),
    "some-to-single": lambda met: any(all(met.count({p}) > (a == {p}) for p in a) for a in met),
    "some-to-some": lambda met: any(len(a | b) == 1 for a, b in combinations(met, 2)),
    "some-to-all": lambda met: any(a <= b for a, b in permutations(met, 2)),
    "steiner-multicut": lambda met: any(len(a) == 1 for a in met),
    "lifted-cut": lambda met: False,  # its demands are the lists: see `barred`
}


class Problem:
    """The user's instance. Nodes are numbered, and weights count the largest unit that measures them all."""

    def __init__(self, data: Any) -> None:
        self.variant, own = data["variant"], {"fixed-to-single": "fixed", "lifted-cut": "lists"}
        known = {"version", "variant", "nodes", "edges", "sets", own.get(self.variant)}
        require(all(key in known or data[key] is None for key in data), "it has a field of no known meaning")
        rows = [data.get("nodes", []), data["edges"], data["sets"], *data["edges"], *data["sets"]]
        require(all(type(row) is list for row in rows), "nodes, edges and sets must be lists")
        require(self.variant in FAILS and data.get("version", 1) == 1, "unknown variant or format version")
        names = [*data.get("nodes", []), *(name for edge in data["edges"] for name in edge[:2])]
        require(all(type(name) in (int, str) for name in names), "a node must be a string or an integer")
        self.index = {name: v for v, name in enumerate(dict.fromkeys(names))}
        weights: dict[tuple[int, int], int | Fraction] = {}
        for a, b, *rest in data["edges"]:
            (given,) = rest or [1]
            weight = given if type(given) is int and given >= 0 else number(given)
            if a != b:
                pair = self.pair(a, b)
                weights[pair] = weights.get(pair, 0) + weight
        scale = math.lcm(*{w.denominator for w in weights.values()})
        step = math.gcd(*{int(w * scale) for w in weights.values()}) or 1
        self.unit = Fraction(step, scale)
        self.weights = {pair: int(w * scale) // step for pair, w in weights.items()}
        self.sets = [{self.node(name) for name in members} for members in data["sets"]]
        require(self.sets and all(self.sets), "there must be sets, and none may be empty")
        if self.variant == "fixed-to-single":
            self.sets = [members | {self.node(data["fixed"])} for members in self.sets]
        self.barred: set[tuple[int, int]] = set()  # (v, i): the list of v lacks the label of terminal i
        if self.variant == "lifted-cut":
            self._read_lists(data.get("lists") or [])

    def _read_lists(self, lists: Any) -> None:
        q, own = len(self.sets), {s: i for i, (s,) in enumerate(self.sets)}
        require(len(own) == q and len(dict(lists)) == len(lists), "a terminal or a list is repeated")
        for name, labels in lists:
            v, labels = self.node(name), {integer(label, 1, q + 1) for label in labels}
            require(labels == {own[v] + 1} if v in own else q + 1 in labels, "a list is not valid")
            self.barred |= {(v, i) for i in range(q) if i + 1 not in labels}
        self.barred |= {(s, i) for s in own for i in range(q) if i != own[s]}

    def node(self, name: object) -> int:
        if type(name) not in (int, str) or name not in self.index:
            raise Rejected(f"{repr(name)[:40]} is not a node of the instance")
        return self.index[name]

    def pair(self, a: object, b: object) -> tuple[int, int]:
        u, v = self.node(a), self.node(b)
        return (u, v) if u < v else (v, u)

    def weigh(self, result: Any) -> Fraction:
        """The weight of a result's cut, which must be feasible."""
        cut = {self.pair(a, b) for a, b in result["cut"] if a != b}
        require(cut <= self.weights.keys(), "the cut holds a pair that is not an edge")
        parent = list(range(len(self.index)))

        def part(v: int) -> int:
            while parent[v] != v:
                parent[v], v = parent[parent[v]], parent[v]
            return v

        for u, v in self.weights.keys() - cut:
            parent[part(u)] = part(v)
        met = [{part(v) for v in members} for members in self.sets]
        feasible = not FAILS[self.variant](met) and all(part(v) not in met[i] for v, i in self.barred)
        require(feasible, "the cut is not feasible")
        if self.variant == "single-to-single":
            chosen = [self.node(name) for name in result["representatives"]]
            require(all(v in s for v, s in zip(chosen, self.sets, strict=True)), "a wrong representative")
            require(len({part(v) for v in chosen}) == len(chosen), "two representatives are still joined")
        return self.unit * sum(self.weights[pair] for pair in cut)


class Proof:
    """Reads a proof that no feasible partition costs less than `target` units; None claims there is none.

    The case at hand is: there are `parts` distinct parts, v is in part `part[v]`, and not in part i for
    (v, i) in `barred`. Each step narrows the case or closes it, and `waiting` holds the cases still to come.
    """

    def __init__(self, problem: Problem, names: Any, target: int | None) -> None:
        self.problem, self.target, self.nodes = problem, target, [problem.node(name) for name in names]
        self.part, self.parts, self.barred = dict[int, int](), 0, set(problem.barred)
        self.done, sets = False, problem.sets
        if problem.variant in ("all-to-all", "lifted-cut") and not FAILS["all-to-all"](sets):
            self.part, self.parts = {v: i for i, members in enumerate(sets) for v in members}, len(sets)
        self.trail: list[int | tuple[int, int]] = []  # what was added to `part` and `barred`, in order
        self.waiting: list[tuple[int, int, int, int]] = []
        self.flows: dict[int, tuple[int, Counter[int]]] = {0: (1, Counter())}  # by slot: scale, net outflows
        self.room = 10**6 + 4 * len(problem.index) * (len(sets) + 1)

    def node(self, position: Any) -> int:
        return self.nodes[integer(position, 0, len(self.nodes) - 1)]

    def place(self, v: int, i: int) -> None:
        require(v not in self.part and (v, i) not in self.barred, "that is already decided")
        self.part[v] = i
        self.trail.append(v)

    def split(self, position: Any, i: Any) -> None:
        """Either the node is in part i, which comes first, or it is not."""
        v = self.node(position)
        self.waiting.append((len(self.trail), self.parts, v, integer(i, 0, self.parts - 1)))
        self.place(v, i)

    def open(self, position: Any) -> None:
        """The node is in no part so far, so its own part is a new one."""
        v = self.node(position)
        require(all((v, i) in self.barred for i in range(self.parts)), "the node may be in an earlier part")
        self.place(v, self.parts)
        self.parts += 1

    def flow(self, slot: Any, scale: Any, arcs: Any) -> None:
        """Keep the net outflows of a flow that stays within `scale` times each edge's weight."""
        integer(slot, 1, 1000 + len(self.problem.index))
        integer(scale, 1, 2**64)
        require(all(type(x) is int and x >= 0 for x in arcs), "arcs are made of integers from 0 up")
        outflow, used = Counter[int](), set()
        for a, b, amount in zip(arcs[::3], arcs[1::3], arcs[2::3], strict=True):
            u, v = self.nodes[a], self.nodes[b]
            pair = (u, v) if u < v else (v, u)
            if pair in used or amount > scale * self.problem.weights.get(pair, -1):
                raise Rejected(f"the arc {a} -> {b} is repeated, is no edge, or carries too much")
            used.add(pair)
            outflow[u] += amount
            outflow[v] -= amount
        self.room += len(self.flows.get(slot, self.flows[0])[1])
        self.flows[slot] = scale, Counter({v: net for v, net in outflow.items() if net})
        self.room -= len(self.flows[slot][1])
        if self.room < 0:
            raise TooLarge("too many flows are kept at once")

    def bound(self, slots: Any) -> None:
        """Close the case with a flow for each part and one for all later parts together."""
        require(len(slots) == self.parts + 1, f"expected {self.parts + 1} flows")
        require(all(type(slot) is int and abs(slot) in self.flows for slot in slots), "a flow is missing")
        scale = max(self.flows[abs(slot)][0] for slot in slots)
        require(all(scale % self.flows[abs(slot)][0] == 0 for slot in slots), "the scales do not fit")
        factors = [(-1 if slot < 0 else 1) * (scale // self.flows[abs(slot)][0]) for slot in slots]
        outflows = [self.flows[abs(slot)][1] for slot in slots]
        total = 0
        for v in set[int]().union(*outflows):
            labels = [self.part[v]] if v in self.part else range(self.parts + 1)
            total += min(factors[i] * outflows[i][v] for i in labels if (v, i) not in self.barred)
        proved = -(-total // (2 * scale))  # a cut weighs a whole number of units
        require(self.target is not None, "a bound cannot show that there is no feasible cut")
        require(proved >= (self.target or 0), f"the flows prove only {proved * self.problem.unit}")
        self.close()

    def fails(self, indices: Any) -> None:
        """Close the case: these sets fail even with each undecided node in a part of its own."""
        sets = self.problem.sets
        require(len({integer(i, 0, len(sets) - 1) for i in indices}) == len(indices), "a set is repeated")
        met = [{self.part.get(v, -1 - v) for v in sets[i]} for i in indices]
        require(FAILS[self.problem.variant](met), "the demands of these sets can still be met")
        self.close()

    def close(self) -> None:
        self.done = not self.waiting
        if self.waiting:
            length, self.parts, v, i = self.waiting.pop()
            for added in self.trail[length:]:
                self.barred.remove(added) if isinstance(added, tuple) else self.part.pop(added)
            self.trail[length:] = [(v, i)]
            self.barred.add((v, i))


def check(instance: Any, result: Any, file: IO[bytes], tick: Callable[[], object] = lambda: None) -> str:
    """Say what has been verified, or raise Rejected. `tick` is called before each line of the certificate."""
    where = "the instance"
    try:
        problem, where = Problem(instance), "the result"
        status, target, verified = result["status"], None, "no cut is feasible"
        require(status in ("optimal", "feasible", "infeasible"), "unknown status")
        if status != "infeasible":
            weight, stated = problem.weigh(result), result.get("lower_bound")
            require(number(result["weight"]) == weight, f"the cut weighs {weight}")
            least = max(weight if status == "optimal" else Fraction(0), number(stated or 0))
            target = math.ceil(least / problem.unit)
            verified = f"the cut is feasible and weighs {weight}; no feasible cut weighs less than {least}"
        where, count, lines = "line 1 of the certificate", 1, _lines(problem, file)
        header = next(lines, {"format": None})
        require(header["format"] == "repcut-certificate" and header["version"] == 1, "not format version 1")
        proof = Proof(problem, header["nodes"], target)
        while not proof.done:
            tick()
            where = f"line {(count := count + 1)} of the certificate"
            rule, *arguments = next(lines, ["end"])
            require(rule != "end", "it ends while cases are open")
            require(rule in ("split", "open", "flow", "bound", "fails"), "unknown step")
            getattr(proof, rule)(*arguments)
        require(not file.read(10_000).strip() and not file.read(1), "it goes on after its last case")
    except Rejected as error:
        raise type(error)(f"{where}: {error}") from None
    except (*MALFORMED, *UNREADABLE) as error:
        raise Rejected(f"{where}: malformed ({type(error).__name__}: {str(error)[:80]})") from None
    return verified


def _lines(problem: Problem, file: IO[bytes]) -> Iterator[Any]:
    """Parse line by line. No line needs more room than the nodes' names, or the sets, or one flow."""
    digits = max(problem.weights.values(), default=0).bit_length() // 3
    limit = 10_000 + 2 * len(json.dumps(list(problem.index))) + 12 * (len(problem.sets) + len(problem.index))
    limit += (50 + digits) * len(problem.weights)
    while line := file.readline(limit):
        require(len(line) < limit, "the line is too long")
        yield _parse(line)


def _parse(text: bytes) -> Any:
    def unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key is repeated")
        return dict(pairs)

    return json.loads(text.decode("utf-8-sig"), parse_float=Decimal, object_pairs_hook=unrepeated)


def unpacked(file: Any) -> Any:
    return gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 3, "give three files: the instance, the result and the certificate")
        with open(arguments[0], "rb") as a, open(arguments[1], "rb") as b, open(arguments[2], "rb") as c:
            instance = unpacked(a).read(2**29)
            result = unpacked(b).read(2**26 + 20 * len(instance))
            print("verified:", check(_parse(instance), _parse(result), unpacked(c)))
    except (Rejected, *MALFORMED, *UNREADABLE) as error:
        print("rejected:", ascii(str(error))[1:-1])
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
