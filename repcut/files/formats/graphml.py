"""GraphML. networkx's reader rounds decimals to floats, expands entities and gives no line numbers."""

from typing import NoReturn
from xml.parsers import expat

from repcut.files.graph.listing import Listing
from repcut.files.text.source import MAX_DEPTH, TOO_DEEP, Source
from repcut.problem.errors import show


def read_graphml(source: Source) -> Listing:
    return _Reader(source).read()


class _Reader:
    """Nested graphs are flattened, and ports are ignored."""

    def __init__(self, source: Source) -> None:
        self.source, self.listing = source, Listing(source)
        self.text = source.text.lstrip()
        self.blank_lines = source.line_at(len(source.text) - len(self.text)) - 1
        self.parser = expat.ParserCreate()
        self.open: list[tuple[str, dict[str, str], dict[str, str], int]] = []
        """Each open element's tag, XML attributes, data and line."""
        self.content: list[str] = []
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.arcs: list[int] = []
        self.graphs = 0

    def read(self) -> Listing:
        parser = self.parser
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self.start, self.end
        parser.CharacterDataHandler = self.content.append
        parser.EntityDeclHandler = lambda *_: self.fail("XML entities are not read; write their text out")
        try:
            parser.Parse(self.text, True)
        except expat.ExpatError as error:
            self.fail(f"not valid XML: {expat.ErrorString(error.code)}")
        if not self.graphs:
            raise self.source.error(None, "it has no <graph>")
        self.listing.arcs = self.arcs
        self.listing.close()
        self.listing.number_nodes()
        return self.listing

    def fail(self, message: str) -> NoReturn:
        raise self.source.error(self.parser.CurrentLineNumber + self.blank_lines, message) from None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if not self.open and tag != "graphml":
            self.fail(f"this XML is not GraphML: it starts with {show(tag)}")
        if len(self.open) >= MAX_DEPTH:
            self.fail(TOO_DEEP)
        if tag == "hyperedge":
            self.fail("a hyperedge cannot be cut; only edges can")
        if tag == "graph" and len(self.open) == 1:
            self.graphs += 1
            if self.graphs > 1:
                self.fail("a second graph starts here; keep one to a file")
        self.content.clear()
        self.open.append((tag, attributes, {}, self.parser.CurrentLineNumber + self.blank_lines))

    def end(self, _: str) -> None:
        tag, attributes, data, line = self.open.pop()
        if not self.open:
            return
        parent, above, siblings, _line = self.open[-1]
        try:
            if tag == "data":
                if text := "".join(self.content).strip():
                    siblings[self.names.get(attributes["key"], attributes["key"])] = text
            elif tag == "edge" and parent == "graph":
                by_default = "true" if above.get("edgedefault") == "directed" else "false"
                if attributes.get("directed", by_default) in ("true", "1"):
                    self.arcs.append(len(self.listing.tails))
                self.listing.add(line, attributes["source"], attributes["target"])
                self.listing.describe(self.defaults["edge"] | data)
            elif tag == "node" and parent == "graph":
                self.listing.declare(line, attributes["id"], self.defaults["node"] | data)
            elif tag == "default":
                siblings["default"] = "".join(self.content).strip()
            elif tag == "key":
                name = self.names[attributes["id"]] = attributes.get("attr.name", attributes["id"])
                for kind, defaults in self.defaults.items():
                    if data.get("default") and attributes.get("for", "all") in (kind, "all"):
                        defaults[name] = data["default"]
        except KeyError as missing:
            raise self.source.error(line, f"<{tag}> needs the attribute {missing}") from None
