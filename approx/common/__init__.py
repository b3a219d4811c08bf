"""What the algorithms share: label lists, counted work, linear programs, and guarantees."""
