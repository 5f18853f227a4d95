"""A problem cut down, read from its end, or on more stations. Each `Column` says how it changes."""

from typing import Any

import numpy as np

from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.problem import (
    BLOCK,
    COLUMNS,
    GROUP,
    STATION,
    Axis,
    Column,
    Plan,
    Problem,
)


def restricted(problem: Problem, blocks: Ints, stations: range | Ints) -> Problem:
    """The problem of doing these blocks at these stations, where each has one that it may use."""
    kept = {BLOCK: blocks, STATION: np.asarray(stations, np.int64)}
    numbers = {
        BLOCK: _numbers(kept[BLOCK], problem.blocks),
        STATION: _numbers(kept[STATION], problem.stations),
    }

    def cut(column: Column, value: Any) -> Any:
        if column.whole_line:
            return None
        if column.reshapes_itself:
            return value and value.restricted(blocks, numbers[BLOCK])
        if column.by in kept:
            value = _rows(value, kept[column.by])
        if column.end == "first":
            return np.searchsorted(kept[STATION], value)
        if column.end == "last":
            return np.searchsorted(kept[STATION], value, side="right") - 1
        if column.to in numbers:
            value = value.renumbered(numbers[column.to])
            return value.groups() if column.by is GROUP else value
        return value

    return Problem(*map(cut, COLUMNS.values(), problem))._replace(open_ended=False)


def mirrored(problem: Problem) -> Problem:
    """The problem with its blocks, its stations and time itself reversed.

    Whatever works forward then works backward too.
    """
    highest: dict[Axis | None, int] = {BLOCK: problem.blocks - 1, STATION: problem.stations - 1}

    def mirror(name: str, column: Column) -> Any:
        if column.whole_line:
            return None
        value = getattr(problem, column.opposite or name)
        if column.reshapes_itself:
            return value and value.mirrored(highest[BLOCK])
        if column.to and isinstance(value, Lists):
            return Lists.sized(value.sizes()[::-1], highest[column.to] - value.items[::-1])
        if column.by in highest:
            value = _rows(value, np.arange(highest[column.by], -1, -1))
        return highest[column.to] - value if column.to else value

    return Problem(*map(mirror, COLUMNS, COLUMNS.values()))


def mirrored_plan(problem: Problem, plan: Plan) -> Plan:
    """A plan with no legs or people, as one of the mirror image. Each station begins at 0."""
    end = plan.start + problem.duration
    finish = np.zeros(problem.stations, np.int64)
    np.maximum.at(finish, plan.station, end)
    return Plan(
        station=(problem.stations - 1 - plan.station)[::-1].copy(),
        worker=plan.worker[::-1].copy(),
        start=(finish[plan.station] - end)[::-1].copy(),
        turn=-plan.turn[::-1] if problem.transitions else plan.turn,
        copies=plan.copies[::-1].copy(),
        leg=plan.leg,
        people=plan.people,
    )


def with_stations(problem: Problem, count: int) -> Problem:
    """An open-ended problem on exactly `count` stations. Too few leave a block's range empty."""

    def stretch(column: Column, value: Any) -> Any:
        if column.by is STATION:
            return _rows(value, np.zeros(count, np.int64))
        return value + count - problem.stations if column.end == "last" else value

    return Problem(*map(stretch, COLUMNS.values(), problem))


def for_at_most(problem: Problem, workers: int) -> Problem:
    """The problem without the stations and places that so few workers cannot reach."""
    if problem.open_ended and workers < problem.stations:
        problem = with_stations(problem, workers)
    return problem._replace(places=np.minimum(problem.places, workers))


def _rows(column: Lists | Ints, rows: Ints) -> Lists | Ints:
    return column.take(rows) if isinstance(column, Lists) else column[rows]


def _numbers(kept: Ints, count: int) -> Ints:
    """The position of each of `count` numbers among the kept ones, or -1."""
    numbers = np.full(count, -1)
    numbers[kept] = np.arange(len(kept))
    return numbers


def spread_out(problem: Problem, plan: Plan) -> Plan:
    """The plan of an open-ended line, with its stations evenly spaced among the empty ones."""
    used, rank = np.unique(plan.station, return_inverse=True)
    return plan._replace(station=rank * problem.stations // len(used))
