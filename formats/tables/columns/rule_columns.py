"""Decides which columns of the task table hold the fields that the rules declare."""

from taktline.formats.tables.cells.names import id_reader
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.rule_fields import (
    LIMITS_ON_NAMES,
    NAME_FIELDS,
    NUMBER_FIELDS,
    STATION_FIELDS,
    TOOL_FIELDS,
)
from taktline.formats.tables.cells.sheet import CellError
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.time_names import PARTS, looks_like_time, time_kind
from taktline.formats.tables.layout.table import Table
from taktline.v1.line_pb2 import Line

_TOOLS_ONLY = Vocabulary(tools="*tool* werkzeug* outil* herramienta* utillaje")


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
        take_numbers(table, field)
    for field in () if equipped else TOOL_FIELDS:
        _take_tools_alone(table, field)
    for field in STATION_FIELDS:
        table.take_list(field)


def take_numbers(table: Table, field: str) -> None:
    """Takes a column of numbers. Under a vague header, such as Part, words are something else."""
    ranks = table.ranks(field)
    cells = table.by_column(ranks)
    table.take(field, {at: rank for at, rank in ranks.items() if not rank or _counts(cells[at])})


def _counts(cells: list[str]) -> bool:
    return any(is_numeric(cell.rstrip("% ").partition("/")[0]) for cell in cells)


def _take_names(table: Table, contents: ColumnContents, field: str, setup: Line) -> None:
    if field in table.taken:
        return
    ranks = {
        at: rank
        for at, rank in table.ranks(field).items()
        if _is_own(table, at, field) or not _holds_times(table, contents, at)
    }
    given = {each.name for each, _ in setup.ListFields()}
    limits = given.intersection(LIMITS_ON_NAMES.get(field, ()))
    if field in LIMITS_ON_NAMES and not limits:
        # The column changes no result, so neither a tie nor a faulty cell is worth a refusal.
        ranks = {at: 0 for at in table.surest(field, ranks)[:1] if _is_readable(table, at)}
    table.take(field, ranks)
    if limits and not table.has(field):
        table.findings.note(
            table.sheet.place(),
            f"no column is known for the {field}, so {min(limits)} has no effect. "
            f"Name it with --column {field}=HEADER.",
        )


def _is_own(table: Table, column: int, field: str) -> bool:
    """Whether Taktline wrote the column: then one for the tools is there too, if only empty."""
    return table.header.get(column) == field and set(TOOL_FIELDS) <= set(table.header.values())


def _holds_times(table: Table, contents: ColumnContents, column: int) -> bool:
    """Figures under Machine are times if they have a unit or decimals, or stand beside Manual."""
    if time_kind(table, column) not in PARTS or not contents.has_figures(column):
        return False
    parts = [at for at in table.header if time_kind(table, at) in PARTS]
    return (
        looks_like_time(table, column)
        or sum(map(contents.has_figures, parts)) > 1
        or any(figure % 1 for figure in contents.figures(column))
    )


def _is_readable(table: Table, column: int) -> bool:
    """If it is not, the column is left out with a note."""
    read = id_reader(())
    for row in table.rows:
        try:
            read(row.cells.get(column, ""))
        except CellError as error:
            table.ignore([column])
            message = f"{table.label(column)} is left out, since it {error}"
            table.findings.note(table.sheet.place(row), message)
            return False
    return True


def _take_tools_alone(table: Table, field: str) -> None:
    """Most tables name each task's equipment without meaning that only some stations have it."""
    for column in () if field in table.taken else table.ranks(field):
        if not _TOOLS_ONLY.fields(table.header[column]) and column in table.filled:
            table.ignore([column])
            message = f"{table.label(column)} is left out, since no station lists tools."
            table.findings.note(table.sheet.place(), message)
    table.take_list(field)
