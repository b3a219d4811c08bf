"""The approximation layer: the paper's algorithms, rounding schemes and reductions."""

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
from .guaranteed.gomory_hu_algorithm_3 import cut_tree
from .guaranteed.metric_labeling_section_2_1 import Labeling, Relaxation, relaxation, uniform_metric_labeling
from .guaranteed.tree_greedy_algorithm_2 import Gammoid
from .reductions.between_variants import (
    Reduction,
    all_to_all_to_multiway_cut,
    fixed_to_single_to_some_to_all,
    fixed_to_single_to_some_to_single,
    fixed_to_single_to_steiner_multicut,
    hitting_set_to_fixed_to_single,
    k_cut_to_single_to_single,
    some_to_all_to_lifted_cut,
    some_to_some_to_steiner_multicut,
    steiner_multicut_to_some_to_some,
)
from .rounding.mixture_algorithm_7 import FOUR_THIRDS, GOLDEN, SHARMA_VONDRAK, Density, Mixture
from .rounding.schemes import (
    calinescu_karloff_rabani,
    descending_thresholds,
    exponential_clocks,
    independent_thresholds,
    kleinberg_tardos,
    mixed,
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
