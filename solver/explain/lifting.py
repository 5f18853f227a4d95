"""Which limits to lift, and how far, where they are what leaves a line no balance."""

from collections.abc import Callable, MutableMapping, Sequence
from math import gcd
from typing import Any, NamedTuple

from taktline.model.budget import Budget
from taktline.model.options import MOST_COUNT, Options
from taktline.model.rules.station_limits import StationLimits
from taktline.model.shrinking import shrunk
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number, ticks
from taktline.model.wording import amount, quoted
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus


class RequestLimit(NamedTuple):
    """One frozen task or station, the cap on moves, or the size of the crew."""

    option: str
    id: str = ""


CAP, CREW = RequestLimit("max_moves"), RequestLimit("workers")
_FROZEN = {"frozen_tasks": "task", "frozen_stations": "station"}


def limits_of(options: Options) -> list[RequestLimit]:
    """The limits that a request adds to its line's rules, the frozen parts first."""
    frozen = [RequestLimit(option, id) for option in _FROZEN for id in getattr(options, option)]
    counts = [each for each in (CAP, CREW) if getattr(options, each.option) is not None]
    return list(dict.fromkeys([*frozen, *counts]))


def letting_go(limits: Sequence[RequestLimit], most: int | None = None) -> str:
    """Such as `let go of the frozen task "a"`, for the frozen parts among the limits."""
    parts = [
        f"the frozen {noun}{'s' * (len(ids) > 1)} {quoted(ids, most=most)}"
        for option, noun in _FROZEN.items()
        if (ids := [each.id for each in limits if each.option == option])
    ]
    return f"let go of {' and '.join(parts)}"


def all_limits(line: Line) -> list[MutableMapping[str, float]]:
    """The line's station limits, and then each station's own."""
    return [line.station_limits, *(station.limits for station in line.stations)]


def higher_limit(line: ValidLine, name: str, first_balance: Callable[..., Solution]) -> list[str]:
    """A sentence on the lowest station limit of the name that is found to give a balance."""
    rule = StationLimits(line)
    unit, total = gcd(*rule.uses[name].values()), sum(rule.uses[name].values())

    def highest_use(units: int) -> int | None:
        raised = line.copy().message
        for limits in all_limits(raised):
            if name in limits:
                limits[name] = max(limits[name], number(units * unit))
        if not (found := first_balance(raised)).workers:
            return None
        balance = Timetable(line, found)
        used = rule.used(name, balance).items()
        over = (
            use for at, use in used if (limit := rule.limit(name, at)) is not None and use > limit
        )
        return max(over, default=0) // unit

    if not (enough := highest_use(total // unit)):
        return []
    own = [ticks(each.limits[name]) for each in line.message.stations if name in each.limits]
    lowest = min(each for each in (*own, rule.limit(name, "")) if each is not None)
    limit = unit * _lowest(lowest // unit, enough, highest_use)
    where = ", at every station that has less" * any(each < limit for each in own)
    return [f'A limit of {amount(limit)} for "{name}" would do{where}']


def _lowest(too_low: int, enough: int, need: Callable[[int], int | None]) -> int:
    """Bisects for the lowest limit that gives a balance.

    `need` takes a limit, and returns how much of it a balance needs, or None if it finds none.
    """
    while too_low + 1 < enough:
        if (needed := need(middle := (too_low + enough) // 2)) is None:
            too_low = middle
        else:
            enough = needed
    return enough


class Lifting:
    """Solves a request that has no balance again, with some of its limits lifted.

    Args:
        first_balance: Takes a line and options, and stops at the first balance or proof.
    """

    def __init__(
        self, line: ValidLine, options: Options, first_balance: Callable[..., Solution]
    ) -> None:
        self._line = line
        self._options = options
        self._limits = limits_of(options)
        self._first_balance = first_balance
        self._found = Solution()
        """The latest balance that a trial has found."""

    def cure(self, budget: Budget) -> str | None:
        """A sentence on the fewest limits to lift that were found to give a balance.

        It is empty if no trial found one, and None if the line has none even without limits.
        """
        if not (unlimited := self._trial(self._limits)).workers:
            return None if unlimited.status == SolveStatus.SOLVE_STATUS_INFEASIBLE else ""
        lifted = shrunk(
            self._broken_by(unlimited),
            lambda fewer: bool(fewer and self._trial(fewer).workers),
            budget.stopped,
        )
        steps = [letting_go(lifted)] if set(lifted) - {CAP, CREW} else []
        counts: dict[str, int] = {}
        for limit, words in ((CAP, "the cap on moves"), (CREW, "the workers")):
            if limit in lifted:
                counts[limit.option] = self._least(limit, lifted, counts)
                steps.append(f"raise {words} to {counts[limit.option]}")
        return f"To get a balance, {', and '.join(steps)}" if steps else ""

    def _least(self, limit: RequestLimit, lifted: list[RequestLimit], kept: dict[str, int]) -> int:
        def need(most: int) -> int | None:
            found = self._trial(lifted, **kept, **{limit.option: most})
            return _used(limit, found) if found.workers else None

        return _lowest(getattr(self._options, limit.option), _used(limit, self._found), need)

    def _trial(self, lifted: Sequence[RequestLimit], **counts: int) -> Solution:
        options, line = self._options, self._line
        kept: dict[str, Any] = {"max_moves": None if CAP in lifted else options.max_moves}
        anyone = min(len(line.tasks) * line.most_copies, MOST_COUNT)
        kept["workers"] = anyone if CREW in lifted else options.workers
        gone = set(lifted)
        for option in _FROZEN:
            kept[option] = [id for id in getattr(options, option) if (option, id) not in gone]
        solution = self._first_balance(line.message, current=options.current, **kept | counts)
        if solution.workers:
            self._found = solution
        return solution

    def _broken_by(self, solution: Solution) -> list[RequestLimit]:
        """The limits that a balance does not keep. Lifting them is enough, as that one shows."""
        changes = solution.rebalancing
        moves, added = [*changes.moves, *changes.worker_changes], set(changes.added_tasks)
        stations = {station for each in moves for station in (each.from_station, each.to_station)}
        stations.update(each.station for each in solution.balance.assignments if each.task in added)
        touched = {"frozen_tasks": {each.task for each in moves}, "frozen_stations": stations}
        return [
            limit
            for limit in self._limits
            if (
                limit.id in touched[limit.option]
                if limit.option in touched
                else _used(limit, solution) > getattr(self._options, limit.option)
            )
        ]


def _used(limit: RequestLimit, solution: Solution) -> int:
    return len(solution.rebalancing.moves) if limit == CAP else solution.workers
