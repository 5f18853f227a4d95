"""Numbers the rows of a table that has no usable ids, such as a yamazumi's list of elements."""

from collections import Counter
from collections.abc import Sequence

from taktline.formats.tables.cells.links import TaskLookup, is_empty_list
from taktline.formats.tables.cells.names import names_in
from taktline.formats.tables.cells.sheet import shown
from taktline.formats.tables.cells.synonyms import is_total
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.layout.table import Table, answer


def use_names_as_ids(table: Table, referred_to: bool) -> str | None:
    """Lets the tasks' names stand in for missing ids, until it is known which rows are tasks.

    Returns why the table has no ids, if it has none.
    """
    if table.has("id") and (referred_to or table.hints.headers("id") or not _has_gaps(table)):
        return None
    why = f"{_label(table)} is empty in many rows" if table.has("id") else "no column holds ids"
    contents = ColumnContents(table)
    texts = [at for at in table.free() if contents.is_full(at) and not contents.has_figures(at)]
    if not table.has("description") and "description" not in table.taken and texts:
        table.taken["description"] = [
            max(texts, key=lambda at: len("".join({*contents.cells(at)})))
        ]
    others = filter(contents.is_full, table.free())
    table.taken["id"] = [*table.taken.get("description", ()), *others][:1]
    return why


def number_rows_if_needed(
    table: Table, why: str | None, arcs: Sequence[str], referred_to: bool
) -> None:
    """Drops the column of ids if the rows are to be numbered. `why` is from `use_names_as_ids`."""
    linked = refers_to_ids(table, arcs)
    ids = list(table.cells("id"))
    repeated = [name for name, count in Counter(ids).items() if count > 1]
    had_names = why is None
    if why:
        unclear = linked and "matrix" not in table.taken and not _count_rows(table, arcs)
        if unclear and len(table.filled) > 1 and table.hints.headers("id") is None:
            table.ask(
                f"no column is known for the id. {table.headers()} Name it with --column "
                "id=HEADER, unless the precedence counts the tasks from 1.",
                answer("if it does", id=[]),
            )
    elif table.hints.headers("id") or table.header.get(table.taken["id"][0], "").lower() == "id":
        if repeated and not referred_to and table.hints.headers("id"):
            question = f"{_label(table)} has {shown(repeated[0])} twice, but ids must differ."
            table.ask(question, answer("in its place to number the rows", id=[]))
        return
    elif repeated and not referred_to and not _are_bare_numbers(table, ids):
        why = f"{_label(table)} has {shown(repeated[0])} more than once"
    elif linked and not any(cell[:1].isdigit() for cell in ids) and _count_rows(table, arcs):
        why = "the precedence refers to the tasks by number"
    else:
        return
    if had_names and not table.has("description"):
        table.taken["description"] = table.taken["id"]
    table.taken["id"] = []
    table.note(f"{why}, so the tasks are numbered from 1.")


def refers_to_ids(table: Table, arcs: Sequence[str]) -> bool:
    """Whether any cell of precedence names a task."""
    cells = [*table.cells("predecessors", "successors"), *arcs]
    return "matrix" in table.taken or not all(map(is_empty_list, cells))


def _are_bare_numbers(table: Table, ids: list[str]) -> bool:
    """Rows of two numbers whose first comes again may be arcs that stand below the tasks."""
    return all(map(str.isdecimal, ids)) and any(len(row.cells) < 3 for row in table.rows)


def _has_gaps(table: Table) -> bool:
    """Whether the ids are missing altogether, or stand only in the first row of each group."""
    if table.rows and table.filled.isdisjoint(table.taken["id"]):
        return True
    named_rows = [
        row
        for row in ColumnContents(table).rows
        if (name := table.cell(row, "description")) and not is_total(name)
        if table.cell(row, "duration")
    ]
    given = [bool(table.cell(row, "id")) for row in named_rows]
    last = max((at for at, has_id in enumerate(given) if has_id), default=len(given))
    return given.count(False) > 1 and not all(given[:last])


def _count_rows(table: Table, arcs: Sequence[str]) -> bool:
    """Whether the precedence makes sense as numbers of tasks, from 1 and in the table's order."""
    numbers = TaskLookup(str(at + 1) for at in range(len(table.rows)))
    seen = {name for cell in arcs for name in names_in(cell, numbers)}
    for own, row in enumerate(table.rows, 1):
        for field, sign in (("predecessors", 1), ("successors", -1)):
            for column in table.taken.get(field, ()):
                found = names_in(row.cells.get(column, ""), numbers)
                if any(
                    name not in numbers.known or sign * (own - int(name)) <= 0 for name in found
                ):
                    return False
                seen.update([*found, str(own)] if found else [])
    return "1" in seen and seen <= numbers.known


def _label(table: Table) -> str:
    return table.label(table.taken["id"][0])
