"""The import rules that import-linter cannot state."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = ["approx", "reference", "checks"]


def absolute_imports(layer):
    """Each file's imports from repcut, as the parts of the full name."""
    for path in (ROOT / layer).rglob("*.py"):
        if layer == "repcut" and path.relative_to(ROOT).parts[1] in LAYERS:
            continue
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import) or (isinstance(node, ast.ImportFrom) and not node.level):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names = [f"{prefix}{alias.name}".split(".") for alias in node.names]
                yield from ((path, name) for name in names if name[0] == "repcut" and len(name) > 1)


@pytest.mark.parametrize("layer", ["repcut", *LAYERS])
def test_imports_are_relative_within_a_layer_and_public_across(layer):
    imports = list(absolute_imports(layer))
    assert imports
    for path, name in imports:
        home = name[1] if name[1] in LAYERS else "repcut"
        if home == layer:
            assert layer == "repcut", f"{path} should import {name} relatively"
        else:
            assert not any(part.startswith("_") for part in name), f"{path} imports the private {name}"
