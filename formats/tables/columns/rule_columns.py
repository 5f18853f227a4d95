"""Decides which columns of the task table hold the fields that the rules declare."""

import re

from taktline.formats.tables.cells.names import ANY, id_reader, is_blank
from taktline.formats.tables.cells.rule_fields import (
    LIMITS_ON_NAMES,
    NAME_FIELDS,
    NUMBER_FIELDS,
    STATION_FIELDS,
    TOOL_FIELDS,
)
from taktline.formats.tables.cells.sheet import CellError
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.time_names import (
    PARTS,
    header_kind,
    is_in_other_measure,
    looks_like_time,
)
from taktline.formats.tables.layout.table import Table
from taktline.v1.line_pb2 import Line

MOST_SPARE_STATIONS = 1_000

_TOOLS_ONLY = Vocabulary(tools="*tool* werkzeug* outil* herramienta* utillaje")
_STATION = re.compile(r"([^\W\d]*[ -]?(?<=[^\W\d][ -])|[^\W\d]*)([0-9]{1,4})[,;| ]*")


def take_rule_columns(table: Table, contents: ColumnContents, setup: Line) -> None:
    """A header such as Machine means tools where stations list some, and else a name."""
    equipped = any(station.tools for station in setup.stations)
    if equipped:
        for field in NAME_FIELDS:
            table.take(field, {at: 0 for at in table.free() if _is_own(table, at, field)})
        for field in TOOL_FIELDS:
            table.take_list(field)
    for field in NAME_FIELDS:
        _take_names(table, contents, field, setup)
    for field in NUMBER_FIELDS:
        contents.take_numbers(field)
    for field in () if equipped else TOOL_FIELDS:
        _take_tools_alone(table, field)
    for field in STATION_FIELDS:
        table.take_list(field)


def implied_stations(table: Table) -> list[str]:
    """The stations of a line that lists none, if its tasks are tied to some such as S3 or OP20.

    They run from the first of the series to the last one named, and on with one for each free task.
    """
    fields = [field for field in STATION_FIELDS if table.has(field)]
    if any(TASKS.rank(field, table.title(table.taken[field][0])) for field in fields):
        return []  # Under a bare Stations, the numbers may be counts.
    cells = [
        cell for cell in table.cells(*fields) if not is_blank(cell) and cell.lower() not in ANY
    ]
    found = [match for cell in cells for match in _STATION.findall(cell)]
    if len({prefix for prefix, _ in found}) != 1 or any(_STATION.sub("", cell) for cell in cells):
        return []
    numbers, width = [int(digits) for _, digits in found], min(len(each) for _, each in found)
    step = 1 if any(number % 10 for number in numbers) or len({*numbers}) < 2 else 10
    last = max(numbers) + step * min(max(len(table.rows) - len(cells), 0), MOST_SPARE_STATIONS)
    width *= any(digits[0] == "0" for _, digits in found)
    series = range(min(step, *numbers), last + 1, step)
    names = [f"{found[0][0]}{number:0{width}}" for number in series]
    table.note(f"the stations are {names[0]} to {names[-1]}. --stations names others.")
    return names


def _take_names(table: Table, contents: ColumnContents, field: str, setup: Line) -> None:
    if field in table.taken:
        return
    ranks = {
        at: rank
        for at, rank in table.ranks(field).items()
        if _is_own(table, at, field) or not _holds_measures(table, contents, at, rank)
    }
    given = {each.name for each, _ in setup.ListFields()}
    limits = given.intersection(LIMITS_ON_NAMES.get(field, ()))
    if field in LIMITS_ON_NAMES and not limits:
        # The column changes no result, so neither a tie nor a faulty cell is worth a refusal.
        ranks = {at: 0 for at in table.surest(field, ranks)[:1] if _is_readable(table, at)}
    table.take(field, ranks)
    if limits and not table.has(field):
        table.note(
            f"no column is known for the {field}, so {min(limits)} has no effect. "
            f"Name it with --column {field}=HEADER.",
        )


def _is_own(table: Table, column: int, field: str) -> bool:
    """Whether Taktline wrote the column: then one for the tools is there too, if only empty."""
    return table.header.get(column) == field and set(TOOL_FIELDS) <= set(table.header.values())


def _holds_measures(table: Table, contents: ColumnContents, column: int, rank: int) -> bool:
    """Whether the column holds times or sizes, as `Machine (s)` and `Area (m)` do, and no names."""
    is_part = header_kind(table, column) in PARTS
    if not (contents.has_figures(column) and (rank or is_part)):
        return False
    parts = [at for at in table.header if header_kind(table, at) in PARTS]
    return (
        looks_like_time(table, column)
        or is_in_other_measure(table, column)
        or any(figure % 1 for figure in contents.figures(column))
        or (is_part and sum(map(contents.has_figures, parts)) > 1)
    )


def _is_readable(table: Table, column: int) -> bool:
    """Whether each cell is a name. If not, the column is left out with a note."""
    read = id_reader(())
    for row in table.rows:
        try:
            read(row.cells.get(column, ""))
        except CellError as error:
            table.ignore([column])
            table.note(f"{table.label(column)} is left out, since it {error}", row)
            return False
    return True


def _take_tools_alone(table: Table, field: str) -> None:
    """Most tables name each task's equipment without meaning that only some stations have it."""
    for column in () if field in table.taken else table.ranks(field):
        if not _TOOLS_ONLY.fields(table.header[column]) and column in table.filled:
            table.ignore([column])
            table.note(f"{table.label(column)} is left out, since no station lists tools.")
    table.take_list(field)
