"""Checks what a caller asks of a search, and fills in the defaults."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass

from taktline.model.errors import Fault
from taktline.v1 import solution_pb2

DEFAULT_TIME_LIMIT = 60.0
MOST_THREADS = 256

Engines = frozenset[solution_pb2.Engine.ValueType]
_HEURISTICS: Engines = frozenset(
    {
        solution_pb2.ENGINE_CONSTRUCTION,
        solution_pb2.ENGINE_LOCAL_SEARCH,
        solution_pb2.ENGINE_GENETIC_SEARCH,
    }
)
ENGINE_CHOICES: dict[str, Engines] = {
    "hybrid": _HEURISTICS | {solution_pb2.ENGINE_CP_SAT},
    "heuristic": _HEURISTICS,
    "cp": frozenset({solution_pb2.ENGINE_CP_SAT}),
}


@dataclass(frozen=True)
class Options:
    """As the caller gave them."""

    time_limit: float | None
    threads: int | None
    seed: int
    work_limit: float | None

    def faults(self) -> Iterator[Fault]:
        for name, limit in (("time_limit", self.time_limit), ("work_limit", self.work_limit)):
            if limit is not None and not (isinstance(limit, int | float) and 0 < limit < math.inf):
                yield Fault(name, f"must be a finite number above 0, not {limit!r}")
        if self.threads is not None and not _is_whole(self.threads, 1, MOST_THREADS):
            yield Fault(
                "threads", f"must be a whole number from 1 to {MOST_THREADS}, not {self.threads!r}"
            )
        if not _is_whole(self.seed, -(2**31), 2**31 - 1):
            yield Fault("seed", f"must be a whole number that fits in 32 bits, not {self.seed!r}")

    @property
    def seconds(self) -> float:
        return self.time_limit or (math.inf if self.work_limit else DEFAULT_TIME_LIMIT)

    @property
    def thread_count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.threads or min(cores or 1, MOST_THREADS)


def _is_whole(number: object, least: int, most: int) -> bool:
    return isinstance(number, int) and least <= number <= most
