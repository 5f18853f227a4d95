"""The sheets that hold the rest of a line: stations, models, rules and labels."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy

from taktline.formats.files.findings import Findings
from taktline.formats.files.limits import MOST_STATIONS, require_at_most
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.names import NameLookup, id_reader, is_blank
from taktline.formats.tables.cells.numbers import header_unit
from taktline.formats.tables.cells.quoting import is_quoted, read_text
from taktline.formats.tables.cells.sheet import CellError, Row, shown
from taktline.formats.tables.cells.synonyms import (
    LABELS,
    MODELS,
    RULE_KINDS,
    RULES,
    STATIONS,
    SUMMARY_ROWS,
)
from taktline.formats.tables.cells.vocabulary import Vocabulary, folded
from taktline.formats.tables.columns.station_limits import LIMIT_PREFIX, AmountColumns
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.layout.table_file import TableFile
from taktline.formats.tables.rows.task_reader import tool_names
from taktline.model.errors import InputError
from taktline.model.ids import Ids
from taktline.model.rules import TASK_RULES
from taktline.model.spelling import Speller
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line


def zone_names(line: Line) -> NameLookup:
    """The zones of the line's tasks. A list may name others too."""
    return NameLookup((task.zone for task in line.tasks if task.zone), complete=False)


def read_stations(file: TableFile, parsed: ParsedLine, limited: Sequence[str]) -> bool:
    """Adds the stations, and returns whether the sheet says what they offer, be that nothing.

    A column with one of the `limited` names holds each station's own limit of it.
    """
    if not (table := _table(file, "stations", STATIONS)):
        return False
    require_at_most(MOST_STATIONS, len(table.rows), "stations", table.sheet.place())
    limits = AmountColumns(table, LIMIT_PREFIX)
    limits.take(limited)
    table.require("id")
    for field in ("max_workers", "max_copies", "drift", "buffer"):
        table.take(field)
    table.take_list("tools")
    if table.has("drift") and (unit := header_unit(table.header[table.taken["drift"][0]])):
        parsed.drift_units[table.place] = unit
    numbers, tools = table.numbers("max_workers", "max_copies", "drift"), tool_names(Line())
    read_limits = limits.reader()
    for row, name in _listed(table, "stations", parsed):
        max_workers, max_copies, buffer = (
            None if is_blank(table.cell(row, field)) else table.read(row, field, numbers.count)
            for field in ("max_workers", "max_copies", "buffer")
        )
        parsed.line.stations.add(
            id=name,
            max_workers=max_workers,
            max_copies=max_copies,
            buffer=buffer,
            drift=table.read(row, "drift", numbers.optional),
            tools=table.read_list(row, "tools", tools.several),
            limits=read_limits(row),
        )
    return table.has("tools") and bool(table.rows)


def read_models(file: TableFile, parsed: ParsedLine, has_orders: bool) -> None:
    """Adds the models and their demand, if a sheet lists them."""
    if not (table := _table(file, "models", MODELS)):
        return
    table.require("id")
    table.take("demand")
    if not has_orders:
        table.require("demand")
    numbers = table.numbers("demand")
    for row, name in _listed(table, "models", parsed):
        parsed.line.models.add(id=name, demand=table.read(row, "demand", numbers.share))


def read_rules(file: TableFile, parsed: ParsedLine) -> None:
    """Adds the groups of tasks or zones, if a sheet lists them. The tasks are read by now."""
    if not (table := _table(file, "rules", RULES)):
        return
    table.take_list("members")
    table.require("rule", "members")
    table.report_columns()
    parsed.line.rules.SetInParent()
    tasks, zones = NameLookup(task.id for task in parsed.line.tasks), zone_names(parsed.line)
    for row in table.rows:
        if not table.cell(row, "rule"):
            if table.cell(row, "members"):
                table.fault(row, "the group has no rule.")
            else:
                table.skip(row, "a remark")
        elif kind := table.read(row, "rule", _rule_kind):
            groups = getattr(parsed.line.rules, kind)
            parsed.places[f"rules.{kind}[{len(groups)}]"] = table.sheet.place(row)
            if kind in TASK_RULES:
                groups.add(tasks=table.read_list(row, "members", tasks.several))
            else:
                group = groups.add(zones=table.read_list(row, "members", zones.several))
                if unused := [zone for zone in group.zones if zone not in zones.known]:
                    parsed.note(table.sheet.place(row), f"no task is in {listed('zone', unused)}.")


def read_labels(file: TableFile, parsed: ParsedLine) -> None:
    """Adds the labels, if a sheet lists them. A row without a task labels the line."""
    if not (table := _table(file, "labels", LABELS)):
        return
    table.require("task", "label", "value")
    table.report_columns()
    tasks = Ids("task", parsed.line.tasks)
    names = NameLookup(tasks.row)
    for row in table.rows:
        name = table.read(row, "task", names.one)
        if name is not None and name not in tasks.row:
            parsed.faults.append(tasks.unknown(table.sheet.place(row), "the label is for", name))
            continue
        labels = parsed.line.labels if name is None else parsed.line.tasks[tasks.row[name]].labels
        label, value = (table.read(row, field, read_text) or "" for field in ("label", "value"))
        if label in labels:
            table.fault(row, f"the label {shown(label)} is given twice. Keep one.")
        labels[label] = value


def tasks_named(file: TableFile) -> list[str]:
    """The cells in which rules and labels name tasks. Their sheets are left to be read."""
    file = copy(file)
    file.findings, cells = Findings(), []
    with suppress(InputError):  # It is raised again when the sheet is read.
        if rules := _table(file, "rules", RULES):
            rules.take_list("members")
            rules.require("rule", "members")
            for row in rules.rows:
                if rules.read(row, "rule", _rule_kind) in TASK_RULES:
                    cells.append(rules.cell(row, "members"))
        if labels := _table(file, "labels", LABELS):
            labels.require("task")
            cells += labels.cells("task")
    return cells


def _table(file: TableFile, role: str, vocabulary: Vocabulary) -> Table | None:
    sheet = file.optional(role)
    return Table(sheet, vocabulary, file.hints, file.findings) if sheet else None


def _listed(table: Table, field: str, parsed: ParsedLine) -> Iterator[tuple[Row, str | None]]:
    """The row and the id of each station or model. The caller adds it to the line's field."""
    if table.rows:
        table.report_columns()
    parsed.places[field] = table.place
    read_id = id_reader(table.cells("id"))
    for row in table.rows:
        cell = table.cell(row, "id")
        if SUMMARY_ROWS.rank("total", cell) == 0 and not is_quoted(cell):
            table.skip(row, "a total")
            continue
        path, faults = f"{field}[{len(getattr(parsed.line, field))}]", len(parsed.faults)
        parsed.places[path] = table.sheet.place(row)
        yield row, table.read(row, "id", read_id)
        if len(parsed.faults) > faults:
            parsed.unread.add(path)


def _rule_kind(cell: str) -> str:
    if kinds := RULE_KINDS.fields(cell):
        return kinds[0]
    known = RULE_KINDS.all_fields
    advice = Speller(known).suggestion(folded(cell)) or f" The rules are {', '.join(known)}."
    raise CellError(f"holds {shown(cell)}, which is not a rule.{advice}")
