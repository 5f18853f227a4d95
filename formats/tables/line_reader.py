"""Reads a line from one table, or from a workbook with a sheet for each of its parts."""

import math
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.files.limits import MOST_COLUMNS
from taktline.formats.reading.hints import MODEL_PREFIX, USES_PREFIX, Hints
from taktline.formats.reading.overrides import Overrides
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables import side_sheets
from taktline.formats.tables.arcs.arc_sheets import arcs_beside, find_arc_sheets
from taktline.formats.tables.arcs.groups import HeadedTasks, doubt_groups, take_groups
from taktline.formats.tables.arcs.precedence_reader import PrecedenceReader
from taktline.formats.tables.cells.rule_fields import STATION_FIELDS, TOOL_FIELDS
from taktline.formats.tables.cells.sheet import Row, Sheet
from taktline.formats.tables.cells.synonyms import SHEETS, TASKS
from taktline.formats.tables.cells.vocabulary import bare, folded
from taktline.formats.tables.columns.people import read_people, take_people
from taktline.formats.tables.columns.rule_columns import implied_stations
from taktline.formats.tables.columns.sides import read_sides, take_side
from taktline.formats.tables.columns.station_limits import AmountColumns
from taktline.formats.tables.columns.task_columns import (
    has_model_times,
    model_field,
    take_task_columns,
)
from taktline.formats.tables.columns.time_study import STUDY_FIELDS, TIMES_BESIDE, add_walks
from taktline.formats.tables.floor.floor_sheets import FloorSheets
from taktline.formats.tables.layout.header import find_header
from taktline.formats.tables.layout.matrix import matrix_sheet
from taktline.formats.tables.layout.sideways import upright
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.layout.table_file import TableFile, TableSource
from taktline.formats.tables.orders.conditions import (
    note_unused_condition,
    read_conditions,
    take_condition,
)
from taktline.formats.tables.orders.order_sheets import OrderSheets
from taktline.formats.tables.people.people_sheet import people_sheet, read_people_sheet
from taktline.formats.tables.rows.numbering import (
    number_rows_if_needed,
    refers_to_ids,
    use_names_as_ids,
)
from taktline.formats.tables.rows.repeats import keep_only, settle_repeats
from taktline.formats.tables.rows.task_reader import TaskReader, time_fields
from taktline.formats.tables.rows.task_rows import UNUSED, TaskRows
from taktline.formats.tables.settings import read_settings
from taktline.model.rules.station_limits import limited_names
from taktline.model.time_units import meant_unit, unit_named
from taktline.model.wording import counted, listed
from taktline.v1.line_pb2 import Line, Model


def read_line_tables(
    source: TableSource,
    parsed: ParsedLine,
    overrides: Overrides,
    hints: Hints,
    time_unit: str | None,
) -> None:
    """Fills in the parsed line. The overrides only tell which stations and models there are."""
    file = TableFile(source, hints, parsed)
    parsed.reading.sheets = file.roles
    timed = [*(overrides.mix or ()), *(hints.headers("duration") or ())]
    holds_tasks = partial(_holds_tasks, timed=timed)
    people = people_sheet(file)
    book = OrderSheets(file, holds_tasks)
    has_tasks = not book.has_orders or _has_tasks(file, holds_tasks)
    sheet = file.main("tasks", holds_tasks) if has_tasks else None
    settings = file.optional("settings")
    stated_volume = read_settings(settings, hints, parsed) if settings else None
    total_volume = hints.total_volume or stated_volume
    limited = [*parsed.line.station_limits, *(overrides.station_limits or ())]
    lists_tools = side_sheets.read_stations(file, parsed, limited) or overrides.station_tools
    side_sheets.read_models(file, parsed, book.has_orders)
    setup = deepcopy(parsed.line)
    overrides.apply(setup)
    setup.time_unit = unit_named(str(time_unit or parsed.line.time_unit)) or ""
    if sheet and book.has_orders and hints.headers("labels"):
        hints, file.hints = _parted_labels(sheet, hints)
    ordered_models = book.models(setup)
    floor = FloorSheets(file)
    if not sheet:
        floor.read(parsed, setup.time_unit or None)
        book.read(parsed)
        side_sheets.read_rules(file, parsed)
        side_sheets.read_labels(file, parsed)
        read_people_sheet(people, hints, parsed, setup.stations)
        file.note_unused_sheets()
        return
    arc_sheets = find_arc_sheets(file)

    if not setup.models and _has_model_columns(sheet, hints, ordered_models):
        setup.models.extend(Model(id=name) for name in ordered_models)
    table = _task_table(sheet, hints, setup, parsed)
    if book.has_orders:
        take_condition(table, ordered_models)
    elif table.has("when"):
        raise refusal("--column names the conditions, but the line has no orders. Give --orders.")
    if beside := arcs_beside(table, nameable=not arc_sheets):
        arc_sheets.append(beside)
    arcs = [cell for each in arc_sheets for cell in each.references()]
    uses = AmountColumns(table, USES_PREFIX)
    uses.take(limited_names(setup))
    uses.require(limited_names(setup))
    matrix = take_task_columns(
        table, setup, arcs, side_sheets.tasks_named(file), bool(total_volume)
    )
    skipped, groups = _keep_tasks(table, file, time_fields(table, setup), arcs)
    parsed.reading.task_rows = [row.number for row in table.rows]
    table.settle()
    take_side(table, setup, has_places=floor.places is not None)
    take_people(table)
    _report(table, skipped)
    if not book.has_orders:
        note_unused_condition(table)
    _require_model_columns(table, setup, overrides)
    for name in () if setup.stations else implied_stations(table):
        setup.stations.append(parsed.line.stations.add(id=name))

    (reader := TaskReader(table, setup, total_volume)).read(parsed)
    parsed.reading.task_ids = [task.id for task in parsed.line.tasks]
    for task, used in zip(parsed.line.tasks, map(uses.reader(), table.rows), strict=True):
        task.uses.update(used)
    read_conditions(table, parsed)
    book.read(parsed)
    read_sides(table, parsed)
    unit = meant_unit(parsed.time_unit, setup.time_unit or None)
    floor.read(parsed, unit)
    add_walks(parsed.line, reader.walks())
    _require_drift_in(unit, parsed)
    read_people(table, setup, parsed)
    for field in () if lists_tools else TOOL_FIELDS:
        _require_no_use(table, field, parsed, "--stations ID,... and --station-tools ID=TOOL,...")
    for field in () if setup.stations else STATION_FIELDS:
        _require_no_use(table, field, parsed, "--stations COUNT|ID,...")

    precedence = PrecedenceReader(table, parsed, groups)
    precedence.read_columns()
    side_sheets.read_rules(file, parsed)
    side_sheets.read_labels(file, parsed)
    for each in arc_sheets:
        precedence.read_sheet(each)
    if matrix:
        precedence.read_matrix(matrix)
    has_columns = table.has("predecessors") or table.has("successors")
    precedence.require_none_overlooked(file.left, bool(arc_sheets or matrix or has_columns))
    if not groups:
        doubt_groups(table, parsed.line.tasks)
    table.settle()
    read_people_sheet(people, hints, parsed, setup.stations)
    file.note_unused_sheets()


def _parted_labels(sheet: Sheet, hints: Hints) -> tuple[Hints, Hints]:
    """The hints for the tasks and those for the orders. A label is the tasks' if they have it."""
    headers = {folded(cell) for cell in sheet.rows[find_header(sheet, TASKS)[0]].cells.values()}
    columns, labels = dict(hints.columns or {}), hints.headers("labels") or []
    own = [name for name in labels if folded(name) in headers]
    others = [name for name in labels if name not in own]
    return replace(hints, columns=columns | {"labels": own}), replace(
        hints, columns=columns | {"labels": others}
    )


def _holds_tasks(sheet: Sheet, timed: Sequence[str]) -> bool:
    """Whether the sheet has a column of times: under a common name, or under one of `timed`."""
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


def _has_tasks(file: TableFile, holds_tasks: Callable[[Sheet], bool]) -> bool:
    """Beside orders there may be none. A sheet of tasks that has only its header is dropped."""
    empty = [each for each in file.left if len(each.rows) == 1 and each.name and holds_tasks(each)]
    file.left = [each for each in file.left if each not in empty]
    is_named = bool(file.hints.sheet_names("tasks"))
    return is_named or any(holds_tasks(s) or not SHEETS.fields(s.name) for s in file.left)


def _has_model_columns(sheet: Sheet, hints: Hints, models: Sequence[str]) -> bool:
    """Whether the tasks have times for the orders' models, which then need no other list."""
    if not models or any(hints.headers(model_field(model)) for model in models):
        return bool(models)
    table = Table(
        sheet, TASKS, hints, Findings(), nameable=["duration"], expected=models[:MOST_COLUMNS]
    )
    return has_model_times(table, models)


def _require_drift_in(unit: str | None, parsed: ParsedLine) -> None:
    for place, own in parsed.drift_units.items() if parsed.line.orders else ():
        if unit not in (None, own):
            parsed.fault(place, f"the drift is in {own}. Give it in {unit}, as the tasks' times.")


def _task_table(sheet: Sheet, hints: Hints, setup: Line, parsed: ParsedLine) -> Table:
    """The upright table, without the rows that the user leaves out. The reading follows it."""
    models, reading = [model.id for model in setup.models], parsed.reading
    nameable = [
        *TASKS.all_fields,
        *("frequency", "side", "people", "time_unit", "when", "labels", "readings"),
        *(*STUDY_FIELDS, *TIMES_BESIDE),
        *map(model_field, models),
        *(field for field in hints.columns or () if field.startswith(USES_PREFIX)),
    ]
    for field in hints.columns or ():
        if field.startswith(MODEL_PREFIX) and field not in nameable:
            raise refusal(f"--column names {field}, but there is no such model. Is --mix missing?")
    named = [*models, *(name for field in nameable for name in hints.headers(field) or ())]
    last = min(hints.rows("last_row"), default=math.inf)
    reading.cells = {row.number: row.cells for row in sheet.rows}
    below = [row.number for row in sheet.rows if row.number > last]
    if below:
        sheet = replace(sheet, rows=sheet.rows[: -len(below)])
        if not sheet.rows:
            raise refusal(f"--column last_row={last} leaves no rows.", sheet.place())
        parsed.note(sheet.place(), f"skipped the rows below row {last}.")
    if (turned := upright(sheet, named)) is not sheet:
        parsed.note(sheet.place(), "the tasks run across, so each column is read as a row.")
        reading.turned, reading.cells = True, {row.number: row.cells for row in turned.rows}
    table = Table(turned, TASKS, hints, parsed, nameable=nameable, expected=models)
    reading.header = table.heading.number if table.heading else None
    reading.columns, reading.skipped_rows = table.taken, table.skipped
    table.skipped |= dict.fromkeys(() if reading.turned else below, "below the table")
    keep_only(table)
    unwanted = hints.rows("skip_rows")
    for row in (row for row in table.rows if row.number in unwanted):
        table.skip(row, "as --column skip_rows says")
    table.rows = [row for row in table.rows if row.number not in unwanted]
    return table


def _keep_tasks(
    table: Table, file: TableFile, time_fields: list[str], arcs: list[str]
) -> tuple[list[tuple[Row, str]], list[HeadedTasks]]:
    """Leaves only the tasks' rows. Returns the others with what each is, and the groups."""
    ruled = any({"rules", "labels"} & {*SHEETS.fields(sheet.name)} for sheet in file.left)
    referred_to = ruled or refers_to_ids(table, arcs)
    why_no_ids = use_names_as_ids(table, referred_to)
    others = TaskRows(table, time_fields, arcs).others()
    skipped = [(row, others[row.number]) for row in table.rows if row.number in others]
    table.skipped |= others
    table.rows = [row for row in table.rows if row.number not in others]
    groups = take_groups(table)
    settle_repeats(table, referred_to)
    number_rows_if_needed(table, why_no_ids, arcs, referred_to)
    return skipped, groups


def _report(table: Table, skipped: Sequence[tuple[Row, str]]) -> None:
    """Says what became of each column, and of the rows that are no tasks."""
    table.report_columns()
    unused = [row for row, why in skipped if why == UNUSED]
    for row, why in skipped:
        if why != UNUSED:
            table.skip(row, why)
    if unused:
        count = counted(len(unused), "unused row")
        table.note(f"skipped {count} with no id, name or time.", unused[0])


def _require_model_columns(table: Table, setup: Line, overrides: Overrides) -> None:
    """A model without a column would take no time anywhere, and so shrink every mean."""
    missing = [model.id for model in setup.models if not table.has(model_field(model.id))]
    if missing and (overrides.mix or len(missing) < len(setup.models)):
        raise refusal(
            f"no column is known for the times of {listed('model', missing)}. "
            f"Name it with --column {model_field(missing[0])}=HEADER.",
            table.place,
        )


def _require_no_use(table: Table, field: str, parsed: ParsedLine, flags: str) -> None:
    """One fault for a column that speaks of stations of which nothing is known."""
    users = [index for index, task in enumerate(parsed.line.tasks) if getattr(task, field)]
    if users:
        column = table.label(table.taken[field][0])
        table.fault(
            table.rows[users[0]],
            f"{column} gives the task's {field.replace('_', ' ')}, but nothing says what the "
            f"stations are and have. Give {flags}, or --column {field}= to ignore the column.",
        )
        parsed.unread.update(f"tasks[{index}].{field}" for index in users)
