"""Makes kernels behave in plain Python as they do compiled, for `NUMBA_DISABLE_JIT=1`."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


def with_records(function: Callable[..., object]) -> Callable[..., object]:
    """Lets the function read and write the fields of its arrays' records as attributes."""
    return wraps(function)(lambda *arguments: function(*map(_as_records, arguments)))


def with_wide_integers(function: Callable[..., object]) -> Callable[..., object]:
    """numba computes in 64 bits, whereas numpy keeps the width of the array that a number left."""
    return wraps(function)(lambda *arguments: function(*map(_widened, arguments)))


def _as_records(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view((np.record, value.dtype))
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_as_records, value))
    return value


def _widened(value: object) -> object:
    return np.int64(value) if isinstance(value, np.integer) else value
