"""Reading graphs, instances and sets from files as they come."""
