"""A user's arrays as a Potts model in integers, or an error that says what is wrong with them."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from repcut.graph.graph import INT64_ROOM
from repcut.problem.errors import InputError, is_real, show
from repcut.problem.weights import exact
from repcut.runtime.jit import Array


class Potts(NamedTuple):
    """Costs and weights count multiples of `unit`. They are int64 while their sums fit, else Python's."""

    costs: Array
    """Label by node; 0 where not allowed."""
    allowed: Array
    edges: Array
    weights: Array
    unit: Fraction
    shape: tuple[int, ...]

    def energy(self, labels: Array) -> int:
        differ = labels[self.edges[:, 0]] != labels[self.edges[:, 1]]
        return int(self.costs[labels, np.arange(len(labels))].sum()) + int(self.weights[differ].sum())


def read(costs: Any, edges: Any, weights: Any) -> Potts:
    table = _numbers(costs, "costs")
    if table.ndim < 2 or table.shape[-1] == 0:
        raise InputError(
            f"costs must have a row for each node and a column for each label, not shape {table.shape}"
        )
    shape, k = table.shape[:-1], table.shape[-1]
    allowed = np.asarray(table != math.inf, bool)
    _refuse(table == -math.inf, table, "costs", "only +inf has a meaning, which is to forbid the label")
    if len(forbidden := np.argwhere(~allowed.any(-1))):
        raise InputError(f"costs{forbidden[0].tolist()} are all infinite, so that node can take no label")
    pairs = _grid(shape) if edges is None else _pairs(edges, math.prod(shape))
    lengths = _numbers(weights, "weights")
    if lengths.shape not in ((), (len(pairs),)):
        raise InputError(
            f"give one weight, or one for each of the {len(pairs)} edges, not shape {lengths.shape}"
        )
    _refuse(lengths < 0, lengths, "weights", "a Potts model has no negative weights")
    _refuse(lengths == math.inf, lengths, "weights", "use a finite weight, or make its two ends one node")

    own_costs, cost_unit = _counted(np.where(allowed, table, 0).reshape(-1, k).T, "costs")
    own_weights, weight_unit = _counted(np.broadcast_to(lengths, len(pairs)), "weights")
    unit = Fraction(1, math.lcm(cost_unit.denominator, weight_unit.denominator))
    cost_factor, weight_factor = int(cost_unit / unit), int(weight_unit / unit)
    total = _most(own_costs) * cost_factor * math.prod(shape) + _most(own_weights) * weight_factor * len(
        pairs
    )
    kind = np.int64 if max(total, cost_factor, weight_factor) < INT64_ROOM else object
    scaled_costs, scaled_weights = (
        own_costs.astype(kind) * cost_factor,
        own_weights.astype(kind) * weight_factor,
    )
    return Potts(scaled_costs, allowed.reshape(-1, k).T, pairs, scaled_weights, unit, shape)


def _array(given: Any, name: str) -> Array:
    if np.ma.is_masked(given):
        raise InputError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(given)
    except ValueError:
        raise InputError(f"{name} must be an array, with rows of equal length") from None
    if (
        isinstance(given, list | tuple)
        and array.dtype.kind == "f"
        and (abs(array[np.isfinite(array)]) >= 2**53).any()
    ):
        return np.asarray(given, object)  # numpy would round long integers that stand among floats
    return array


def _numbers(given: Any, name: str) -> Array:
    array = _array(given, name)
    if array.dtype.hasobject:
        numeric = np.array([is_real(x) or isinstance(x, Decimal) for x in array.flat], bool)
        _refuse(~numeric.reshape(array.shape), array, name, "it must be a number")
    elif array.dtype.kind not in "iuf":
        raise InputError(f"{name} must hold integers or real numbers, not {array.dtype.name}")
    _refuse(array != array, array, name, "it must be a number")
    return array


def _refuse(wrong: Any, array: Array, name: str, why: str) -> None:
    if np.any(wrong):
        at = np.unravel_index(np.argmax(wrong), array.shape)
        place = name + (str([int(i) for i in at]) if at else "")
        raise InputError(f"{place} is {show(array.item(at) if at else array.item())}; {why}")


def _pairs(edges: Any, n: int) -> Array:
    pairs = _array(edges, "edges")
    if pairs.size == 0:
        return np.empty((0, 2), np.int32)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        hint = "; transpose it" if pairs.ndim == 2 and len(pairs) == 2 else ""
        raise InputError(f"edges must have a row of two nodes for each edge, not shape {pairs.shape}{hint}")
    if pairs.dtype.kind not in "iu":
        raise InputError(f"edges must hold the numbers of nodes as integers, not {pairs.dtype.name}")
    _refuse((pairs < 0) | (pairs >= n), pairs, "edges", f"the nodes are numbered from 0 to {n - 1}")
    return pairs.astype(np.int32)


def _grid(shape: tuple[int, ...]) -> Array:
    """Each cell with the next one along the first axis, then along the second, and so on."""
    if len(shape) < 2:
        raise InputError("give edges, or costs in the shape of an image: (rows, columns, labels)")
    cells = np.arange(math.prod(shape), dtype=np.int32).reshape(shape)
    along = [
        np.stack([cells.take(range(size - 1), axis).ravel(), cells.take(range(1, size), axis).ravel()], 1)
        for axis, size in enumerate(shape)
    ]
    return np.concatenate(along)


def _most(counts: Array) -> int:
    return max(int(counts.max(initial=0)), -int(counts.min(initial=0)))


def _counted(values: Array, name: str) -> tuple[Array, Fraction]:
    """The values as integers, and the unit that these count. A float means its shortest decimal."""
    if values.dtype.kind in "iu":
        return values, Fraction(1)
    if values.dtype.hasobject:
        try:
            numbers = [exact(x) if x >= 0 else -exact(-x) for x in values.flat]
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        scale = math.lcm(*{x.denominator for x in numbers})
        counts = np.array([x.numerator * (scale // x.denominator) for x in numbers], object)
        return counts.reshape(values.shape), Fraction(1, scale)
    distinct, position = np.unique(values, return_inverse=True)
    decimals = [_decimal(text) for text in map(repr if values.dtype == float else str, _scalars(distinct))]
    places = max([0, *(-exponent for _, exponent in decimals)])
    powers = {exponent: 10 ** (places + exponent) for exponent in {exponent for _, exponent in decimals}}
    counts = np.array([digits * powers[exponent] for digits, exponent in decimals], object)
    if _most(counts) < INT64_ROOM:
        counts = counts.astype(np.int64)
    return counts[position].reshape(values.shape), Fraction(1, 10**places)


def _scalars(values: Array) -> Any:
    """Python's floats print faster than numpy's, but are right only for doubles."""
    return values.tolist() if values.dtype == float else values


def _decimal(text: str) -> tuple[int, int]:
    """The digits of a printed float as an integer, and its power of ten."""
    mantissa, _, exponent = text.partition("e")
    whole, _, fraction = mantissa.removesuffix(".0").partition(".")
    return int(whole + fraction), int(exponent or 0) - len(fraction)
