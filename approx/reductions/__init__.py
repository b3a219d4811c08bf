"""The paper's reductions, each with its maps for solutions in both directions."""
