"""What the editor asks of the solver: a whole balance, or a proposal that changes few tasks."""

from collections.abc import Callable, Sequence
from functools import partial
from threading import Event
from time import monotonic
from typing import Any, NamedTuple

from taktline.clients.editor.editing import objections
from taktline.clients.editor.editing.board import Board, Inspector
from taktline.clients.editor.editing.steps import Step
from taktline.model.timetable import Seat
from taktline.model.wording import worker_at
from taktline.solver.repair import repair
from taktline.solver.solve import solve
from taktline.v1.solution_pb2 import Move, Solution

SECOND_TRY_SECONDS, LEAST_TRY_SECONDS = 1.4, 0.4
"""A try at bettering a proposal ends so long after the repair began, and has at least so long."""
MOST_OPENED = 8
"""A repair tries a new station beside at most so many broken ones."""


class Proposal(NamedTuple):
    """A valid balance that the planner may accept, and how it differs from theirs."""

    step: Step
    moves: list[Move]


def solved(
    step: Step, options: dict[str, Any], on_step: Callable[[Step, Solution], None], cancel: Event
) -> Solution:
    """Solves the step's line, and gives each better balance to `on_step`, the last one too."""
    if crew := options.get("workers"):
        step = step.changed(step.label, least_stations=crew)
    inspector, is_bound = step.board.inspector, "current" not in options and not crew

    def report(solution: Solution) -> None:
        if solution.balance.assignments:
            line = Inspector(inspector.line.with_cycle(solution.cycle_time)) if crew else inspector
            found = Step.of("solve", line, solution)
            kept = options.get("frozen_tasks", ())
            on_step(found._replace(bound=solution.lower_bound * is_bound, by_hand=kept), solution)

    if step.board.is_valid and "current" not in options:
        options = options | {"start": step.board.balance()}
    solution = solve(inspector.line.message, on_incumbent=report, cancel=cancel, **options)
    report(solution)
    return solution


def repaired(step: Step, cancel: Event) -> Proposal | Solution:
    """Mends the balance around the planner's own moves. A solution says why there is no way.

    Where that takes another worker anyway, a new station between two others may take fewer moves.
    """
    ending, crew = monotonic() + SECOND_TRY_SECONDS, len(_seats(step.board))
    best = _proposed("repair", step, step, cancel=cancel)
    if isinstance(best, Proposal) and (len(_seats(best.step.board)) <= crew or len(best.moves) < 3):
        return best
    if cancel.is_set() or not (opened := _with_new_stations(step)):
        return best
    second_try = partial(_proposed, "repair", step, opened, is_thrifty=False, cancel=cancel)
    if not isinstance(best, Proposal):
        return other if isinstance(other := second_try(), Proposal) else best
    other = second_try(time_limit=max(ending - monotonic(), LEAST_TRY_SECONDS))
    return other if isinstance(other, Proposal) and len(other.moves) < len(best.moves) else best


def freed(step: Step, seat: Seat, cancel: Event) -> Proposal | Solution:
    """Finds a home for all of a worker's tasks. A solution says why there is none."""
    own = step.board.crews(seat[0])[seat[1]]
    without = step._replace(by_hand=[task for task in step.by_hand if task not in own])
    return _proposed(f"free {worker_at(*seat)}", step, without, freed=seat, cancel=cancel)


def moves_between(old: Board, new: Board) -> list[Move]:
    """The tasks whose station or worker differs, in the order of the new balance."""
    moves = []
    for each in new.balance().assignments:
        was = old.assigned.get(each.task)
        if not was or (was.station, was.worker) != (each.station, each.worker):
            move = Move(task=each.task, to_station=each.station, to_worker=each.worker)
            move.from_station, move.from_worker = (was.station, was.worker) if was else ("", 0)
            moves.append(move)
    return moves


def _proposed(label: str, shown: Step, step: Step, **keywords: Any) -> Proposal | Solution:
    board = step.board
    solution = repair(board.line, board.balance(), kept=step.by_hand, **keywords)
    if not solution.balance.assignments:
        return solution
    found = step._replace(label=label, board=Board.of(board.inspector, solution.balance))
    own = objections.objections_of(shown.board.line.message)
    opened = [each for each in objections.objections_of(board.line.message) if each not in own]
    if unused := [each for each in opened if each.station not in found.board.stations]:
        found = found.changed(label, lambda _, held: _without(held, unused))
    return Proposal(found, moves_between(shown.board, found.board))


def _with_new_stations(step: Step) -> Step | None:
    """The step with an empty station before and after each one that breaks a rule."""
    board, line = step.board, step.board.line
    places = (board.assigned[task].station for each in board.violations for task in each.tasks)
    broken = list(dict.fromkeys(places))
    if not 0 < len(broken) <= MOST_OPENED:
        return None
    order = list(line.listed_places) or sorted(board.stations, key=int)
    before = [["", *order][order.index(station)] for station in broken]
    new: list[objections.Objection] = []
    for after in dict.fromkeys([*before, *broken]):
        new.append(objections.insertion(line.message, after, [each.station for each in new]))
    return step.changed(step.label, lambda _, held: [*held, *new])


def _without(
    held: list[objections.Objection], unused: Sequence[objections.Objection]
) -> list[objections.Objection]:
    for each in unused:
        held = objections.taken_back(held, each)
    return held


def _seats(board: Board) -> set[Seat]:
    return {(each.station, each.worker) for each in board.assigned.values()}
