"""Local search. It improves cuts and proves nothing."""
