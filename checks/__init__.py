"""The checker layer."""
