"""The approximation layer: the paper's algorithms, rounding schemes and reductions."""

from repcut.approx import printed
from repcut.approx._mixtures import FOUR_THIRDS, GOLDEN, SHARMA_VONDRAK, Density, Mixture
from repcut.approx._reductions import (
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
from repcut.approx._roundings import (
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
    "Mixture",
    "Reduction",
    "all_to_all_to_multiway_cut",
    "calinescu_karloff_rabani",
    "descending_thresholds",
    "exponential_clocks",
    "fixed_to_single_to_some_to_all",
    "fixed_to_single_to_some_to_single",
    "fixed_to_single_to_steiner_multicut",
    "hitting_set_to_fixed_to_single",
    "independent_thresholds",
    "k_cut_to_single_to_single",
    "kleinberg_tardos",
    "mixed",
    "printed",
    "single_threshold",
    "some_to_all_to_lifted_cut",
    "some_to_some_to_steiner_multicut",
    "steiner_multicut_to_some_to_some",
]
