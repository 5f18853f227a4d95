"""One state of the planner's work, and the changes that lead to the next."""

import re
from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import NamedTuple

from taktline.clients.editor.editing import objections
from taktline.clients.editor.editing.board import Board, Inspector, Spot
from taktline.clients.editor.editing.objections import Objection
from taktline.formats.files.findings import refusal
from taktline.model.errors import Fault, InputError
from taktline.model.timetable import Timetable
from taktline.model.validation import validate
from taktline.model.weights import TICKS
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus

SPARE_SHARE, FEWEST_SPARE = 0.3, 3
"""A line that has to list its stations gets so many more than it needs, for later searches."""

LineChange = Callable[[Line, list[Objection]], list[Objection] | None]
"""It changes a line that is stripped of its objections, and may return other objections."""


class Step(NamedTuple):
    """A line and a balance, with the words for the change that led to them."""

    label: str
    board: Board
    by_hand: Sequence[str] = ()
    """The tasks that the planner has moved since the last solve. A repair leaves them there."""
    launches: Sequence[str] = ()
    """The sequence of the orders, if one was given or found."""
    bound: int = 0
    """No balance of this line has fewer workers."""

    @classmethod
    def of(cls, label: str, inspector: Inspector, solution: Solution) -> "Step":
        """The solution's balance, with its sequence if that launches the line's orders."""
        orders = solution.sequence.orders[:]
        is_whole = bool(orders) and sorted(orders) == sorted(inspector.line.book.listed)
        return cls(label, Board.of(inspector, solution.balance), (), orders if is_whole else ())

    def solution(self) -> Solution:
        """The balance as it is saved. It claims no more than is true of it."""
        board = self.board
        solution = Solution(cycle_time=board.line.message.cycle_time, balance=board.balance())
        if self.launches:
            solution.sequence.orders.extend(self.launches)
        if board.is_valid:
            solution.workers = Timetable(board.line, solution).workers
            solution.lower_bound = self.bound
            is_best = solution.workers == self.bound
            solution.status = (
                SolveStatus.SOLVE_STATUS_OPTIMAL if is_best else SolveStatus.SOLVE_STATUS_FEASIBLE
            )
        return solution

    def moved(self, tasks: Sequence[str], spot: Spot) -> "Step":
        """The tasks at the spot, with the rest of their chains."""
        if not self.board.line.cycle:
            raise refusal("type the takt first, so that the loads have a measure.")
        tasks = self.board.with_chains(tasks)
        board = self.board.without(tasks).with_tasks(tasks, spot)
        if (team := self.board.team(spot[:2])) and team != board.team(spot[:2]):
            board = board.with_teams({spot[:2]: team})  # All of their tasks were lifted.
        label = f'move {listed("task", tasks)} to worker {spot.worker} at "{spot.station}"'
        by_hand = list(dict.fromkeys([*self.by_hand, *tasks]))
        return self._replace(label=label, board=board, by_hand=by_hand)

    def objected(self, objection: Objection) -> "Step":
        """The line with one more objection."""
        return self.changed(str(objection), lambda _, old: objections.added(old, objection))

    def changed(
        self,
        label: str,
        change: LineChange = lambda line, old: None,
        renamed: Mapping[str, str] | None = None,
        least_stations: int = 0,
    ) -> "Step":
        """The same rounds on a changed line. Raises `InputError` if that line is malformed."""
        line, held = objections.stripped(self.board.line.message)
        held = held if (others := change(line, held)) is None else others
        held = list(filter(None, (each.renamed(renamed or {}) for each in held)))
        objections.impose(held, line, self._stations_for(line, least_stations))
        try:
            valid = validate(line, needs_cycle=bool(self.board.assigned))
        except InputError as error:  # The messages name the tasks, which a field's path does not.
            raise InputError(Fault("", fault.message) for fault in error.faults) from None
        board = self.board.on(valid, renamed)
        by_hand = [(renamed or {}).get(task, task) for task in self.by_hand]
        return Step(label, board, [t for t in by_hand if t in board.assigned], self.launches)

    def _stations_for(self, line: Line, least: int) -> list[str]:
        used = [name for name in self.board.stations if re.fullmatch("[0-9]+", name)]
        work = sum(self.board.line.durations) / TICKS / (line.cycle_time or inf)
        needed = min(max(len(used), work, least), len(line.tasks))
        count = int(needed * (1 + SPARE_SHARE)) + FEWEST_SPARE
        return [*used, *map(str, range(1, count + 1))]
