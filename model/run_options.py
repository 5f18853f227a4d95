"""The options of a run and of a rotation, with their faults, wherever those are worked out."""

import math
from collections.abc import Iterator
from typing import Any

from taktline.model.errors import Fault, InputError
from taktline.model.options import Options, is_whole, plain_number
from taktline.v1.run_pb2 import RunOptions

FEWEST_WORKPIECES, MOST_WORKPIECES = 100, 10**9
MOST_PERIODS = 24


def run_options(workpieces: object, shift: object, seed: object) -> RunOptions:
    """The keywords of `simulate` as a message. Raises `InputError` for any that is malformed."""
    given = {"workpieces": workpieces, "shift": shift, "seed": seed}
    numbers: dict[str, Any] = {name: plain_number(value) for name, value in given.items()}
    if faults := list(run_faults(**numbers)):
        raise InputError(faults)
    return RunOptions(**numbers)


def run_faults(workpieces: object = None, shift: object = None, seed: Any = 0) -> Iterator[Fault]:
    """The faults of a run's options."""
    if workpieces is not None and not is_whole(workpieces, FEWEST_WORKPIECES, MOST_WORKPIECES):
        span = f"from {FEWEST_WORKPIECES} to {MOST_WORKPIECES:,}"
        yield Fault("workpieces", f"must be a whole number {span}, not {workpieces!r}")
    if shift is not None and not (isinstance(shift, int | float) and 0 < shift < math.inf):
        yield Fault("shift", f"must be a finite number above 0, not {shift!r}")
    yield from Options(seed=seed).faults()


def rotation_faults(periods: object, time_limit: float | None) -> list[Fault]:
    """The faults of a rotation's options."""
    message = f"must be a whole number from 1 to {MOST_PERIODS}, not {periods!r}"
    faults = [] if is_whole(plain_number(periods), 1, MOST_PERIODS) else [Fault("periods", message)]
    return [*faults, *Options(time_limit=time_limit).faults()]
