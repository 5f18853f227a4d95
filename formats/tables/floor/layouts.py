"""Finds the times in a sheet of walks or setups: a list with a pair in each row, or a matrix."""

from dataclasses import dataclass, field
from typing import NamedTuple

from taktline.formats.files.findings import Findings
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.sheet import Row, Sheet, letter, shown
from taktline.formats.tables.cells.synonyms import TRANSITIONS, is_total
from taktline.formats.tables.floor.captions import speaks_of_return
from taktline.formats.tables.floor.ends import is_beside_the_line
from taktline.formats.tables.layout.table import Table

OWN_HEADER = ["origin", "destination", "time", "return_time"]
HEADERS_TRIED = 12
SIDES_TRIED = 3
"""So many columns, from the left, may name the rows of a matrix."""
ROWS_TRIED = 30
MOSTLY = 0.6


class TimeCell(NamedTuple):
    """A cell with a time, and the cells that say from where to where."""

    row: Row
    origin: str
    destination: str
    time: str


@dataclass
class TimeBlock:
    """A column of a list, or a matrix."""

    captions: list[str]
    """The texts that may name the block's unit, the nearest first."""
    cells: list[TimeCell] = field(default_factory=list)


@dataclass
class TransitionTable(Findings):
    """The times of a sheet. Its findings count only once the sheet is used."""

    sheet: Sheet = field(default_factory=lambda: Sheet([]))
    times: TimeBlock = field(default_factory=lambda: TimeBlock([]))
    return_times: TimeBlock = field(default_factory=lambda: TimeBlock([]))
    corner: str | None = None
    """The corner cell of a matrix. A list has None."""
    is_own: bool = False
    """Whether the sheet has the header that Taktline writes."""


def find_transitions(sheet: Sheet) -> TransitionTable | None:
    """The times of a sheet, or None if it is neither a list nor a matrix."""
    for start, row in enumerate(sheet.rows[:HEADERS_TRIED]):
        for side in range(max(min(row.cells) - 1, 0), min(row.cells) + SIDES_TRIED - 1):
            if _heads_matrix(row, side, sheet.rows[start + 1 :]):
                return _matrices(sheet, start, side)
        fields = {name for cell in row.cells.values() for name in TRANSITIONS.fields(cell)}
        if fields >= {"origin", "destination"}:
            return _listed(sheet, start)
    start = next((at for at, row in enumerate(sheet.rows) if len(row.cells) > 1), -1)
    return _listed(sheet, start) if start >= 0 else None


def _take_columns(table: Table) -> bool:
    """Takes the columns of a list by their headers, or else three of them by their order."""
    columns = table.free()
    for name in ("origin", "destination", "return_time", "time"):
        table.take(name)
    if table.has("origin") and table.has("destination") and table.columns("time", "return_time"):
        return True
    if table.columns("destination") == columns[:1]:
        columns[:2] = columns[1::-1]
    table.taken = {name: [column] for name, column in zip(OWN_HEADER, columns, strict=False)}
    return len(columns) == 3 and any(map(is_numeric, table.cells("time")))


def _listed(sheet: Sheet, start: int) -> TransitionTable | None:
    """The times of a list that starts at this row, which is its header unless it has a figure."""
    found, first = TransitionTable(sheet=sheet), [*sheet.rows[start].cells.values()]
    is_headed = len(first) > 2 and not is_numeric(first[2])
    table = Table(sheet, TRANSITIONS, Hints(), found, located=(start, is_headed))
    if not _take_columns(table):
        return None
    found.is_own = list(table.header.values()) == OWN_HEADER
    table.report_columns()
    if table.has("return_time") and not found.is_own:
        table.note(
            "a return time leads from the last task on one workpiece to the first on the next. "
            "The opposite direction needs a row of its own."
        )
    titles = [*(cell for row in table.titles for cell in row.cells.values()), table.sheet.name]
    blocks = {"time": found.times, "return_time": found.return_times}
    for name, block in blocks.items():
        block.captions = [*map(table.title, table.taken.get(name, ())), *titles]
    for row in table.rows:
        origin, destination, *times = (table.cell(row, name) for name in OWN_HEADER)
        if row.cells == table.header:
            table.skip(row, "the header again")
        elif not (origin and destination):
            if (len(row.cells) == 1 and not any(times)) or is_total(origin or destination):
                table.skip(row, "a remark or a total")
            elif origin or destination or any(map(is_numeric, times)):
                table.fault(row, "the row must say from where and to where. Fill in both.")
        elif not any(times):
            table.fault(row, "the row has no time. Give 0 if it takes none.")
        else:
            for block, time in zip(blocks.values(), times, strict=True):
                if not _says_none(time):
                    block.cells.append(TimeCell(row, origin, destination, time))
    return found


def _heads_matrix(row: Row, side: int, below: list[Row]) -> bool:
    """Whether much the same names run along the top and down the side, around figures."""
    top = {cell.casefold() for at, cell in row.cells.items() if at > side}
    corner = row.cells.get(side, "")
    if len(top) < 2 or is_numeric(corner) or (is_beside_the_line(corner) and not is_blank(corner)):
        return False
    down = {each.cells[side].casefold() for each in below[: 2 * len(top)] if side in each.cells}
    if corner.casefold() in down or 2 * len(top & down) < len(top):
        return False
    cells = [
        cell
        for each in below[:ROWS_TRIED]
        if each.cells.get(side, "").casefold() in top
        for at, cell in each.cells.items()
        if at > side
    ]
    return sum(is_numeric(c) or _says_none(c) or c in "xX" for c in cells) >= MOSTLY * len(cells)


def _matrices(sheet: Sheet, start: int, side: int) -> TransitionTable:
    """The matrix of times, and below it perhaps the return times, under the same names."""
    rows = sheet.rows
    top = {at: cell for at, cell in rows[start].cells.items() if at > side}
    found = TransitionTable(sheet=sheet, corner=rows[start].cells.get(side, ""))
    titles, block, turned, blocks = rows[:start], found.times, False, 0
    for row in rows[start:]:
        label = row.cells.get(side, "")
        cells = {at: cell for at, cell in row.cells.items() if at > side}
        if cells == top and (not blocks or label not in top.values()):
            captions = [label, *(cell for each in titles[::-1] for cell in each.cells.values())]
            is_return = blocks > 0 and speaks_of_return(captions)
            if blocks > is_return:
                message = 'a second matrix needs the title "Return times", and there is no third.'
                found.fault(sheet.place(row), message)
                break
            block = found.return_times if is_return else found.times
            block.captions, blocks = [*captions, sheet.name], blocks + 1
            turned, titles = _columns_are_origins(label, titles, side), []
        elif not cells or not (label or any(map(is_numeric, cells.values()))):
            titles += [row] * (label not in top.values())
        elif _is_labelled(row, label, cells, top, found):
            titles = []
            for at, cell in cells.items():
                ends = (top[at], label) if turned else (label, top[at])
                is_diagonal = label.casefold() == top[at].casefold()
                if not (_says_none(cell) or (is_diagonal and cell in ("x", "X", "\\", "*"))):
                    block.cells.append(TimeCell(row, *ends, cell))
    return found


def _is_labelled(
    row: Row, label: str, cells: dict[int, str], top: dict[int, str], found: TransitionTable
) -> bool:
    """Records a fault unless each of the row's cells is known to be under a name and beside one."""
    if not label:
        message = "the row has times, but no name at its start."
    elif stray := cells.keys() - top.keys():
        at = min(stray)
        message = f"{shown(cells[at])} is in column {letter(at)}, which has no name above it."
    elif found.sheet.separator == " " and len(cells) < len(top):
        message = "spaces do not show which cells are empty. Put a dash in each."
    else:
        return True
    found.fault(found.sheet.place(row), message)
    return False


def _columns_are_origins(corner: str, titles: list[Row], side: int) -> bool:
    """A backslash draws the corner's diagonal. Or `From` stands above the names at the top."""
    above = [cell for row in titles[-1:] for at, cell in row.cells.items() if at > side]
    return says_to_from(corner, "\\") or list(map(TRANSITIONS.fields, above)) == [["origin"]]


def says_to_from(corner: str, sign: str) -> bool:
    """Whether the corner of a matrix has `To` before the sign, and `From` after it."""
    return list(map(TRANSITIONS.fields, corner.split(sign))) == [["destination"], ["origin"]]


def _says_none(cell: str) -> bool:
    """Only a dash says "none" among numbers. `NaN` or `n/a` is a figure that went missing."""
    return is_blank(cell) and not any(map(str.isalpha, cell))
