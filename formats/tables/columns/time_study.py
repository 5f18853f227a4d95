"""The columns of a time study beside the time itself: its spread, rating and machine time."""

from math import isfinite, sqrt
from statistics import fmean, median, stdev

from taktline.formats.tables.cells import arithmetic
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import NumberReader, ratio
from taktline.formats.tables.cells.sheet import CellError, Row, shown
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.durations import DurationReader, multiplied
from taktline.formats.tables.columns.time_names import (
    STUDY,
    is_in_other_measure,
    is_per_cent,
    looks_like_time,
)
from taktline.formats.tables.layout.table import Table, answer
from taktline.v1.line_pb2 import Line, Task, Transition

STUDY_FIELDS = ("deviation", "variance", "rating", "allowance")
TIMES_BESIDE = ("deviation", "machine_time", "walk")
"""These fields are in a unit of time, as the durations are."""
LARGEST_CELL = 60
"""Up to so many tasks, each is a place of its own from which the worker walks on."""
FAR = 5
"""A reading is far from the rest at so many times their usual distance from the median."""
_SHEET = Vocabulary(
    manual="(manual|hand|manuell?e?)(work)?(time|zeit)?",
    walk="(walk|walking|lauf|weg|geh)(time|zeit)?",
    auto="(auto|automatic|unattended)(machine|run|cycle)?(time|zeit)?",
    machine="(machine|mc|maschinen?)(auto|run)?(time|zeit)?",
)


def take_standard_work(table: Table, contents: ColumnContents) -> None:
    """Takes the columns of a standard work sheet: Manual, with Auto, or with Machine and Walk.

    Beside Manual alone, Machine may as well be the time that a worker spends at it.
    """
    table.take("machine_time", {at: 0 for at in table.free() if table.title(at) == "machine_time"})
    timed = [at for at in contents.free() if contents.has_figures(at)]
    kinds = {
        kind: [at for at in timed if kind in _SHEET.fields(table.header.get(at, ""))]
        for kind in _SHEET.all_fields
    }
    walks = [at for at in kinds["walk"] if not is_in_other_measure(table, at)]
    runs = table.taken.get("machine_time", kinds["auto"] or kinds["machine"] * bool(walks))
    work = kinds["manual"] + walks
    if len(runs) != 1 or len(kinds["manual"]) != 1 or "duration" in table.taken:
        return
    whole = list(map(sum, zip(*map(contents.figures, work + runs), strict=True)))
    others = [at for at in timed if at not in work + runs and looks_like_time(table, at)]
    is_summed = any(arithmetic.is_copy(contents.figures(at), whole) for at in others)
    if "machine_time" in table.taken or not is_summed:
        table.taken |= {"duration": kinds["manual"], "machine_time": runs}
        table.taken.setdefault("walk", walks[:1])
        waits = answer("if they wait for it", duration=sorted(work + runs))
        decision = f"the worker goes on while the machine runs for {table.labels(runs)}."
        table.assume(decision, waits, columns=runs)


def take_spread(table: Table, contents: ColumnContents) -> None:
    """Takes a column of deviations or variances. One with a minus compares a time with a plan."""
    for field in ("deviation", "variance"):
        if table.has("deviation") or table.has("variance"):
            return
        ranks = {at: STUDY.rank(field, table.header.get(at, "")) for at in contents.free()}
        fitting = {
            at: rank
            for at, rank in ranks.items()
            if rank is not None
            and not is_per_cent(table.title(at) + "".join(contents.cells(at)[:1]))
            and (table.is_own or contents.has_figures(at))
            and not (rank and any(cell[0] in "-\u2212(" for cell in contents.cells(at)))
        }
        if len(surest := table.surest(field, fitting)) == 1:
            table.taken.setdefault(field, surest)


def add_walks(line: Line, walks: list[float]) -> None:
    """Gives each task the walk that follows it on a standard work sheet, wherever that leads.

    On a line with a floor of its own, or a long one, the walk is part of the task, and so the
    machine runs on for that much less.
    """
    tasks = line.tasks
    is_cell = len(tasks) <= LARGEST_CELL and not (line.walks or any(task.zone for task in tasks))
    for task, walk in zip(tasks, walks, strict=True) if any(walks) else ():
        if is_cell:
            task.zone = task.id
            line.walks.extend(
                Transition(origin=task.id, destination=t.id, time=walk) for t in tasks
            )
        else:
            task.duration = round(task.duration + walk, 6)
            task.machine_time = round(max(task.machine_time - walk, 0), 6)


class StudyReader:
    """Rates a task's times, and gives it its deviation and its machine's time."""

    def __init__(self, table: Table, times: DurationReader, numbers: NumberReader) -> None:
        self._table, self._times, self._numbers = table, times, numbers
        self._is_used = bool(table.readings or table.hints.headers("readings")) or any(
            map(table.has, (*STUDY_FIELDS, "readings", "machine_time"))
        )

    def read(self, row: Row, task: Task) -> None:
        """The task has its observed times by now."""
        if not self._is_used:
            return
        table = self._table
        task.machine_time = self._times.read(row, "machine_time") or 0
        if task.machine_time and not task.model_durations:
            task.duration = task.duration or 0  # A machine may run with no work by hand.
        if (deviation := self._deviation(row, task)) is not None:
            task.deviation = deviation
        if (rating := table.read(row, "rating", self._rating)) is not None:
            scale(task, rating, rating)
        if (allowance := table.read(row, "allowance", self._allowance)) is not None:
            scale(task, 1 + allowance, 1 + allowance)

    def _deviation(self, row: Row, task: Task) -> float | None:
        table = self._table
        if table.has("deviation"):
            return self._times.read(row, "deviation")
        if table.has("variance"):
            variance = table.read(row, "variance", self._numbers.optional)
            return round(sqrt(variance), 6) if variance and variance > 0 else variance
        readings = self._times.readings(row)
        if len(readings) < 2 or not (isfinite(2 * sum(readings)) and sum(readings) > 0):
            return None
        middle = median(readings)
        usual = max(median(abs(each - middle) for each in readings), middle / 20)
        for each in readings if len(readings) > 2 else ():
            if abs(each - middle) > FAR * usual:
                far = f"the reading {each:g} is far from the others, of about {middle:g}."
                table.note(f"{far} It counts, unless you clear it.", row)
        # The task's time may be a standard that was worked out from the readings.
        return round(stdev(readings) * task.duration / fmean(readings), 6)

    def _rating(self, cell: str) -> float | None:
        if is_blank(cell):
            return None
        figure = self._numbers.share(cell)
        return ratio(figure, 100) if figure >= 10 and "%" not in cell else figure

    def _allowance(self, cell: str) -> float | None:
        if is_blank(cell):
            return None
        figure = self._numbers.share(cell)
        if "%" in cell or figure < 1:
            return figure
        if figure < 2:
            raise CellError(f"holds {shown(cell)}, which may be a factor. Write it as in 15%.")
        return ratio(figure, 100)


def scale(task: Task, factor: float, of_deviation: float) -> None:
    """Multiplies the task's times, and its deviation by a factor of its own."""
    factor = round(factor, 12)
    if task.HasField("duration"):
        task.duration = multiplied(task.duration, factor)
    for model, duration in list(task.model_durations.items()):
        task.model_durations[model] = multiplied(duration, factor)
    if task.HasField("deviation"):
        task.deviation = round(task.deviation * of_deviation, 6)
