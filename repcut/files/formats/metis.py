"""METIS: a header, then a line of neighbours for each node."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import repeat

from repcut.files.graph.listing import Listing
from repcut.files.text.source import Source
from repcut.problem.errors import show


def read_metis(source: Source) -> Listing:
    top, header = next(source.words("%"), (1, []))
    flags = header[2].zfill(3) if len(header) > 2 else "000"
    if not 2 <= len(header) <= 4 or not re.fullmatch("[01]{3}", flags):
        raise source.error(
            top, f"a METIS header is `nodes edges [flags [count]]`, not {show(' '.join(header))}"
        )
    n, m = source.node_count(top, header[0]), source.edge_count(top, header[1])
    node_weights = source.whole(top, header[3], "the number of node weights") if header[3:] else 1
    skipped = (flags[0] == "1") + (flags[1] == "1") * max(node_weights, 1)
    step = 2 if flags[2] == "1" else 1

    body = [(line, text) for line, text in enumerate(source.lines[top:], top + 1) if text.lstrip()[:1] != "%"]
    filled = [row for row in body if row[1].strip()]
    if len(filled) == n:
        body = filled
    while len(body) > n and not body[-1][1].strip():
        body.pop()
    if len(body) > n:
        raise source.error(body[n][0], f"the header declares {n} nodes, but this line would be one more")

    listing, mirror = Listing(source, range(1, n + 1)), Listing(source)
    for u, (line, text) in enumerate(body, 1):
        words = text.split()
        if len(words) < skipped or (len(words) - skipped) % step:
            raise source.error(line, f"a weight is missing, by the header's flags {flags}")
        for at in range(skipped, len(words), step):
            v, weight = source.node(line, words[at], n), words[at + 1] if step == 2 else None
            if u != v:
                (listing if u < v else mirror).add(line, u, v, weight)
    _require_mirror(listing, mirror)
    source.require_count(top, m, len(listing.tails), "edges")
    if len(body) < n:  # editors trim the blank lines of isolated nodes at the end
        source.note(f"nodes {len(body) + 1} to {n} have no line, and were taken to be isolated")
    return listing


def _require_mirror(upward: Listing, downward: Listing) -> None:
    """Each edge must stand on the lines of both its ends, with one weight."""

    def keys(half: Listing, low: list[int], high: list[int]) -> Iterator[tuple[int, int, str | None]]:
        return zip(low, high, half.columns.get("weight", {}).values() or repeat(None), strict=False)

    halves = (upward, upward.tails, upward.heads), (downward, downward.heads, downward.tails)
    # Equal sums of hashes spare a large, sound file the tables below.
    if len({(len(half[1]), sum(hash(f"{u} {v} {w}") for u, v, w in keys(*half))) for half in halves}) == 1:
        return
    for half, other in halves, halves[::-1]:
        unanswered, listing = Counter(keys(*half)) - Counter(keys(*other)), half[0]
        for i, key in enumerate(keys(*half)):
            if key in unanswered:
                u, v, same = (
                    listing.tails[i],
                    listing.heads[i],
                    f" with weight {show(key[2])}" if key[2] else "",
                )
                fault = f"node {u} lists node {v}{same}, but {v} does not list {u}{same and ' with it'}"
                raise listing.source.error(listing.line(i), fault)
