"""A solution as tables: each worker's tasks in order, and what each worker carries."""

import math
from collections import defaultdict
from contextlib import suppress

from taktline.formats.tables.cells.names import NameLookup, id_cell
from taktline.formats.tables.cells.quoting import text_cell
from taktline.formats.tables.launch_writer import launch_grid
from taktline.formats.tables.writing import LONGEST_TEXT, Grid, Value
from taktline.model.errors import InputError
from taktline.model.timetable import Seat, Timetable, exact
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.model.weights import number, ticks
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Assignment, Solution, SolveStatus

RowValues = dict[str, Value]

_ASSIGNMENT = ("station", "worker", "task", "start", "end")
_TEXT = ("station", "people", "task", "place", "zone", "description", "from_station")


def solution_grids(solution: Solution, line: Line, launch_list: bool) -> dict[str, Grid]:
    """The sheets of a solution's workbook. With `launch_list`, the sequence comes first."""
    tables, grids = _BalanceTables(solution, line), {}
    if solution.balance.assignments or not solution.sequence.orders:
        grids["Tasks"] = _grid(tables.tasks(), _ASSIGNMENT)
        grids["Workers"] = _grid(tables.workers(), _ASSIGNMENT[:2])
    if solution.sequence.orders:
        launches = {"Sequence": launch_grid(solution, line)}
        grids = launches | grids if launch_list else grids | launches
    figures = tables.summary() | _sequence_figures(solution)
    return grids | {"Summary": Grid(["figure", "value"], list(figures.items()))}


def single_grid(solution: Solution, line: Line, launch_list: bool) -> Grid:
    """A solution as one table: of its workpieces with `launch_list`, or else of its tasks."""
    if launch_list:
        return launch_grid(solution, line)
    return _grid(_BalanceTables(solution, line).tasks_with_workers(), _ASSIGNMENT)


def _sequence_figures(solution: Solution) -> RowValues:
    sequence = solution.sequence
    if not sequence.orders:
        return {}
    costs = {field.name: value for field, value in sequence.ListFields() if field.has_presence}
    proven = "yes" if sequence.proven else "no"
    return {"workpieces": len(sequence.orders), **costs, "sequence_proven": proven}


class _BalanceTables:
    def __init__(self, solution: Solution, line: Line) -> None:
        self._solution, self._line = solution, line
        self._known = ValidLine(line)
        """Only its tasks, their weights and its places are read, since it may be malformed."""
        if line.people or line.u_shaped:
            with suppress(InputError):
                self._known = validate(line, needs_cycle=False).under(solution.balance.assignments)
        self._names = NameLookup(person.id for person in line.people)
        self._strained = any(self._known.scores)
        self._origin = {move.task: move.from_station for move in solution.rebalancing.moves}
        loads = solution.worker_loads
        differ = any({each.full_load, *each.model_loads.values()} != {each.load} for each in loads)
        self._loads = {(each.station, each.worker): each for each in loads if differ}
        self._crews = _crews(solution)
        self._cycle = exact(solution.cycle_time or line.cycle_time) or 0
        self._copies = dict(solution.station_copies)
        self._after: dict[str, dict[str, int]] = {}
        """The `walk` and the `setup` from each task to the next, if the line has any."""
        has_copies = line.max_copies > 1 or any(each.max_copies > 1 for each in line.stations)
        if line.walks or line.setups or has_copies:
            with suppress(InputError):  # A table can be written for a malformed line too.
                self._measure_rounds()

    def tasks(self) -> list[RowValues]:
        return [self._task(each) for crew in self._crews.values() for each in crew]

    def workers(self) -> list[RowValues]:
        return [self._seat(seat) | self._figures(seat) for seat in self._crews]

    def tasks_with_workers(self) -> list[RowValues]:
        """One rectangle, for CSV: each task's row repeats the figures of its worker."""
        records = []
        for seat, crew in self._crews.items():
            figures = {f"worker_{name}": value for name, value in self._figures(seat).items()}
            figures["cycle_time"] = self._solution.cycle_time or None
            records += [self._task(each) | figures for each in crew]
        return records

    def summary(self) -> RowValues:
        solution = self._solution
        work = sum(self._time(each) for each in solution.balance.assignments)
        workers = sum(self._copies.get(station, 1) for station, _ in self._crews)
        available = workers * self._cycle
        between = {kind: sum(times.values()) for kind, times in self._after.items()}
        statuses = {value: name for name, value in SolveStatus.items() if value}
        figures: RowValues = {
            "line": self._line.name[:LONGEST_TEXT],
            "status": statuses.get(solution.status, "").removeprefix("SOLVE_STATUS_").lower(),
            "cycle_time": solution.cycle_time,
            "time_unit": self._line.time_unit[:LONGEST_TEXT],
            "workers": workers,
            "lower_bound": solution.lower_bound,
            "cycle_time_bound": solution.cycle_time_bound,
            "stations": len({station for station, _ in self._crews}),
            "work": number(work),
            **{kind: number(time) for kind, time in between.items()},
            "idle": number(available - work - sum(between.values())) if available else None,
            "efficiency": round(work / available, 4) if available else None,
            "moves": len(self._origin),
            "explanation": solution.explanation[:LONGEST_TEXT],
        }
        return {
            name: value
            for name, value in figures.items()
            if value or (name == "idle" and available)
        }

    def _measure_rounds(self) -> None:
        line = validate(self._line, needs_cycle=False).with_cycle(number(self._cycle))
        self._copies = Timetable(line, self._solution).copies
        tables = {
            "walk": (line.walks, line.zone),
            "setup": (line.setups, {t: t for t in line.tasks}),
        }
        for kind, (times, end_of) in tables.items():
            for crew in self._crews.values() if times else ():
                # Without the starts, the order of work is not known.
                order = [each.task for each in crew] * all(each.HasField("start") for each in crew)
                for at, task in enumerate(order, 1):
                    pair = end_of.get(task, ""), end_of.get(order[at % len(order)], "")
                    time = times.get(pair, (0, 0))[at == len(order)]
                    self._after.setdefault(kind, {})[task] = time

    def _seat(self, seat: Seat) -> RowValues:
        station, worker = seat
        return {
            "station": text_cell(station),
            "worker": worker or None,
            "people": self._names.cell(self._crews[seat][0].people[:]),
            "place": id_cell(place) if (place := self._known.place_name(worker)) else None,
            "copies": self._copies.get(station, 1) if self._copies else None,
        }

    def _task(self, each: Assignment) -> RowValues:
        task = self._known.tasks.get(each.task, Task())
        return self._seat((each.station, each.worker)) | {
            "people": self._names.cell(each.people[:]),
            "task": text_cell(each.task),
            "leg": ("back" if each.return_leg else "out") if self._line.u_shaped else None,
            "start": each.start if each.HasField("start") else None,
            "end": each.end if each.HasField("end") else None,
            "duration": number(self._time(each)),
            **{
                f"{kind}_after": number(times[each.task]) if each.task in times else None
                for kind, times in self._after.items()
            },
            "machine_time": number(self._known.machine_time.get(each.task, 0)) or None,
            "description": task.description[:LONGEST_TEXT],
            "zone": task.zone,
            "strain": number(self._known.score.get(each.task, 0)) if self._strained else None,
            "from_station": self._origin.get(each.task),
        }

    def _figures(self, seat: Seat) -> RowValues:
        crew, cycle = self._crews[seat], self._cycle * self._copies.get(seat[0], 1)
        between = {
            kind: sum(times.get(each.task, 0) for each in crew)
            for kind, times in self._after.items()
        }
        load = sum(map(self._time, crew))
        strain = sum(self._known.score.get(each.task, 0) for each in crew)
        known = [each.task for each in crew if each.task in self._known.tasks]
        figures: RowValues = {
            "tasks": len(crew),
            "load": number(load),
            **{kind: number(time) for kind, time in between.items()},
            "margin": number(self._known.margin(known)) or None,
            "idle": number(cycle - load - sum(between.values())) if cycle else None,
            "utilisation": round(load / cycle, 4) if cycle else None,
            "strain": number(strain) if self._strained else None,
        }
        if mixed := self._loads.get(seat):
            figures |= {f"load: {model}": time for model, time in sorted(mixed.model_loads.items())}
            figures["full_load"] = mixed.full_load
        return figures

    def _time(self, each: Assignment) -> int:
        if each.task in self._known.duration:
            return self._known.duration[each.task]
        span = each.end - each.start
        return ticks(span) if each.HasField("end") and math.isfinite(span) else 0


def _crews(solution: Solution) -> dict[Seat, list[Assignment]]:
    """Stations keep the order in which the balance first names them, and tasks that of work."""
    assignments = solution.balance.assignments
    stations = {
        name: at for at, name in enumerate(dict.fromkeys(each.station for each in assignments))
    }
    crews = defaultdict(list)
    for each in sorted(
        assignments, key=lambda each: (stations[each.station], each.worker, each.start, each.end)
    ):
        crews[each.station, each.worker].append(each)
    return crews


def _grid(records: list[RowValues], always: tuple[str, ...]) -> Grid:
    """Leaves out the columns that would be empty."""
    names = dict.fromkeys([*always, *(name for record in records for name in record)])
    header = [
        name
        for name in names
        if name in always or any(record.get(name) not in (None, "") for record in records)
    ]
    rows = [[record.get(name) for name in header] for record in records]
    return Grid(header, rows, [at for at, name in enumerate(header) if name in _TEXT])
