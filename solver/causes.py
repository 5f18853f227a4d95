"""What, beside its rules, makes a conflict: found by easing one thing at a time."""

from taktline.model.budget import Budget
from taktline.model.members import Case, Rulebook
from taktline.model.shrinking import shrunk
from taktline.model.story import Causes
from taktline.solver.narrowing import QUICK, SMALL_LINE
from taktline.solver.trials import has_balance
from taktline.v1.line_pb2 import Line


def find_causes(book: Rulebook, case: Case, budget: Budget) -> Causes:
    """Where a trial settles nothing, the thing counts as a cause, which costs only a clause."""

    def helps(eased: Line) -> bool:
        return has_balance(eased, QUICK, budget) is not False

    def is_enough(timed: list[str]) -> bool:
        return not helps(_timing_only(book, case, timed))

    timed = [] if is_enough([]) else [task for task in case.tasks if book.duration[task]]
    if 1 < len(timed) <= SMALL_LINE:
        timed = shrunk(timed, is_enough, budget.stopped)
    return Causes(
        timed=timed,
        places=helps(_with_more_places(book, case)),
        start=bool(book.places) and helps(_with_more_stations(book, case, at=0)),
        end=bool(book.places) and helps(_with_more_stations(book, case, at=len(book.places))),
    )


def _timing_only(book: Rulebook, case: Case, timed: list[str]) -> Line:
    line = book.line_of(case)
    for task in line.tasks:
        if task.id not in timed:
            task.duration = 0
    return line


def _with_more_places(book: Rulebook, case: Case) -> Line:
    line = book.line_of(case)
    line.max_workers_per_station = len(line.tasks)
    for station in line.stations:
        station.max_workers = len(line.tasks) if book.places[station.id] else 0
    return line


def _with_more_stations(book: Rulebook, case: Case, at: int) -> Line:
    line = book.line_of(case)
    stations = list(book.line.stations)
    del line.stations[at:]
    for _ in line.tasks:
        # No station of a line has an empty id, so no task is eligible for these.
        line.stations.add(max_workers=max(book.places.values()))
    line.stations.extend(stations[at:])
    return line
