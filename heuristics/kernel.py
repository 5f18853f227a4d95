"""How the inner loops are compiled, and where the machine code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TypeVar, cast

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., object])

# Counting references to every array at every call makes a small kernel twenty times slower. The
# private `_nrt` option turns that off; the price is that kernels cannot allocate.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compiles a function that only other kernels call."""
    return cast(Function, _compiled_once(function))


def inlined(function: Function) -> Function:
    """Like `kernel`, for a function so small that calling it would cost more than running it."""
    return cast(Function, _compiled_once(function, forceinline=True))


def expanded(function: Function) -> Function:
    """Pastes a function into its callers. Only such a kernel may return a slice of an array."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compiles a kernel that Python calls, and keeps it on disk with all that it calls."""
    folder = cache_folder()
    # numba reads this setting as it decorates; the program around us gets its own back.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = theirs


def _compiled_once(function: Callable[..., object], **options: bool) -> object:
    """Left alone, numba compiles a copy for each width of integer, and for each constant."""
    dispatcher = numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)
    specialize = dispatcher.get_call_template

    def widened(given: object) -> object:
        return (
            numba.int64 if isinstance(given, numba.types.Integer) else numba.types.unliteral(given)
        )

    dispatcher.get_call_template = lambda args, named: specialize(tuple(map(widened, args)), named)
    return dispatcher


@cache
def cache_folder() -> Path | None:
    """A writable folder for this very source code, or None if there is none.

    numba does not notice a change to a kernel in another file, so the folder is named after all.
    """
    digest = hashlib.sha256(f"{numba.__version__} {sys.version} {__file__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    root = Path(os.environ.get("TAKTLINE_CACHE") or user_cache_path("taktline"))
    folder = root / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
