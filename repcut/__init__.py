"""Multiway cuts with a choice of representatives (Bérczi, Király and Szabo, MFCS 2024).

>>> import networkx as nx, repcut
>>> instance = repcut.Instance(nx.path_graph(4), "single-to-single", sets=[{0, 1}, {2, 3}])
>>> repcut.solve(instance).weight
1
"""

from repcut._errors import InputError
from repcut._files.public import read_graph, read_instance
from repcut._instance import VARIANTS, Instance
from repcut._named import hitting_set, k_cut, multicut, multiway_cut
from repcut._result import Result
from repcut._solve import METHODS, solve
from repcut._verify import Verdict, verify

__all__ = [
    "METHODS",
    "VARIANTS",
    "InputError",
    "Instance",
    "Result",
    "Verdict",
    "hitting_set",
    "k_cut",
    "multicut",
    "multiway_cut",
    "read_graph",
    "read_instance",
    "solve",
    "verify",
]
