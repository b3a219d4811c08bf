"""The search that places nodes in parts."""
