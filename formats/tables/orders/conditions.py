"""The column of the task table that says which orders need a task, and the cells of a `when`."""

import json
import re
from collections.abc import Collection
from contextlib import suppress

from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.names import ANY, is_blank
from taktline.formats.tables.cells.order_words import CONDITIONS, mark
from taktline.formats.tables.cells.quoting import changes_when_saved, is_quoted, quoted, unquoted
from taktline.formats.tables.cells.sheet import require_usable, shown
from taktline.formats.tables.layout.table import Table
from taktline.model.orders.book import conditions_of
from taktline.model.orders.conditions import ConditionError, names_in, parse, written
from taktline.v1.line_pb2 import Line, Spacing, Task

OF_MODELS = 2
"""The rank of headers such as Variant, which hold a condition only if they name a model."""

_ALWAYS = ANY | {"always", "immer", "toujours", "siempre"}
_SIGNS = re.compile("[,;+/&|!]+")


def read_condition(cell: str) -> str:
    """Quotes belong to the condition, unless an escape shows that they wrap all of it."""
    require_usable(cell)
    if is_quoted(cell) and "\\" in cell:
        return unquoted(cell)
    return "" if is_blank(cell) or cell.casefold() in _ALWAYS else str(cell)


def condition_cell(when: str) -> str:
    """A cell that `read_condition` reads as this condition."""
    if not changes_when_saved(when) and read_condition(when) == when:
        return when
    if "\\" in (cell := quoted(when)):
        return cell
    first = json.dumps(when[0])[1:-1] if ord(when[0]) > 127 else f"\\u{ord(when[0]):04x}"
    return f'"{first}{cell[2:]}'


def take_condition(table: Table, models: Collection[str]) -> None:
    """Takes the column of conditions, for a line whose orders are of these models."""
    ranks = _ranks(table)
    cells = table.by_column(ranks)
    table.take(
        "when",
        {
            at: rank
            for at, rank in ranks.items()
            if rank < OF_MODELS or any(not _names(cell).isdisjoint(models) for cell in cells[at])
            if not rank or any(mark(cell) is None for cell in cells[at])
        },
    )


def note_unused_condition(table: Table) -> None:
    """Notes that a column of conditions means nothing on a line without orders."""
    for column, rank in _ranks(table).items():
        if rank < OF_MODELS and column in table.filled:
            table.note(
                f"{table.label(column)} is left out, since the line has no orders. "
                "If it says which orders need a task, give --orders FILE."
            )


def read_conditions(table: Table, parsed: ParsedLine) -> None:
    """Gives each task its `when`."""
    if not table.has("when"):
        return
    column = table.label(table.taken["when"][0])
    for index, (row, task) in enumerate(zip(table.rows, parsed.line.tasks, strict=True)):
        task.when = table.read(row, "when", read_condition) or ""
        if task.when:
            parsed.places[f"tasks[{index}].when"] = table.sheet.place(row, column)


def asked_names(line: Line) -> set[str]:
    """The names in the line's conditions. One with bad syntax may be a name that lacks quotes."""
    texts = {text for _, _, text in conditions_of(line)}
    return {name for text in texts for name in _names(text)}


def mend_conditions(parsed: ParsedLine) -> None:
    """Quotes each cell that is just a name, and notes lists. The orders must have been read."""
    line = parsed.line
    known = {
        name for each in (*line.orders, *line.launched) for name in (each.model, *each.options)
    }
    owners: list[Task | Spacing] = [*line.tasks, *line.spacing]
    for owner in owners:
        if _lacks_quotes(owner.when, known):
            owner.when = written(owner.when)
    for path, _, text in conditions_of(line):
        for name in sorted(_names(text) - known):
            if _is_list(name, known) and f'"{name}"' not in text:
                parsed.note(
                    parsed.places[path],
                    f"{shown(name)} counts as one name. To combine its parts, write "
                    '"and", "or" and "not" in place of the signs.',
                )


def _lacks_quotes(when: str, known: set[str]) -> bool:
    """Whether a cell that is no condition is one name: a known one, or one with no known word."""
    if not when or '"' in when:
        return False
    with suppress(ConditionError):
        parse(when)
        return False
    words = re.findall(r"[^\s()]+", when)
    has_operator = any(written(word) != word for word in words)
    is_closed = when.count("(") == when.count(")")
    return when in known or (known.isdisjoint(words) and is_closed and not has_operator)


def _is_list(name: str, known: set[str]) -> bool:
    parts = [part for part in _SIGNS.split(name) if part]
    return bool(parts) and " " not in name and known.issuperset(parts)


def _names(text: str) -> set[str]:
    try:
        return set(names_in(parse(text)))
    except ConditionError:
        return {text}


def _ranks(table: Table) -> dict[int, int]:
    ranks = {at: CONDITIONS.rank("when", table.header.get(at, "")) for at in table.free()}
    return {column: rank for column, rank in ranks.items() if rank is not None}
