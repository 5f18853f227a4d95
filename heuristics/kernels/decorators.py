"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from taktline.heuristics.kernels.cache import KernelCache, cache_folder
from taktline.heuristics.kernels.interpreted import with_records, with_wide_integers
from taktline.heuristics.kernels.linking import LinkedCompiler

Function = TypeVar("Function", bound=Callable[..., object])

INTERPRETED = bool(numba.config.DISABLE_JIT)
"""With `NUMBA_DISABLE_JIT=1` the kernels run as plain Python, for a debugger or for coverage."""

# Counting references to every array at every call makes a small kernel twenty times slower. The
# private `_nrt` option turns that off; the drawback is that kernels cannot allocate.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compiles a function that only other kernels call."""
    # Unless it is told, numba takes the option from whichever caller it compiles first.
    return cast(Function, _compiled_once(function, forceinline=False))


def inlined(function: Function) -> Function:
    """Compiles a kernel so small that calling it would cost more than running it."""
    return cast(Function, _compiled_once(function, forceinline=True))


def expanded(function: Function) -> Function:
    """Pastes a function into its callers. Only such a kernel may return a slice of an array."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compiles a kernel that Python calls, and keeps it on disk with all that it calls."""
    if INTERPRETED:
        return cast(Function, with_records(with_wide_integers(function)))
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = KernelCache(cache_folder(), f"{function.__module__}.{function.__name__}")
    return cast(Function, dispatcher)


def overflowing(function: Function) -> Function:
    """Marks a kernel whose integers are meant to wrap around, which numpy would warn of."""
    return np.errstate(over="ignore")(function) if INTERPRETED else function


def _compiled_once(function: Callable[..., object], **options: bool) -> object:
    """Left alone, numba compiles a copy for each width of integer, and for each constant."""
    if INTERPRETED:
        return with_wide_integers(function)
    dispatcher = numba.njit(
        no_cpython_wrapper=True, pipeline_class=LinkedCompiler, **options, **_OPTIONS
    )(function)
    specialize = dispatcher.get_call_template

    def widened(given: object) -> object:
        return (
            numba.int64 if isinstance(given, numba.types.Integer) else numba.types.unliteral(given)
        )

    dispatcher.get_call_template = lambda args, named: specialize(tuple(map(widened, args)), named)
    return dispatcher
