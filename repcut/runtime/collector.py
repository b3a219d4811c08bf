"""Sparing work that makes millions of containers, and no cycles, the search for cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            if gc.get_count()[0] > 100_000 and not gc.get_freeze_count():
                gc.freeze()  # with the next line, files the new objects as old without a look at them
                gc.unfreeze()
            gc.enable()
