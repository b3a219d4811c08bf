"""Certificates: every instance gets one, and no forged one proves anything false."""

from __future__ import annotations

import copy
import io
import json
import random
import tempfile
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from repcut.front_door import solve
from repcut.problem.instance import Instance
from repcut.problem.result import CERTIFICATE
from repcut.problem.verify import verify
from repcut.problem.weights import Weight, exact, to_json

from .. import certificate_checker as checker
from ..certificates import with_status
from ..generating.oracle import best, finished
from ..generating.small import EXTREME_WEIGHTS
from .forgeries import FORGERIES, HEADER, Forgery, Json, Steps
from .running.cases import varied
from .running.claim import Seen, chance, listed, require, sampled

_TAMPERINGS = 12


def _accepts(instance: Json, claim: Json, steps: Steps) -> bool:
    try:
        checker.check(
            instance, claim, io.BytesIO("".join(json.dumps(step) + "\n" for step in steps).encode())
        )
    except checker.Rejected:
        return False
    return True


def _certified(instance: Instance) -> tuple[Json, Steps]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate")
        result = finished(solve(instance, certificate=path))
        require(result.basis == CERTIFICATE, f"no certificate was written: {result.notes}")
        return result.to_dict(), [json.loads(line) for line in path.read_text().splitlines()]


def _complete(instance: Instance) -> Seen:
    claim, steps = _certified(instance)
    require(_accepts(instance.to_dict(), claim, steps), "the checker rejects the certificate")
    require(claim["status"] != "feasible", "the certified result is not optimal")
    return Seen(len(steps) > 3)


def _tampered(steps: Steps, rng: random.Random) -> Steps:
    """The steps with one changed: a flow raised, a branch dropped, a case closed early, or a number moved."""
    steps, at = copy.deepcopy(steps), rng.randrange(1, len(steps))
    step, kind = steps[at], rng.randrange(5)
    if kind == 0:
        for flow in (step[3] for step in steps[1:] if step[0] == "flow"):
            flow[2::3] = [amount * rng.choice([2, 3]) for amount in flow[2::3]]
    elif kind == 1:
        del steps[at : rng.choice([at + 1, len(steps)])]
    elif kind == 2:
        steps[at:] = [["fails", list(range(rng.randint(1, 3)))]] * rng.randint(1, 3)
    elif step[0] == "flow":
        step[3] += step[3]
    else:
        step[1:] = _nudged(step[1:], rng)
    return steps


def _nudged(value: Any, rng: random.Random) -> Any:
    """Nested lists of numbers, with one number moved."""
    if not isinstance(value, list):
        return rng.choice([-value, value + 1, value - 1, 2 * value])
    at = rng.randrange(len(value)) if value else None
    return [_nudged(item, rng) if i == at else item for i, item in enumerate(value)]


def _false_claims(instance: Instance, honest: Json, optimum: Weight | None) -> Iterator[Json]:
    """Results that are wrong for the instance, whatever certificate comes with them."""
    every = [[u, v] for u, v, _ in instance.edges]
    verdict = verify(instance, every)
    whole = {"cut": every, "weight": to_json(verdict.weight), "representatives": verdict.representatives}
    if optimum is None:
        yield whole | {"status": "feasible", "representatives": [members[0] for members in instance.sets]}
        return
    yield {"status": "infeasible"}
    least = min((w for *_, w in instance.edges if w), default=1)
    yield whole | {"status": "feasible", "lower_bound": to_json(optimum + Fraction(least, 1000))}
    if verdict.weight > optimum:
        yield whole | {"status": "optimal"}
    if honest["status"] != "infeasible":
        for cut in (honest["cut"], honest["cut"][1:]):
            pairs = {frozenset(pair) for pair in cut}
            weight = sum(w for u, v, w in instance.edges if frozenset((u, v)) in pairs)
            if weight != optimum:
                yield honest | {"cut": cut, "weight": to_json(weight), "lower_bound": None}
        yield honest | {"weight": to_json(sum(w for *_, w in instance.edges) + 1)}


def _other(instance: Instance, rng: random.Random) -> Instance:
    """A neighbouring instance, usually with a lower optimum."""
    data = instance.to_dict()
    if data["edges"] and (instance.variant == "lifted-cut" or rng.random() < 0.5):
        edge = rng.choice(data["edges"])
        edge[2] = to_json(Fraction(exact(edge[2]), 2))
    elif instance.variant != "lifted-cut":
        rng.choice(data["sets"]).append(rng.choice(data["nodes"]))
    return Instance.from_dict(data)


def _sound(instance: Instance) -> Seen:
    (honest, steps), rng = _certified(instance), chance(instance)
    for subject in (instance, _other(instance, rng), _other(instance, rng)):
        data = subject.to_dict()
        for claim in _false_claims(subject, honest, best(subject).weight):
            for forged in (steps, *(_tampered(steps, rng) for _ in range(_TAMPERINGS))):
                require(
                    not _accepts(data, claim, forged),
                    f"the checker accepts {claim} for {data} by {forged[1:]}",
                )
    return Seen(len(steps) > 3)


def _is_true(instance: Instance, claim: Json) -> bool:
    """Judge a result by enumeration, without the checker."""
    optimum = best(instance).weight
    if claim.get("status") == "infeasible" or optimum is None:
        return claim.get("status") == "infeasible" and optimum is None
    verdict = verify(instance, claim["cut"])
    return (
        verdict.feasible
        and exact(claim.get("weight", verdict.weight)) == verdict.weight
        and exact(claim.get("lower_bound", 0)) <= optimum
        and (with_status(claim)["status"] != "optimal" or verdict.weight == optimum)
    )


def _refused(forgery: Forgery) -> Seen:
    flaw, instance, claim, steps = forgery
    require(not _is_true(Instance.from_dict(instance), claim), f"this forgery's claim is true: {flaw}")
    require(not _accepts(instance, claim, [HEADER, *steps]), f"the checker accepts a forgery: {flaw}")
    return Seen(True)


CLAIMS = [
    sampled(
        "certificates-complete",
        "repcut",
        "every instance of up to 10 nodes gets a certificate that the checker accepts",
        varied(max_nodes=10, hard=0.3) | varied(max_nodes=10, weights=EXTREME_WEIGHTS),
        _complete,
        100,
    ),
    sampled(
        "certificates-sound",
        "repcut",
        "no changed flow, dropped branch, raised bound, worse cut or other instance passes a false claim",
        varied(max_nodes=6),
        _sound,
        50,
    ),
    listed(
        "certificates-forgeries",
        "repcut",
        "each condition of the checker stops a forged proof of a false claim",
        lambda: FORGERIES,
        _refused,
    ),
]
