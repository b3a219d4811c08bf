"""From one problem to another: the paper's reductions, and its guesses of representatives for fixed q."""
