"""Reads a line from one table, or from a workbook with a sheet for each of its parts."""

from collections.abc import Sequence

from taktline.formats.draft import Draft
from taktline.formats.overrides import Overrides
from taktline.formats.tables import side_sheets
from taktline.formats.tables.book import Book
from taktline.formats.tables.header import find_header
from taktline.formats.tables.hints import MODEL_PREFIX, Hints
from taktline.formats.tables.precedence import Precedence, arc_table
from taktline.formats.tables.sheet import Sheet
from taktline.formats.tables.table import Table
from taktline.formats.tables.task_columns import model_field, take_task_columns
from taktline.formats.tables.task_rows import task_rows
from taktline.formats.tables.tasks import TaskReader, time_fields
from taktline.formats.tables.vocabulary import SHEETS, TASKS, bare
from taktline.formats.text import refusal
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line


def read_line_tables(data: bytes, draft: Draft, overrides: Overrides, hints: Hints) -> None:
    book = Book(data, hints, draft)
    timed = [*(overrides.mix or ()), *(hints.headers("duration") or ())]
    sheet = book.main("tasks", lambda sheet: _holds_tasks(sheet, timed))
    total_volume = side_sheets.read_line_settings(book, draft)
    tools_are_listed = side_sheets.read_stations(book, draft) or bool(overrides.station_tools)
    side_sheets.read_models(book, draft)
    plant = Line(stations=draft.line.stations, models=draft.line.models)
    overrides.apply(plant)
    arcs = arc_table(book)

    table = _task_table(sheet, book, plant, list(arcs.cells("from", "to")) if arcs else [])
    _require_model_columns(table, plant, overrides)
    TaskReader(table, plant, hints.total_volume or total_volume).read(draft)
    if not tools_are_listed:
        _require_no_use(table, "tools", draft, "--stations ID,... and --station-tools ID=TOOL,...")
    if not plant.stations:
        _require_no_use(table, "eligible_stations", draft, "--stations COUNT|ID,...")

    precedence = Precedence(table, draft)
    precedence.read_columns()
    side_sheets.read_rules(book, draft)
    side_sheets.read_labels(book, draft)
    if arcs:
        precedence.read_sheet(arcs)
    elif not (table.has("predecessors") or table.has("successors")):
        precedence.require_none_overlooked(book.left)
    book.note_the_rest()


def _holds_tasks(sheet: Sheet, timed: Sequence[str]) -> bool:
    """Whether it has a column of times: under a common name, or under one of `timed`."""
    if SHEETS.rank("tasks", sheet.name) is not None:
        return True
    start, headed = find_header(sheet, TASKS, timed)
    headers = sheet.rows[start].cells.values() if headed else ()
    names = set(map(bare, timed))
    return any(TASKS.rank("duration", each) is not None or bare(each) in names for each in headers)


def _task_table(sheet: Sheet, book: Book, plant: Line, arcs: list[str]) -> Table:
    """With its columns taken, and only the rows that are tasks."""
    models = [model.id for model in plant.models]
    steered = [*TASKS.all_fields, *map(model_field, models)]
    for field in book.hints.columns or ():
        if field.startswith(MODEL_PREFIX) and field not in steered:
            raise refusal(f"--column names {field}, but there is no such model. Is --mix missing?")
    table = Table(sheet, TASKS, book.hints, book.findings, steered=steered, expected=models)
    take_task_columns(table, models, arcs)
    table.settle()
    table.rows = task_rows(table, time_fields(table, plant), arcs)
    return table


def _require_model_columns(table: Table, plant: Line, overrides: Overrides) -> None:
    """A model without a column would take no time anywhere, and so shrink every mean."""
    missing = [model.id for model in plant.models if not table.has(model_field(model.id))]
    if missing and (overrides.mix or len(missing) < len(plant.models)):
        raise refusal(
            f"no column is known for the times of {listed('model', missing)}. "
            f"Name it with --column {model_field(missing[0])}=HEADER.",
            table.place,
        )


def _require_no_use(table: Table, field: str, draft: Draft, flags: str) -> None:
    """One fault for a column that speaks of stations of which nothing is known."""
    users = [index for index, task in enumerate(draft.line.tasks) if getattr(task, field)]
    if users:
        column = table.label(table.taken[field][0])
        table.fault(
            table.rows[users[0]],
            f"{column} gives the task's {field.replace('_', ' ')}, but nothing says what the "
            f"stations are and have. Give {flags}, or --column {field}= to ignore the column.",
        )
        draft.unread.update(f"tasks[{index}].{field}" for index in users)
