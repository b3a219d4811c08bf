"""Checks of the arguments that this layer's entry points share."""

from repcut.problem.errors import InputError, is_whole, show, suggest
from repcut.problem.instance import VARIANTS


def require_whole(value: object, name: str, least: int) -> None:
    if not is_whole(value) or value < least:  # type: ignore[operator]
        raise InputError(f"{name} must be an integer from {least} up, not {show(value)}")


def require_variant(variant: str) -> None:
    if variant not in VARIANTS:
        hint = suggest(variant, VARIANTS) or f"; the variants are {', '.join(VARIANTS)}"
        raise InputError(f"unknown variant {show(variant)}{hint}")
