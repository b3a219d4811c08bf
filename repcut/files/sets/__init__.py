"""Candidate sets and label lists, as they are typed, kept in a file, or held by the nodes' attributes."""
