"""Reads a line from one table, or from a workbook with a sheet for each of its parts."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from taktline.formats.draft import Draft
from taktline.formats.overrides import Overrides
from taktline.formats.tables import side_sheets
from taktline.formats.tables.arc_sheets import arcs_beside, find_arc_sheets
from taktline.formats.tables.book import Book
from taktline.formats.tables.header import find_header
from taktline.formats.tables.hints import MODEL_PREFIX, Hints
from taktline.formats.tables.matrix import matrix_sheet
from taktline.formats.tables.numbering import borrow_names, refers_to_ids, settle_ids
from taktline.formats.tables.precedence import Precedence
from taktline.formats.tables.rule_fields import STATION_FIELDS, TOOL_FIELDS
from taktline.formats.tables.sheet import Sheet
from taktline.formats.tables.sideways import upright
from taktline.formats.tables.table import Table
from taktline.formats.tables.task_columns import model_field, take_task_columns
from taktline.formats.tables.task_rows import SPARE, task_rows
from taktline.formats.tables.tasks import TaskReader, time_fields
from taktline.formats.tables.vocabulary import SHEETS, TASKS, bare
from taktline.formats.text import refusal
from taktline.model.wording import counted, listed
from taktline.v1.line_pb2 import Line


def read_line_tables(data: bytes, draft: Draft, overrides: Overrides, hints: Hints) -> None:
    book = Book(data, hints, draft)
    timed = [*(overrides.mix or ()), *(hints.headers("duration") or ())]
    sheet = book.main("tasks", lambda sheet: _holds_tasks(sheet, timed))
    total_volume = side_sheets.read_line_settings(book, draft)
    tools_are_listed = side_sheets.read_stations(book, draft) or bool(overrides.station_tools)
    side_sheets.read_models(book, draft)
    plant = deepcopy(draft.line)
    overrides.apply(plant)
    arc_sheets = find_arc_sheets(book)

    table = _task_table(sheet, book, plant)
    if beside := arcs_beside(table, steered=not arc_sheets):
        arc_sheets.append(beside)
    arcs = [cell for each in arc_sheets for cell in each.references()]
    matrix = take_task_columns(table, plant, arcs, bool(hints.total_volume or total_volume))
    _keep_tasks(table, book, time_fields(table, plant), arcs)
    _require_model_columns(table, plant, overrides)
    TaskReader(table, plant, hints.total_volume or total_volume).read(draft)
    for field in () if tools_are_listed else TOOL_FIELDS:
        _require_no_use(table, field, draft, "--stations ID,... and --station-tools ID=TOOL,...")
    for field in () if plant.stations else STATION_FIELDS:
        _require_no_use(table, field, draft, "--stations COUNT|ID,...")

    precedence = Precedence(table, draft)
    precedence.read_columns()
    side_sheets.read_rules(book, draft)
    side_sheets.read_labels(book, draft)
    for each in arc_sheets:
        precedence.read_sheet(each)
    if matrix:
        precedence.read_matrix(matrix, draft)
    has_columns = table.has("predecessors") or table.has("successors")
    precedence.require_none_overlooked(book.left, bool(arc_sheets or matrix or has_columns))
    book.note_the_rest()


def _holds_tasks(sheet: Sheet, timed: Sequence[str]) -> bool:
    """Whether it has a column of times: under a common name, or under one of `timed`."""
    if SHEETS.rank("tasks", sheet.name) is not None:
        return True
    sheet = upright(sheet, timed)
    start, headed = find_header(sheet, TASKS, timed)
    headers = sheet.rows[start].cells.values() if headed else ()
    names = set(map(bare, timed))
    if any(bare(each) in names for each in headers):
        return True
    times = [each for each in headers if TASKS.rank("duration", each) is not None]
    # Above a matrix, S and T are tasks.
    return any(len(each) > 1 for each in times) or bool(times and not matrix_sheet(sheet))


def _task_table(sheet: Sheet, book: Book, plant: Line) -> Table:
    """Upright, and without the rows below the last that the user names."""
    hints, models = book.hints, [model.id for model in plant.models]
    steered = [*TASKS.all_fields, "frequency", "time_unit", *map(model_field, models)]
    for field in hints.columns or ():
        if field.startswith(MODEL_PREFIX) and field not in steered:
            raise refusal(f"--column names {field}, but there is no such model. Is --mix missing?")
    if last := hints.headers("last_row"):
        rows = [row for row in sheet.rows if row.number <= int(last[0])]
        if not rows:
            raise refusal(f"--column last_row={last[0]} leaves no rows.", sheet.place())
        if len(rows) < len(sheet.rows):
            book.findings.note(sheet.place(), f"skipped the rows below row {last[0]}.")
        sheet = replace(sheet, rows=rows)
    named = [*models, *(name for field in steered for name in hints.headers(field) or ())]
    if (turned := upright(sheet, named)) is not sheet:
        book.findings.note(sheet.place(), "the tasks run across, so each column is read as a row.")
    return Table(turned, TASKS, hints, book.findings, steered=steered, expected=models)


def _keep_tasks(table: Table, book: Book, time_fields: list[str], arcs: list[str]) -> None:
    """Leaves only the rows that are tasks, and says what became of each column and row."""
    ruled = any({"rules", "labels"} & {*SHEETS.fields(sheet.name)} for sheet in book.left)
    referred_to = ruled or refers_to_ids(table, arcs)
    why_no_ids = borrow_names(table, referred_to)
    table.rows, others = task_rows(table, time_fields, arcs)
    settle_ids(table, why_no_ids, arcs, referred_to)
    table.settle()
    spare = [row for row, why in others if why == SPARE]
    for row, why in others:
        if why != SPARE:
            table.skip(row, why)
    if spare:
        message = f"skipped {counted(len(spare), 'unused row')} with no id, name or time."
        table.findings.note(table.sheet.place(spare[0]), message)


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
