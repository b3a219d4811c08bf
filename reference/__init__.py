"""The exact layer. Its methods are reached through `repcut.solve`; here are their models."""

from .export import export_model
from .relaxed_model import Relaxation, lp_relaxation

__all__ = ["Relaxation", "export_model", "lp_relaxation"]
