"""What the algorithms share: label lists, counted work, and how a guarantee is earned."""
