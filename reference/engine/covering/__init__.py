"""The search that branches on edges, for many small sets that must each be split."""
