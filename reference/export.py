"""The models as files for other solvers."""

import decimal
import warnings

from repcut.problem.errors import InputError, show, suggest
from repcut.problem.instance import Instance, numbered
from repcut.problem.weights import Weight

FORMATS = ("lp", "mps", "smt2")

_DIGITS = decimal.Context(prec=40)
"""Far more digits than a double holds, and few enough for the readers' limits on a line."""


def export_model(instance: Instance, format: str = "lp") -> str:
    """The model of `ilp` as "lp" or "mps" (free MPS) text, or that of `smt` as "smt2" (SMT-LIB).

    The model's optimum is the weight of a cheapest cut. Nodes are numbered in the order of
    `instance.nodes`, and their names occur only in comments, escaped.

    SMT-LIB holds every weight exactly. LP and MPS hold decimals, here of up to 40 digits. A `UserWarning`
    and a comment in the text say when a weight such as 1/3 had to be rounded, or when the weights are too
    fine for a solver that reads them as doubles.

    Raises:
        InputError: for an unknown format.
    """
    form = numbered(instance)
    if format not in FORMATS:
        hint = suggest(format, FORMATS) or f"; the formats are {', '.join(FORMATS)}"
        raise InputError(f"unknown format {show(format)}{hint}")
    if format == "smt2":
        from .smt import to_smtlib

        return to_smtlib(instance)
    from .ilp.files import lp_lines, mps_lines
    from .ilp.models import formulate

    program = formulate(form)
    written = {weight: _decimal(weight) for weight in {0, *form.weights}}
    cautions = []
    if rounded := [weight for weight in form.weights if written[weight] != weight]:
        cautions.append(f"weights such as {show(str(rounded[0]))} are rounded to {_DIGITS.prec} digits")
    if sum(form.units) > 2**53 or any(weight and not 1e-6 <= weight < 1e20 for weight in written):
        cautions.append("the weights are too fine, small or large for a solver that reads them as doubles")
    cautions = [f"{caution}; the format smt2 is exact" for caution in cautions]
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    comments = [
        f"{form.variant}, written by repcut",
        *cautions,
        "x_v_k: node v takes label k; d_u_v_k: u takes label k and v does not",
        *(f"node {v}: {_harmless(node)}" for v, node in enumerate(instance.nodes)),
    ]
    text = {weight: str(digits).lower() for weight, digits in written.items()}
    lines = lp_lines if format == "lp" else mps_lines
    return "\n".join(lines(program, [text[cost] for cost in program.costs], comments)) + "\n"


def _decimal(weight: Weight) -> decimal.Decimal:
    return _DIGITS.divide(weight.numerator, weight.denominator)


def _harmless(node: object) -> str:
    """A node's name in printable ASCII, on one short line."""
    return show(node).encode("unicode_escape").decode()[:200]
