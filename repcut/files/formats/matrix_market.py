"""Matrix Market: an entry off the diagonal is an edge."""

import re

from repcut.files.graph.listing import Listing
from repcut.files.graph.weights import is_zero
from repcut.files.text.source import Source
from repcut.problem.errors import show

_BANNER = re.compile(
    r"\s*%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(pattern|real|double|(?:unsigned-)?integer|complex)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)",
    re.I,
)


def read_matrix_market(source: Source) -> Listing:
    if not (banner := _BANNER.match(source.text)):
        raise source.error(1, "expected `%%MatrixMarket matrix coordinate real symmetric`, or the like")
    layout, kind, symmetry = (word.lower() for word in banner.groups())
    rows = source.words("%")
    top, size = next(rows, (1, []))
    if len(size) != (3 if layout == "coordinate" else 2):
        raise source.error(top, f"expected the matrix's size, not {show(' '.join(size))}")
    n = source.node_count(top, size[0])
    if source.node_count(top, size[1]) != n:
        raise source.error(top, f"a graph's matrix is square, not {size[0]} by {size[1]}")
    below = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
    if layout == "coordinate":
        expected = source.edge_count(top, size[2])
    else:
        expected = n * n if below is None else n * (n + 1) // 2 - below * n
    places = ((i, j) for j in range(1, n + 1) for i in range(1 if below is None else j + below, n + 1))
    width = {"pattern": 0, "complex": 2}.get(kind, 1) + 2 * (layout == "coordinate")

    listing, count = Listing(source, range(1, n + 1)), 0
    for line, words in rows:
        count += 1
        if len(words) != width:
            raise source.error(line, f"an entry of this matrix has {width} numbers, not {len(words)}")
        if layout == "coordinate":
            u, v, value = source.node(line, words[0], n), source.node(line, words[1], n), words[2:]
        elif (place := next(places, None)) and not all(map(is_zero, words)):
            (u, v), value = place, words
        else:
            continue
        if u != v:
            listing.add(line, u, v, f"{value[0]}+{value[1]}i" if value[1:] else value[0] if value else None)
    source.require_count(top, expected, count, "entries")
    listing.may_mirror = True
    if symmetry == "general":
        listing.arcs = range(len(listing.tails))
    return listing
