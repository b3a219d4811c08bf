"""The public surface is a promise. Lines may be added to public.txt, but none may change or go.

`python tests/test_public.py` prints the surface as it is.
"""

import dataclasses
import importlib
import inspect
from importlib.metadata import version
from pathlib import Path

import repcut
from repcut._cli import _repcut
from repcut.runtime.run import VERSION

MODULES = [
    "",
    ".plot",
    ".approx",
    ".approx.printed",
    ".reference",
    ".checks",
    ".checks.families",
    ".checks.strategies",
]


def arguments(name, function):
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if argument.kind is argument.KEYWORD_ONLY else position
        yield f"{name}({argument.name}) {place}{'' if argument.default is argument.empty else ' optional'}"


def surface():
    for module in (importlib.import_module(f"repcut{suffix}") for suffix in MODULES):
        for short in module.__all__:
            name, value = f"{module.__name__}.{short}", getattr(module, short)
            yield name
            if inspect.isclass(value):
                fields = (
                    [f.name for f in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
                )
                for member in sorted({*vars(value), *fields}):
                    if not member.startswith("_"):
                        yield f"{name}.{member}"
                        if inspect.isfunction(method := getattr(value, member, None)) or inspect.ismethod(
                            method
                        ):
                            yield from arguments(f"{name}.{member}", method)
            if inspect.isfunction(value) or (inspect.isclass(value) and "__init__" in vars(value)):
                yield from arguments(name, value)
    yield from (f"variant {variant}" for variant in repcut.VARIANTS)
    yield from (f"method {method}" for method in repcut.METHODS)
    for command in _repcut.list_commands(None):
        for option in _repcut.get_command(None, command).params:
            yield from (
                f"repcut {command} {flag}" for flag in option.opts + option.secondary_opts if flag[0] == "-"
            )


def test_the_surface_is_the_one_promised():
    assert sorted(surface()) == Path(__file__).with_name("public.txt").read_text().splitlines()


def test_results_name_the_installed_version():
    assert version("repcut") == VERSION


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
