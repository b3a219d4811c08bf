"""The one result type that every method returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, Literal

from repcut import _forms
from repcut._errors import InputError, show
from repcut._instance import Node
from repcut._weights import Weight, exact, exact_total, to_json

ENUMERATION = "enumeration"
EXACT_ARITHMETIC = "exact arithmetic"
FLOATING_POINT = "floating-point solver"
CERTIFICATE = "checked certificate"


@dataclass(frozen=True, kw_only=True)
class Result:
    """A cut whose feasibility and weight were recomputed from the instance, and what is known about it.

    Attributes:
        status: `optimal` when `lower_bound` equals `weight`; otherwise `feasible` or `infeasible`.
        weight: the cut's exact weight, or None when the instance is infeasible.
        lower_bound: no feasible cut weighs less.
        guarantee: the ratio to the optimum that the method proves in advance, or None.
        cut: the pairs of nodes whose edges are removed.
        parts: the components that are left.
        representatives: the witness, shaped as in `Verdict.representatives`.
        basis: what `lower_bound`, and so an `optimal`, rests on: `enumeration`, `exact arithmetic`,
            `floating-point solver` or `checked certificate`.
        solvers: the versions of repcut and of each outside solver that took part.
        stopped: `time limit` or `interrupted` when the method was cut short.
        notes: what else the user should know, such as why the instance is infeasible.
    """

    status: Literal["optimal", "feasible", "infeasible"]
    variant: str | None = None
    weight: Weight | None = None
    lower_bound: Weight | None = None
    guarantee: Weight | None = None
    cut: tuple[tuple[Node, Node], ...] = ()
    parts: tuple[tuple[Node, ...], ...] = ()
    representatives: Any = None
    method: str | None = None
    basis: str | None = None
    solvers: Mapping[str, str] = field(default_factory=dict)
    stopped: str | None = None
    notes: tuple[str, ...] = ()
    seconds: float = field(default=0.0, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. Nodes must be strings or integers."""
        data = {"version": _forms.VERSION} | {item.name: getattr(self, item.name) for item in fields(self)}
        return (
            data
            | {name: None if data[name] is None else to_json(getattr(self, name)) for name in _NUMBERS}
            | {name: _nested_to_json(data[name], depth) for name, depth in self._depths().items()}
            | {"solvers": dict(self.solvers), "notes": list(self.notes)}
        )

    def _depths(self) -> dict[str, int]:
        """How many levels of tuples lie above the nodes, which may be tuples themselves."""
        flat = self.variant in ("single-to-all", "single-to-single", "fixed-to-single")
        return {"cut": 2, "parts": 2, "representatives": 1 if flat else 2}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Result:
        """Read the JSON form. Nothing is checked against an instance: `verify` does that."""
        names = [item.name for item in fields(cls)]
        _forms.require_fields(data, "a result", ["status"], optional=names)
        if data["status"] not in ("optimal", "feasible", "infeasible"):
            raise InputError(f"status must be optimal, feasible or infeasible, not {show(data['status'])}")
        values = {name: data[name] for name in names if data.get(name) is not None}
        for name in values.keys() & _NUMBERS:
            values[name] = exact_total(values[name])
        for name in values.keys() & {"cut", "parts"}:
            rows = _forms.array(values[name], f'"{name}"')
            values[name] = tuple(tuple(_forms.nodes(row, f'each entry of "{name}"')) for row in rows)
        if "representatives" in values and values.get("variant") == "lifted-cut":
            values["representatives"] = _forms.by_node(values["representatives"], '"representatives"')
        elif "representatives" in values:
            rows = _forms.array(values["representatives"], '"representatives"')
            values["representatives"] = tuple(tuple(row) if isinstance(row, list) else row for row in rows)
        values["notes"] = tuple(_forms.array(values.get("notes", ()), '"notes"'))
        seconds = values.get("seconds", 0)
        values["seconds"] = float(min(exact(seconds), 10**18))
        return cls(**values)

    def __str__(self) -> str:
        from repcut._summary import summary

        return summary(self)

    @property
    def gap(self) -> Fraction | None:
        """The share of `weight` that is not yet proved necessary: 0 for an optimal cut."""
        if self.weight is None or self.lower_bound is None:
            return None
        return Fraction(self.weight - self.lower_bound) / (self.weight or 1)


_NUMBERS = ("weight", "lower_bound", "guarantee")


def _nested_to_json(value: Any, depth: int) -> Any:
    if value is None:
        return None
    if depth == 0:
        return _forms.node_to_json(value)
    items = value.items() if isinstance(value, Mapping) else value
    return [_nested_to_json(item, depth - 1) for item in items]
