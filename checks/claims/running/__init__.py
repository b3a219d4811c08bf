"""How claims are tried and reported."""
