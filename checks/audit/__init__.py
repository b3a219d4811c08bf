"""Auditing someone else's solver."""
