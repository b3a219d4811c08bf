"""The approximation layer: the paper's algorithms, rounding schemes and reductions.

`guaranteed` has a file for each algorithm with a theorem, and `heuristics` the local search, which proves
nothing. They build on `rounding`, `reductions` and `common`. `methods` says which applies to what.
"""

from . import printed
from ._api import (
    approximate,
    gomory_hu,
    guess_and_cut,
    isolating_cuts,
    local_search,
    lp_rounding,
    tree_embedding,
    tree_greedy,
)
from .guaranteed.cut_tree_section_2_2 import cut_tree
from .guaranteed.gammoid_theorem_5_3 import Gammoid
from .guaranteed.metric_labeling_section_2_1 import Labeling, Relaxation, relaxation, uniform_metric_labeling
from .reductions.between_variants import (
    all_to_all_to_multiway_cut,
    fixed_to_single_to_some_to_all,
    fixed_to_single_to_some_to_single,
    fixed_to_single_to_steiner_multicut,
    hitting_set_to_fixed_to_single,
    k_cut_to_single_to_single,
    some_to_some_to_steiner_multicut,
    steiner_multicut_to_some_to_some,
)
from .reductions.reduction import Reduction
from .reductions.some_to_all_theorem_6_8 import some_to_all_to_lifted_cut
from .rounding.calinescu_karloff_rabani_section_2_1 import calinescu_karloff_rabani
from .rounding.densities import Density
from .rounding.kleinberg_tardos_algorithm_1 import exponential_clocks, kleinberg_tardos
from .rounding.mixture_algorithm_7 import FOUR_THIRDS, GOLDEN, SHARMA_VONDRAK, Mixture, mixed
from .rounding.thresholds_algorithms_4_to_6 import (
    descending_thresholds,
    independent_thresholds,
    single_threshold,
)

__all__ = [
    "FOUR_THIRDS",
    "GOLDEN",
    "SHARMA_VONDRAK",
    "Density",
    "Gammoid",
    "Labeling",
    "Mixture",
    "Reduction",
    "Relaxation",
    "all_to_all_to_multiway_cut",
    "approximate",
    "calinescu_karloff_rabani",
    "cut_tree",
    "descending_thresholds",
    "exponential_clocks",
    "fixed_to_single_to_some_to_all",
    "fixed_to_single_to_some_to_single",
    "fixed_to_single_to_steiner_multicut",
    "gomory_hu",
    "guess_and_cut",
    "hitting_set_to_fixed_to_single",
    "independent_thresholds",
    "isolating_cuts",
    "k_cut_to_single_to_single",
    "kleinberg_tardos",
    "local_search",
    "lp_rounding",
    "mixed",
    "printed",
    "relaxation",
    "single_threshold",
    "some_to_all_to_lifted_cut",
    "some_to_some_to_steiner_multicut",
    "steiner_multicut_to_some_to_some",
    "tree_embedding",
    "tree_greedy",
    "uniform_metric_labeling",
]
