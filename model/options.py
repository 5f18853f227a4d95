"""What a caller asks of a search, wherever it runs, with its faults and its defaults."""

import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, TypedDict, TypeVar

from taktline.model.aims import SECOND_AIMS
from taktline.model.changes import transfers
from taktline.model.errors import Fault
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Engine, Solution

DEFAULT_TIME_LIMIT = 60.0
MOST_THREADS = 256

Engines = frozenset[Engine.ValueType]
CP_SAT_ENGINES: Engines = frozenset(
    {Engine.ENGINE_CP_SAT, Engine.ENGINE_WINDOW_LNS, Engine.ENGINE_INFEASIBILITY_PROOF}
)
_HYBRID = frozenset(Engine.values()) - {Engine.ENGINE_UNSPECIFIED, Engine.ENGINE_INTEGER_PROGRAM}
ENGINE_CHOICES: dict[str, Engines] = {
    "hybrid": _HYBRID,
    "heuristic": _HYBRID - CP_SAT_ENGINES,
    "cp": frozenset({Engine.ENGINE_CP_SAT}),
    "ip": frozenset({Engine.ENGINE_INTEGER_PROGRAM}),
}
MOST_COUNT = 2**31 - 1
MOST_EXTRA_WORKERS = 1000

Function = TypeVar("Function", bound=Callable[..., object])


class SequenceKeywords(TypedDict, total=False):
    """The options that `sequence` takes, for the type checker."""

    time_limit: float | None
    threads: int | None
    seed: int
    work_limit: float | None


class Keywords(SequenceKeywords, total=False):
    """The fields of `Options`, for the type checker: it cannot unpack a dataclass as keywords."""

    engine: str
    start: Solution | Balance | None
    current: Solution | Balance | None
    max_moves: int | None
    frozen_tasks: Sequence[str]
    frozen_stations: Sequence[str]
    then: Sequence[str] | None
    workers: int | Literal["all"] | None
    extra_workers: int
    fewest_moves: bool


@dataclass(frozen=True)
class Options:
    """What `solve` may be asked, with the defaults. `solve` says what each option means.

    The signature of `solve` and the fields sent to a server follow from these fields.
    """

    time_limit: float | None = None
    threads: int | None = None
    seed: int = 0
    work_limit: float | None = None
    engine: str = "hybrid"
    start: Solution | Balance | None = None
    current: Solution | Balance | None = None
    max_moves: int | None = None
    frozen_tasks: Sequence[str] = ()
    frozen_stations: Sequence[str] = ()
    then: Sequence[str] | None = None
    workers: int | Literal["all"] | None = None
    extra_workers: int = 0
    fewest_moves: bool = False

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, plain_number(value))

    def faults(self) -> Iterator[Fault]:
        """The faults of the options that can be seen without the line."""
        yield from self._search_faults()
        yield from self._aim_faults()
        yield from self._rebalancing_faults()

    def _aim_faults(self) -> Iterator[Fault]:
        if self.workers is not None and not is_whole(self.crew, 1, MOST_COUNT):
            yield Fault("workers", f"must be a whole number of 1 or more, not {self.workers!r}")
        if not is_whole(extra := self.extra_workers, 0, MOST_EXTRA_WORKERS):
            message = f"must be a whole number from 0 to {MOST_EXTRA_WORKERS:,}, not {extra!r}"
            yield Fault("extra_workers", message)
        elif extra and self.workers is not None:
            yield Fault("extra_workers", "cannot add to a crew that is given. Give a larger crew")
        if self.then is None:
            return
        if not _is_list_of_text(self.then):
            yield Fault("then", f"must be a list of aims, not {self.then!r}")
            return
        for position, aim in enumerate(self.then):
            if aim not in SECOND_AIMS:
                yield Fault("then", f"must be among {', '.join(SECOND_AIMS)}, not {aim!r}")
            elif aim in self.then[:position]:
                yield Fault("then", f"names {aim!r} twice")

    def _rebalancing_faults(self) -> Iterator[Fault]:
        for name in ("start", "current"):
            if not isinstance(given := getattr(self, name), Solution | Balance | None):
                yield Fault(name, f"must be a Solution or a Balance, not {type(given).__name__}")
        if self.max_moves is not None and not is_whole(self.max_moves, 0, MOST_COUNT):
            yield Fault("max_moves", f"must be a whole number of 0 or more, not {self.max_moves!r}")
        for name in ("frozen_tasks", "frozen_stations"):
            if not _is_list_of_text(ids := getattr(self, name)):
                yield Fault(name, f"must be a list of ids, not {ids!r}")
        if not isinstance(self.fewest_moves, int):
            yield Fault("fewest_moves", f"must be True or False, not {self.fewest_moves!r}")
        elif self.fewest_moves and (self.workers is not None or self.extra_workers):
            yield Fault("fewest_moves", "keeps the cycle, and takes the workers that it needs")
        given = {
            "max_moves": self.max_moves is not None,
            "fewest_moves": isinstance(self.fewest_moves, int) and self.fewest_moves,
            "frozen_tasks": _is_list_of_text(self.frozen_tasks) and self.frozen_tasks,
            "frozen_stations": _is_list_of_text(self.frozen_stations) and self.frozen_stations,
        }
        if self.current is None:
            yield from (Fault(name, "needs a current balance") for name in given if given[name])

    def _search_faults(self) -> Iterator[Fault]:
        if not isinstance(self.engine, str) or self.engine not in ENGINE_CHOICES:
            choices = ", ".join(ENGINE_CHOICES)
            yield Fault("engine", f"must be one of {choices}, not {self.engine!r}")
        for name, limit in (("time_limit", self.time_limit), ("work_limit", self.work_limit)):
            if limit is not None and not (isinstance(limit, int | float) and 0 < limit < math.inf):
                yield Fault(name, f"must be a finite number above 0, not {limit!r}")
        if self.threads is not None and not is_whole(self.threads, 1, MOST_THREADS):
            yield Fault(
                "threads", f"must be a whole number from 1 to {MOST_THREADS}, not {self.threads!r}"
            )
        if not is_whole(self.seed, -(2**31), 2**31 - 1):
            yield Fault("seed", f"must be a whole number that fits in 32 bits, not {self.seed!r}")

    @property
    def seconds(self) -> float:
        """The time limit that holds, given or not. It may be infinite."""
        return self.time_limit or (math.inf if self.work_limit else DEFAULT_TIME_LIMIT)

    @property
    def crew(self) -> int | None:
        """The most workers for the shortest cycle. For "all", only the line's people limit them."""
        if isinstance(self.workers, str):
            return MOST_COUNT if self.workers == "all" else 0
        return self.workers

    def aims(self, line: Line) -> Sequence[str]:
        """The second aims that hold for the line, given or not."""
        if self.then is not None:
            return self.then
        return ("overload",) if line.orders and not line.u_shaped else ("level",)

    def needs_kernels(self, line: Line) -> bool:
        """Whether the engines include the compiled ones, or an aim takes those."""
        has_heuristics = Engine.ENGINE_CONSTRUCTION in ENGINE_CHOICES[self.engine]
        return has_heuristics or self.extra_workers > 0 or "overload" in self.aims(line)


def shows_options(function: Function) -> Function:
    """Makes `help` list each option with its default, in place of the function's `**keywords`."""
    signature = inspect.signature(function)
    line, *others, _ = signature.parameters.values()
    fields = inspect.signature(Options).parameters.values()
    options = [each.replace(kind=each.KEYWORD_ONLY) for each in fields]
    vars(function)["__signature__"] = signature.replace(parameters=[line, *options, *others])
    return function


def plain_number(value: object) -> object:
    """A number of any kind, such as numpy's, as Python's own. Anything else stays as it is."""
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return int(number) if (number := float(value)).is_integer() else number
    return value


def is_whole(number: object, least: int, most: int) -> bool:
    """Whether it is a whole number within these limits."""
    return isinstance(number, int) and least <= number <= most


def _is_list_of_text(items: object) -> bool:
    if not isinstance(items, Sequence) or isinstance(items, str):
        return False
    return all(isinstance(item, str) for item in items)


def balance_of(given: Solution | Balance | None) -> Balance | None:
    """The balance that was given as `start` or `current`."""
    return given.balance if isinstance(given, Solution) else given


def rank(solution: Solution) -> tuple[float, ...]:
    """The rank of a solution among those of its request. Lower is better.

    They rank by cycle, by the workers before any extra ones, by the costs of their sequences, and
    by moves. A search gives sequences only once the moves that rank before them are settled.
    """
    sequence, crew = solution.sequence, (math.inf, math.inf)
    if solution.balance.assignments:
        crew = solution.cycle_time, solution.workers - solution.extra_workers
    costs = (
        (sequence.spacing_faults, sequence.overload) if sequence.orders else (math.inf, math.inf)
    )
    changes = solution.rebalancing
    return *crew, *costs, len(changes.moves), len(transfers(changes))
