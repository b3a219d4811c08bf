"""The linear program on the simplex, and the schemes that round its points to labels."""
