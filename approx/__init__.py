"""The approximation layer."""
