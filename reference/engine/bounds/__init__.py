"""Lower bounds for a state of the search. Each is an integer."""
