"""Pajek's .net files."""

from repcut.files.graph.listing import Listing
from repcut.files.graph.weights import is_numeral
from repcut.files.text.cells import split
from repcut.files.text.source import Source
from repcut.problem.errors import show

_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(source: Source) -> Listing:
    listing, section, row = Listing(source, named_by=("label",)), None, 0
    arcs: list[int] = []
    for line, words in source.words(("%", "#")):
        n, before = len(listing.nodes), len(listing.tails)
        if words[0].startswith("*"):
            section, row = words[0].lower(), 0
            if section in ("*partition", "*vector", "*cluster", "*permutation"):
                break  # a project file goes on with data about the nodes
            if section not in _SECTIONS:
                raise source.error(line, f"Pajek has no section {show(words[0])}")
            if section == "*vertices" and n:
                raise source.error(line, "a second network starts here; keep one to a file")
            if section == "*vertices":
                listing.nodes = range(1, source.node_count(line, "".join(words[1:2])) + 1)
        elif section == "*vertices":
            label = split(source.lines[line - 1], " ")[1:2]
            listing.declare(line, source.node(line, words[0], n), {"label": label[0]} if label else {})
        elif section in ("*edges", "*arcs") and len(words) > 1:
            weight = words[2] if len(words) == 3 or (words[2:] and is_numeral(words[2])) else None
            listing.add(line, source.node(line, words[0], n), source.node(line, words[1], n), weight)
        elif section in ("*edgeslist", "*arcslist"):
            for word in words[1:]:
                listing.add(line, source.node(line, words[0], n), source.node(line, word, n))
        elif section == "*matrix":
            if len(words) != n or (row := row + 1) > n:
                raise source.error(line, f"the matrix must have {n} rows of {n} numbers")
            for column, word in enumerate(words, 1):
                if word.strip("0.") and column != row:
                    listing.add(line, row, column, word)
        else:
            raise source.error(
                line, f"expected *Vertices, or an edge's two nodes, not {show(' '.join(words))}"
            )
        if section in ("*arcs", "*arcslist", "*matrix"):
            arcs += range(before, len(listing.tails))
    if not listing.nodes:
        raise source.error(None, "it has no line `*Vertices n`")
    listing.arcs = arcs
    return listing
