"""What the user can say about a file, where its content does not."""

from dataclasses import dataclass

from repcut.problem.errors import InputError, show, suggest

EDGE_LISTS = ("edgelist", "csv", "tsv", "whitespace", "snap", "konect")
GRAPHS = (
    *EDGE_LISTS,
    "matrix",
    "adjlist",
    "sif",
    "metis",
    "dimacs",
    "stp",
    "mtx",
    "gml",
    "graphml",
    "gexf",
    "pajek",
    "node-link",
    "records",
)
PROBLEMS = ("instance", "set-cover", "hitting-set", "sets")

CHOICES = {
    "format": GRAPHS + PROBLEMS,
    "directed": ("max", "min", "sum"),
    "decimal": ("point", "comma"),
    "missing": ("skip", "name"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `read_graph`, which describes them."""

    format: str | None = None
    weight: str | None = "weight"
    directed: str | None = None
    header: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    names: str | None = None
    source: str | None = None
    target: str | None = None
    missing: str | None = None
    comments: bool | None = None
    select: str | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is None:
                continue
            if not isinstance(value, kind := bool if name in ("header", "comments") else str):
                raise InputError(f"{name} must be a {kind.__name__} or None, not {show(value)}")
            if name in CHOICES and value not in CHOICES[name]:
                hint = suggest(value, CHOICES[name]) or f"; the choices are {', '.join(CHOICES[name])}"
                raise InputError(f"{name} cannot be {show(value)}{hint}")
        if (self.source is None) != (self.target is None):
            raise InputError("--source and --target go together")

    @property
    def describes_columns(self) -> bool:
        """Whether the user has said what the rows are, or spoken of them as an edge list's."""
        return self.format is not None or self.header is not None or self.source is not None
