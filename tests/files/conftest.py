import warnings
from pathlib import Path

import click
import pytest

import repcut
from repcut._cli.inputs import instance_options, load_instance


@pytest.fixture
def read(tmp_path):
    def read(content, name="graph", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = repcut.read_graph(path, **options)
        read.notes = " ".join(str(note.message) for note in caught)
        return graph

    return read


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Parse arguments as a command does. The first is the input's content, and keywords are more files."""
    monkeypatch.chdir(tmp_path)

    def load(content, *arguments, loader=load_instance, **files):
        for name, text in (files | {"input": content}).items():
            Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
        command = click.command()(instance_options(lambda **options: loader("input", **options)))
        return command.main(arguments, standalone_mode=False)

    return load
