"""Keeps Python's garbage collector out of steps that make many objects and little garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    """Over a large line, or the import of numba, it would take a quarter of the time.

    Only the thread that paused it starts it again, so solves that overlap cannot keep it off.
    """
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
