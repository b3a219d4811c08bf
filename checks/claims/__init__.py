"""The claims that `repcut check` tries, a file for each topic. `registry` lists them."""
