"""The exact layer. Its methods are reached through `repcut.solve`."""
