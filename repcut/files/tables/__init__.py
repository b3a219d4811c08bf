"""Rows and columns of text: how they are written, where the header is, and which columns hold the ends."""
