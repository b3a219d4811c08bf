"""Claims about `exact`: each route alone, and each bound and rule that the routes rest on."""
