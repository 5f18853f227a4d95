"""Makes a line's walks or setups of the times that a sheet holds."""

from functools import lru_cache
from itertools import combinations, filterfalse

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.files.limits import require_at_most
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.cells.numbers import NumberReader, TimeReader, is_numeric
from taktline.formats.tables.cells.sheet import CellError, shown
from taktline.formats.tables.cells.synonyms import is_total
from taktline.formats.tables.columns.durations import multiplied
from taktline.formats.tables.floor.captions import distance_caption, stated_unit
from taktline.formats.tables.floor.ends import LINE_SIDE, EndNames
from taktline.formats.tables.floor.layouts import TimeBlock, TimeCell, TransitionTable, says_to_from
from taktline.model.ids import Ids
from taktline.model.rules.transitions import LONGEST_TIME, MOST_SETUPS, MOST_WALK_ZONES
from taktline.model.time_units import SECONDS
from taktline.model.wording import counted, listed
from taktline.v1.line_pb2 import Line

_Pair = tuple[str, str]
_Times = dict[_Pair, float]


def why_not_transitions(table: TransitionTable, ends: EndNames) -> str | None:
    """What speaks against the table's holding the line's `walks` or `setups`, if anything."""
    if table.is_own:
        return None
    if caption := distance_caption(table.times.captions):
        return f"by {shown(caption)}, it holds distances, and not times"
    cells = (*table.times.cells, *table.return_times.cells)
    names = {name for cell in cells for name in (cell.origin, cell.destination)}
    # A matrix may cover a whole hall, of which the line has only a few zones.
    if not ends.known or 2 * sum(map(ends.is_known, names)) <= min(len(names), len(ends.known)):
        things = "zones of the tasks" if ends.are_zones else "ids of tasks"
        return f"too few of its names are {things}" if names else "it holds no times"
    return None


class TransitionReader:
    """Adds the `walks` or the `setups` to a line that has its tasks, whose times are in `unit`."""

    def __init__(
        self, table: TransitionTable, ends: EndNames, line: Line, unit: str | None, hints: Hints
    ) -> None:
        self._table, self._ends, self._line, self._field = table, ends, line, ends.field
        self._unit, self._hints, self._place = unit, hints, table.sheet.place()
        self._tasks = Ids("task", line.tasks)
        self._names: dict[str, str | None] = {}
        self._row: dict[_Pair, int] = {}
        cells = (cell.time for block in (table.times, table.return_times) for cell in block.cells)
        self._numbers = NumberReader(cells, table.sheet.separator, hints)

    def read(self, findings: Findings) -> None:
        """Adds the transitions to the line, and the sheet's faults and notes to the findings."""
        table, field = self._table, self._field
        most = MOST_SETUPS if field == "setups" else MOST_WALK_ZONES**2
        require_at_most(most, len(table.times.cells), field, self._place)
        times, unit = self._block(table.times, None)
        returns, _ = self._block(table.return_times, unit)
        pairs = sorted(times | returns, key=self._row.__getitem__)
        if table.corner is not None:
            times, returns, pairs = self._from_matrix(times, returns, pairs)
        add = getattr(self._line, field).add
        for pair in pairs:
            add(
                origin=pair[0],
                destination=pair[1],
                time=times.get(pair),
                return_time=returns.get(pair),
            )
        if not table.is_own:
            unstated = ", in the unit of the tasks' times" * (unit is None)
            table.note(self._place, f"took {counted(len(pairs), field[:-1])}{unstated}.")
        if field == "walks" and pairs:
            self._note_zones(set(pairs))
        findings.faults += dict.fromkeys(table.faults)
        findings.notes += table.notes

    def _is_remark(self, cell: TimeCell) -> bool:
        """Whether the cell of a matrix is text in a row or a column that the line does not have."""
        if self._table.corner is None or is_numeric(cell.time):
            return False
        unknown = [
            name for name in (cell.origin, cell.destination) if not self._ends.is_known(name)
        ]
        for name in unknown:
            self._table.note(self._place, f"skipped the text under or beside {shown(name)}.")
        return bool(unknown)

    def _block(self, block: TimeBlock, usual_unit: str | None) -> tuple[_Times, str | None]:
        """The block's times in the tasks' unit, and the unit that they were given in."""
        stated = None if self._table.is_own else stated_unit(block.captions) or usual_unit
        cells = (cell.time for cell in block.cells)
        reader = TimeReader(cells, [stated or ""], self._numbers, self._hints)
        read_text, times = lru_cache(maxsize=4096)(reader.read), _Times()
        for cell in filterfalse(self._is_remark, block.cells):
            origin, destination = self._name(cell.origin, cell), self._name(cell.destination, cell)
            # A workbook's numbers carry more than their text, so they are not cached by it.
            read = read_text if type(cell.time) is str else reader.read
            try:
                if not 0 <= (time := read(cell.time)) <= LONGEST_TIME:
                    raise CellError(f"is {cell.time}, but must be from 0 to {LONGEST_TIME:,}.")
                if origin is not None and destination is not None:
                    self._row.setdefault((origin, destination), cell.row.number)
                    if times.setdefault((origin, destination), time) != time:
                        raise CellError("is given twice, with different times. Keep one.")
            except CellError as error:
                ends = f"from {shown(cell.origin)} to {shown(cell.destination)}"
                place = self._table.sheet.place(cell.row)
                self._table.fault(place, f"the {self._field[:-1]} {ends} {error}")
        return self._converted(times, reader.unit), reader.unit

    def _name(self, text: str, cell: TimeCell) -> str | None:
        """The zone or task that a text names. A total gives None, and so does a faulty name."""
        if text not in self._names:
            self._names[text], place = None, self._table.sheet.place(cell.row)
            try:
                name = self._ends.read(text)
            except CellError as error:
                self._table.fault(place, f"a name {error}")
                return None
            if name not in self._ends.known and is_total(text) and not self._table.is_own:
                self._table.note(self._place, f"skipped {shown(text)}, a total.")
            elif self._field == "walks" or name in self._ends.known:
                self._names[text] = name
            else:
                self._table.faults.append(self._tasks.unknown(place, "the setup names", name))
        return self._names[text]

    def _converted(self, times: _Times, unit: str | None) -> _Times:
        if not times or unit in (None, self._unit):
            return times
        if not (unit and self._unit):
            raise refusal(
                f"the {self._field} are in {unit}, but the file does not give the unit of the "
                f"tasks' times. Give --time-unit {unit}, or whichever it is.",
                self._place,
            )
        self._table.note(self._place, f"times in {unit} are converted to {self._unit}.")
        factor = SECONDS[unit] / SECONDS[self._unit]
        converted = {time: multiplied(time, factor) for time in set(times.values())}
        return {pair: converted[time] for pair, time in times.items()}

    def _from_matrix(
        self, times: _Times, returns: _Times, pairs: list[_Pair]
    ) -> tuple[_Times, _Times, list[_Pair]]:
        """Half of a matrix of walks holds both ways. Zeros that say nothing are left out."""
        if self._field == "walks":
            times, returns = map(self._without_empty_half, (times, returns))
            pairs = [pair for pair in pairs if pair in times or pair in returns]
            times, returns = (
                {p[::-1]: t for p, t in each.items()} | each for each in (times, returns)
            )
        if any(each.get(p[::-1], 0) != t for each in (times, returns) for p, t in each.items()):
            self._say_direction()
        are_walks = self._field == "walks"
        kept = [p for p in pairs if times.get(p) or returns.get(p) or (are_walks and p[0] != p[1])]
        return times, returns, kept

    def _without_empty_half(self, times: _Times) -> _Times:
        """Some planners fill the half that they do not use with zeros."""
        order = {zone: at for at, zone in enumerate(dict.fromkeys(origin for origin, _ in times))}
        upper, lower = (
            [p for p in times if sign * (order.get(p[1], len(order)) - order[p[0]]) > 0]
            for sign in (1, -1)
        )
        for empty, full in ((lower, upper), (upper, lower)):
            if empty and not any(map(times.get, empty)) and any(map(times.get, full)):
                message = "one half of the matrix has only zeros, so the other holds both ways."
                self._table.note(self._place, message)
                unused = set(empty)
                return {pair: time for pair, time in times.items() if pair not in unused}
        return times

    def _say_direction(self) -> None:
        corner = self._table.corner or ""
        if says_to_from(corner, "/"):
            self._table.fault(
                self._place,
                f"the times differ by direction, and {shown(corner)} is written for either. Put "
                '"From \\ To" in the corner if the rows say from where, or else "To \\ From".',
            )
        elif cells := [cell for cell in self._table.times.cells if cell.origin != cell.destination]:
            one_way = " A setup holds one way." * (self._field == "setups")
            self._table.note(
                self._place,
                f"the times differ by direction: {cells[0].time} in row {cells[0].row.number} is "
                f"read as from {shown(cells[0].origin)} to {shown(cells[0].destination)}.{one_way} "
                'A corner "From \\ To" or "To \\ From" says which way the matrix runs.',
            )

    def _note_zones(self, pairs: set[_Pair]) -> None:
        """Zones are free text, so nothing else would show a slip in one."""
        named = {zone for pair in pairs for zone in pair}
        used = dict.fromkeys(task.zone for task in self._line.tasks)
        if unused := sorted(named - used.keys() - {""}):
            self._table.note(self._place, f"no task is in {listed('zone', unused)}.")
        if missing := [zone or LINE_SIDE for zone in used if zone not in named]:
            message = f"no walk names {listed('zone', missing)}, so going there takes no time."
            self._table.note(self._place, message)
        linked = [zone for zone in used if zone in named][:MOST_WALK_ZONES]
        gaps = (p for p in combinations(linked, 2) if p not in pairs and p[::-1] not in pairs)
        if not self._table.is_own and (gap := next(gaps, None)):
            ends = " and ".join(shown(zone or LINE_SIDE) for zone in gap)
            self._table.note(self._place, f"a pair without a walk, such as {ends}, takes no time.")
