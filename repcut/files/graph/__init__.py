"""What every graph format is read into, and the way from there to one undirected, weighted graph."""
