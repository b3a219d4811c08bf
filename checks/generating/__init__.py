"""Instances for the claims, the audit and the corpus, and their right answers."""
