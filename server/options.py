"""The keywords of `solve` as `SolveOptions`, and back."""

import math
from collections.abc import Iterator
from typing import TypedDict

from taktline.model.errors import Fault, InputError
from taktline.v1.service_pb2 import EngineChoice, SolveOptions

ENGINES = {
    "hybrid": EngineChoice.ENGINE_CHOICE_HYBRID,
    "heuristic": EngineChoice.ENGINE_CHOICE_HEURISTIC,
    "cp": EngineChoice.ENGINE_CHOICE_CP,
}
DEFAULT_TIME_LIMIT = 60.0
LONGEST_DURATION = 315_576_000_000
"""Seconds: the ten thousand years that a `Duration` can hold."""


class Keywords(TypedDict):
    time_limit: float | None
    threads: int | None
    seed: int
    work_limit: float | None
    engine: str


def keywords_of(options: SolveOptions) -> Keywords:
    """An engine that this version lacks goes by its number, for `solve` to refuse."""
    names = {number: name for name, number in ENGINES.items()}
    limit = options.time_limit
    return Keywords(
        time_limit=limit.seconds + limit.nanos / 1e9 if options.HasField("time_limit") else None,
        threads=options.threads or None,
        seed=options.seed,
        work_limit=options.work_limit if options.HasField("work_limit") else None,
        engine=names.get(options.engine, str(options.engine)) if options.engine else "hybrid",
    )


def options_of(keywords: Keywords) -> SolveOptions:
    """Raises `InputError` for values that the message cannot carry."""
    if faults := list(_unsendable(keywords)):
        raise InputError(faults)
    options = SolveOptions(
        threads=keywords["threads"] or 0,
        seed=keywords["seed"],
        work_limit=keywords["work_limit"],
        engine=ENGINES[keywords["engine"]],
    )
    if (limit := keywords["time_limit"]) is not None:
        options.time_limit.FromNanoseconds(math.ceil(min(limit, LONGEST_DURATION) * 10**9))
    return options


def _unsendable(keywords: Keywords) -> Iterator[Fault]:
    limit, threads, seed = keywords["time_limit"], keywords["threads"], keywords["seed"]
    if limit is not None and not limit >= 0:
        yield Fault("time_limit", f"the time limit is {limit}, but must be above 0.")
    if threads is not None and not 0 < threads < 2**31:
        yield Fault("threads", f"there cannot be {threads} threads.")
    if not -(2**31) <= seed < 2**31:
        yield Fault("seed", f"the seed is {seed}, but must fit 32 bits.")
    if (engine := keywords["engine"]) not in ENGINES:
        yield Fault("engine", f'"{engine}" is not one of {", ".join(ENGINES)}.')


def seconds_allowed(keywords: Keywords) -> float | None:
    """The time limit that holds, given or not."""
    if keywords["time_limit"] is None and keywords["work_limit"] is None:
        return DEFAULT_TIME_LIMIT
    return keywords["time_limit"]
