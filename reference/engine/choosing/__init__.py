"""The search for `single-to-all` and `single-to-single`, whose bound prices the choice of representatives."""
