"""A balance's workers, and their table for people."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from taktline.clients.cli.terminal import escaped
from taktline.clients.cli.text.columns import padded, wrapped
from taktline.model.timetable import Seat
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.model.wording import amount
from taktline.v1.solution_pb2 import Assignment, Solution

_TEXT_COLUMNS = ("Station", "Place")


class WorkerRound(NamedTuple):
    """What a worker does on one workpiece. Times are in ticks."""

    assignments: list[Assignment]
    load: int
    walking: int
    """All walks and setups, with the way back."""
    copies: int


def worker_rounds(line: ValidLine, solution: Solution) -> dict[Seat, WorkerRound]:
    """Each worker of a solver's balance, in its order."""
    crews: dict[Seat, list[Assignment]] = defaultdict(list)
    for assignment in solution.balance.assignments:
        crews[assignment.station, assignment.worker].append(assignment)
    rounds = {}
    for seat, crew in crews.items():
        crew.sort(key=lambda each: (each.start, each.end))
        rounds[seat] = WorkerRound(
            crew,
            load=sum(ticks(each.end) - ticks(each.start) for each in crew),
            walking=sum(line.transitions_after([each.task for each in crew])),
            copies=solution.station_copies.get(seat[0], 1),
        )
    return rounds


def worker_rows(
    line: ValidLine, rounds: dict[Seat, WorkerRound], cycle: int, width: int
) -> Iterator[str]:
    """A row for each worker. Copies, places and walking have a column where the line has them."""
    own = rounds.values()
    columns = {"Station": [escaped(station) for station, _ in rounds]}
    if any(each.copies > 1 for each in own):
        columns["Copies"] = [str(each.copies) for each in own]
    columns["Worker"] = [str(worker) for _, worker in rounds]
    if line.message.places:
        columns["Place"] = [escaped(line.place_name(worker)) for _, worker in rounds]
    columns["Load"] = [amount(each.load) for each in own]
    columns["Busy"] = [f"{(each.load + each.walking) / (each.copies * cycle):.0%}" for each in own]
    if line.has_transitions:
        shares = [f"{each.walking / (each.copies * cycle):.0%}" for each in own]
        columns["Walking" if line.message.walks else "Setups"] = shares
    table = [padded([name, *cells], name in _TEXT_COLUMNS) for name, cells in columns.items()]
    tasks = [["Tasks (start-end)"], *(list(map(_slot, each.assignments)) for each in own)]
    for cells, slots in zip(zip(*table, strict=True), tasks, strict=True):
        yield from wrapped("  ".join([*cells, ""]), slots, width)


def _slot(assignment: Assignment) -> str:
    start, end = amount(ticks(assignment.start)), amount(ticks(assignment.end))
    return f"{escaped(assignment.task)} ({start}-{end})"
