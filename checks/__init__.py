"""The checker layer: test the paper's claims, audit another solver, and check certificates.

`repcut.checks.strategies` holds Hypothesis strategies, and `repcut.checks.families` the known hard instances.
Each name is imported on first use, so that checking a certificate loads neither Hypothesis nor z3.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from repcut.checks import families, strategies
    from repcut.checks._audit import Audit, SolverFailure, check_solver
    from repcut.checks._campaign import check_claims
    from repcut.checks._certified import check_certificate
    from repcut.checks._report import Finding, Report

__all__ = [
    "Audit",
    "Finding",
    "Report",
    "SolverFailure",
    "check_certificate",
    "check_claims",
    "check_solver",
    "families",
    "strategies",
]

_HOMES = {
    "Audit": "_audit",
    "Finding": "_report",
    "Report": "_report",
    "SolverFailure": "_audit",
    "check_certificate": "_certified",
    "check_claims": "_campaign",
    "check_solver": "_audit",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(f"{__name__}.{_HOMES.get(name, name)}")
    return getattr(module, name) if name in _HOMES else module


def __dir__() -> list[str]:
    return __all__
