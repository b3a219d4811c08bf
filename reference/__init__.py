"""The exact layer. Its methods are reached through `repcut.solve`; here are their models."""

from repcut.reference._export import export_model
from repcut.reference._relaxation import Relaxation, lp_relaxation

__all__ = ["Relaxation", "export_model", "lp_relaxation"]
