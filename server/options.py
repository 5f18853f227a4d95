"""The keywords of `solve` as `SolveOptions`, and back."""

import math
from typing import TypedDict

from taktline.model.errors import Fault, InputError
from taktline.solver.options import Options
from taktline.v1.service_pb2 import EngineChoice, SolveOptions

ENGINES = {
    "hybrid": EngineChoice.ENGINE_CHOICE_HYBRID,
    "heuristic": EngineChoice.ENGINE_CHOICE_HEURISTIC,
    "cp": EngineChoice.ENGINE_CHOICE_CP,
}
LONGEST_DURATION = 315_576_000_000
"""Seconds: the ten thousand years that a `Duration` can hold."""


class Keywords(TypedDict):
    time_limit: float | None
    threads: int | None
    seed: int
    work_limit: float | None
    engine: str


def keywords_of(options: SolveOptions) -> Keywords:
    """An engine that this version lacks goes by its number, and is a fault like any bad name."""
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
    """Refuses bad values itself: the message could not carry some, and would change others."""
    if faults := option_faults(keywords):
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


def option_faults(keywords: Keywords) -> list[Fault]:
    """What `solve` would refuse, found without loading it."""
    faults = list(_limits(keywords).faults())
    if (engine := keywords["engine"]) not in ENGINES:
        faults.append(Fault("engine", f"must be one of {', '.join(ENGINES)}, not {engine!r}"))
    return faults


def seconds_allowed(keywords: Keywords) -> float:
    """The time limit that holds, given or not. It may be infinite."""
    return _limits(keywords).seconds


def _limits(keywords: Keywords) -> Options:
    return Options(
        keywords["time_limit"], keywords["threads"], keywords["seed"], keywords["work_limit"]
    )
