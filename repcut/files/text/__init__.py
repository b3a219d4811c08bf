"""From bytes to text, and the syntaxes that several formats share. Nothing here knows of graphs."""
