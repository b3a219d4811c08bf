"""Reading files from Python."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

from repcut.files.options import Options
from repcut.files.text.source import Source
from repcut.problem.headings import named_ends
from repcut.problem.instance import Instance
from repcut.runtime.output import PathLike

if TYPE_CHECKING:
    import networkx as nx


def read_graph(
    path: PathLike,
    *,
    format: str | None = None,
    weight: str | None = "weight",
    directed: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    names: str | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    missing: str | None = None,
    comments: bool | None = None,
    select: str | None = None,
) -> nx.Graph[Any]:
    """Read a graph file, compressed or not, into a networkx Graph with exact weights under "weight".

    Parallel edges add up and loops are dropped. Nodes keep their attributes, and a Steiner file's terminals
    are in `graph.graph["terminals"]`. Each choice made for you is reported as a `UserWarning`. Messages name
    the command line's options: `--directed max` is `directed="max"`, and `--unweighted` is `weight=None`.

    Args:
        format: "edgelist" (or "csv", "tsv", "whitespace", "snap", "konect"), "matrix", "adjlist", "sif",
            "metis", "dimacs", "stp", "mtx", "gml", "graphml", "gexf", "pajek", "node-link" or "records". By
            default the content decides.
        weight: the column or edge attribute to use. If there is none named "weight", the one that can be
            meant is used. None makes every weight 1.
        directed: "max", "min" or "sum": how the two directions of a pair become one weight.
        header: whether an edge list's first row names its columns.
        decimal: "point" or "comma": the decimal mark in weights.
        encoding: for a file that is neither Unicode nor Windows-1252.
        names: the node attribute that names the nodes, or "id" for the file's own ids.
        source, target: the columns that hold an edge's ends, by name or by number from 1.
        missing: "skip" leaves out the rows that have NA or nothing for a node; "name" takes NA for a name.
        comments: whether a line such as `#oak,pine` is a comment.
        select: the sheet of a workbook, the file of a zip archive, or the network of a Pajek project.

    Raises:
        InputError: when the file cannot be read, is malformed, or is ambiguous.
    """
    from repcut.files import problems, recognise
    from repcut.files.graph import edges
    from repcut.files.text.loading import load, reading

    options = Options(
        format=format,
        weight=weight,
        directed=directed,
        header=header,
        decimal=decimal,
        encoding=encoding,
        names=names,
        source=str(source) if type(source) is int else source,  # type: ignore[arg-type]
        target=str(target) if type(target) is int else target,  # type: ignore[arg-type]
        missing=missing,
        comments=comments,
        select=select,
    )
    file = load(path, encoding, select, named_ends)
    with reading(file):
        contents = recognise.read(file, options)
        if isinstance(contents, dict):
            problems.require_no_choices(file, options)
            graph = problems.instance_of(file, contents).to_networkx()
        else:
            contents.choose_names(names)
            file.note_lookalikes(contents.nodes, "nodes")
            graph = edges.to_networkx(contents, options)
        del contents
    _warn(file)
    return graph


def read_instance(path: PathLike, *, format: str | None = None, encoding: str | None = None) -> Instance:
    """Read a file that holds a whole problem, compressed or not.

    A set cover or hitting set becomes the star that `hitting_set` builds.

    Args:
        format: "instance" (JSON), "set-cover" (OR-Library), "hitting-set" (PACE), or "sets" (a set to hit
            on each line). By default the content decides among the first three.
        encoding: for a file that is neither Unicode nor Windows-1252.

    Raises:
        InputError: when the file cannot be read, is malformed, or holds only a graph.
    """
    from repcut.files import problems, recognise
    from repcut.files.text.loading import load, reading

    options = Options(format=format, encoding=encoding)
    source = load(path, encoding)
    with reading(source):
        contents = recognise.read(source, options)
        if not isinstance(contents, dict):
            raise source.error(None, "it holds a graph but no variant and sets; read it with read_graph")
        instance = problems.instance_of(source, contents)
    _warn(source)
    return instance


def _warn(source: Source) -> None:
    for note in source.notes:
        warnings.warn(note, stacklevel=3)
