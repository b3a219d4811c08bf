"""Judging one answer against the optimum."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations
from typing import Any

from repcut.problem.errors import InputError, show
from repcut.problem.instance import collection, locate, positions
from repcut.problem.result import Result
from repcut.problem.text import number
from repcut.problem.verify import verify
from repcut.problem.weights import Weight, exact

from ..generating.cases import Case
from ..generating.oracle import finished
from ..generating.posed import Posed
from .calling import Fault


def judge(case: Case, answer: object, ratio: Weight) -> Weight:
    """The weight of a right answer over the optimum. A wrong answer raises `Fault`."""
    instance, optimum = case.instance, case.optimum
    try:
        said = _read(instance, answer)
        if said.get("status") == "infeasible":
            if optimum is not None:
                raise Fault("wrong status", "the solver says infeasible, but there is a feasible cut")
            return 1
        verdict = verify(instance, said["cut"])
        weight, bound = (
            None if said.get(key) is None else exact(said[key]) for key in ("weight", "lower_bound")
        )
    except InputError as error:
        raise Fault("garbage", str(error)) from None
    if not verdict.feasible:
        raise Fault("infeasible cut", _unmet(instance, verdict.parts) or str(verdict.reason))
    if optimum is None or verdict.weight < optimum:
        raise RuntimeError(f"a bug in repcut: the solver beat the audit's optimum on {instance.to_dict()}")
    subject = "the elements weigh" if instance.problem == "hitting-set" else "the cut weighs"
    weighs = f"{subject} {number(verdict.weight)}"
    if weight not in (None, verdict.weight):
        raise Fault("wrong weight", f"{weighs}, but the solver says {number(weight)}")
    if bound is not None and bound > optimum:
        raise Fault("wrong bound", f"the lower bound {number(bound)} is above the optimum {number(optimum)}")
    if verdict.weight > optimum and (ratio == 1 or said.get("status") == "optimal"):
        raise Fault("not optimal", f"{weighs}, but the optimum is {number(optimum)}")
    if verdict.weight > ratio * optimum:
        raise Fault("missed ratio", f"{weighs}, over {number(ratio)} times the optimum {number(optimum)}")
    return Fraction(verdict.weight, optimum) if optimum else 1


def _read(instance: Posed, answer: object) -> Mapping[str, Any]:
    """The answer as a mapping with a "cut", or with the "status" infeasible."""
    if answer is None:
        return {"status": "infeasible"}
    if isinstance(answer, Result):
        return vars(finished(answer))
    is_cover = instance.problem == "hitting-set"
    if not isinstance(answer, Mapping):
        items = collection(answer, "the elements" if is_cover else "the cut")
        are_edges = any(isinstance(item, list | tuple) and item not in instance.nodes for item in items)
        answer = {"elements" if is_cover and not are_edges else "cut": items}
    if answer.get("status") not in (None, "optimal", "feasible", "infeasible"):
        raise InputError(f"status must be optimal, feasible or infeasible, not {show(answer['status'])}")
    if answer.get("status") == "infeasible":
        return answer
    if is_cover and answer.get("elements") is not None:
        elements = collection(answer["elements"], "the elements")
        for element in elements:
            locate(positions(instance), element, "the elements")
        return {**answer, "cut": [(instance.fixed, element) for element in elements]}
    if answer.get("cut") is None or isinstance(answer["cut"], Mapping):
        needed = "elements" if is_cover else "cut"
        raise InputError(f'the answer needs a list "{needed}", or "status": "infeasible": {show(answer)}')
    return answer


def _unmet(instance: Posed, parts: tuple[tuple[Any, ...], ...]) -> str | None:
    """Why the components that a cut leaves do not solve a classic problem, in its own terms."""
    part = {v: i for i, nodes in enumerate(parts) for v in nodes}
    match instance.problem:
        case "k-cut":
            return f"k is {instance.k}, but the number of components left is {len(parts)}"
        case "hitting-set":
            missed = next(s for s in instance.sets if all(part[v] == part[instance.fixed] for v in s))
            return f"no element of the set {show(list(missed))} is chosen"
        case "multiway-cut" | "multicut":
            pairs = instance.pairs if instance.problem == "multicut" else combinations(instance.terminals, 2)
            source, sink = next((s, t) for s, t in pairs if part[s] == part[t])
            return f"{show(source)} and {show(sink)} are still joined"
    return None
