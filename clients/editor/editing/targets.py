"""Where some tasks that the planner holds may go, and where they would fit."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from taktline.clients.editor.editing.board import Board, Spot
from taktline.clients.editor.editing.objections import TASK_COUNT
from taktline.v1.solution_pb2 import Rule, Violation

_RULES_OF_ROOM = {
    Rule.RULE_CYCLE_TIME,
    Rule.RULE_TRANSITIONS,
    Rule.RULE_ERGONOMIC_LIMIT,
    Rule.RULE_MACHINES,
    Rule.RULE_SAFETY_MARGIN,
    Rule.RULE_STATION_LIMITS,
}
"""Moving other tasks away can mend these."""


class Target(NamedTuple):
    """What would come of a drop on one worker, or on a vacant place."""

    spot: Spot
    answer: Literal["fits", "may", "no"]
    reason: str = ""


def vacant_places(board: Board, station: str) -> list[int]:
    """The numbers that a new worker of the station could have. Unnamed places are all alike."""
    line, manned = board.line, board.crews(station)
    if len(manned) >= line.places(station):
        return []
    if line.message.places:
        return [each for each in range(1, len(line.message.places) + 1) if each not in manned]
    return [min(set(range(1, len(manned) + 2)) - manned.keys())]


def targets(board: Board, tasks: Sequence[str], stations: Sequence[str]) -> Iterator[Target]:
    """Tries the tasks on each worker and each vacant place of the stations."""
    rest, held = board.without(tasks), set(tasks)
    for station in stations:
        out_of_order = next(_out_of_order(rest, tasks, station), "")
        is_frozen = any(
            TASK_COUNT in each.limits for each in board.line.message.stations if each.id == station
        )
        for worker in [*board.crews(station), *vacant_places(board, station)]:
            spot = Spot(station, worker)
            if out_of_order:
                yield Target(spot, "no", out_of_order)
                continue
            tried = rest.with_tasks(tasks, spot, search=False)
            broken = [each for each in tried.violations if _concerns(each, held, station)]
            barring = [each for each in broken if _bars(each, held, is_frozen)]
            if barring:
                yield Target(
                    spot, "no", "the station is frozen" if is_frozen else barring[0].message
                )
            elif broken:
                yield Target(spot, "may", _lack_of_room(tried, spot, broken[0]))
            else:
                yield Target(spot, "fits")


def _lack_of_room(board: Board, spot: Spot, violation: Violation) -> str:
    if violation.rule not in (Rule.RULE_CYCLE_TIME, Rule.RULE_TRANSITIONS):
        return violation.message
    own = board.stations[spot.station]
    time = board.line.message.cycle_time * board.copies(spot.station)
    load = sum(each.end - each.start for each in own if each.worker == spot.worker)
    cause = "" if load > time else ", but the station would end too late"
    return f"no room: load {load:.5g} of {time:.5g}{cause}"


def _out_of_order(board: Board, tasks: Sequence[str], station: str) -> Iterator[str]:
    """Spares the trial of most stations of a long line."""
    line, here = board.line, board.line.position(station) or 0
    for task in () if line.message.u_shaped else tasks:
        for sign, word, others in (
            (1, "after", line.tasks[task].predecessors),
            (-1, "before", board.inspector.successors[task]),
        ):
            for other in filter(None, map(board.assigned.get, others)):
                if sign * ((line.position(other.station) or 0) - here) > 0:
                    yield f'"{task}" comes {word} "{other.task}", which is at "{other.station}"'


def _concerns(violation: Violation, held: set[str], station: str) -> bool:
    is_here = violation.station == station and violation.rule in _RULES_OF_ROOM
    return is_here or not held.isdisjoint(violation.tasks)


def _bars(violation: Violation, held: set[str], is_frozen: bool) -> bool:
    if violation.rule == Rule.RULE_STATION_LIMITS:
        return is_frozen
    return violation.rule not in _RULES_OF_ROOM and not held.isdisjoint(violation.tasks)
