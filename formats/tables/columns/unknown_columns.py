"""Takes the ids and the precedence by their cells, where no header tells."""

from taktline.formats.tables.cells.links import is_about_precedence, is_empty_list
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.sheet import shown
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.time_names import NO_TIMES, header_kind, looks_like_time
from taktline.formats.tables.layout.table import Table, answer

COLUMNS_TRIED = 20


def ask_about_links(table: Table, column: int) -> None:
    """Asks what a column is that holds ids of tasks under an unknown header."""
    table.ask(
        f"no column is known for the predecessors, but {table.label(column)} holds ids of tasks.",
        *(answer(**{field: [column]}) for field in ("predecessors", "successors", "ignore")),
        columns=[column],
    )


def take_by_position(table: Table, contents: ColumnContents) -> None:
    """Takes the columns of a table without a header: id, perhaps a name, time and predecessors."""
    columns = table.free()
    if not columns or table.taken.keys() & {"id", "duration"}:
        return
    second = [row.cells.get(at, "") for row in table.rows[:2] for at in columns[1:2]]
    fields = ["id", *(["description"] * (not any(map(is_numeric, second)))), "duration"]
    if len(columns) == 1:
        fields = ["duration"]
    elif not table.taken.keys() & {"predecessors", "successors"}:
        fields.append("predecessors")
    elif not (table.has("predecessors") or table.has("successors")):
        columns = columns[: len(fields)]
    if len(columns) <= len(fields):
        table.taken |= {field: [column] for field, column in zip(fields, columns, strict=False)}
    if fields[-1] == "predecessors" and len(columns) == len(fields):
        _require_links(table, contents, columns[-1], columns[0])


def _require_links(table: Table, contents: ColumnContents, column: int, ids: int) -> None:
    """A slip or two is left to the rows' own messages. With no first task, it is no precedence."""
    filled = [
        cell for cell in contents.cells(column) if cell.strip("0.,") and not is_empty_list(cell)
    ]
    if filled and not contents.references(column, ids):
        table.ask(
            f"the table has no header, and {table.label(column)} does not hold predecessors: it "
            f"has {shown(filled[0])}.",
            answer("to leave it out", ignore=[column]),
            answer("for zones", zone=[column]),
            answer("for scores", ergonomic_score=[column]),
            columns=[column],
        )
        table.settle()


def take_id_by_cells(table: Table, contents: ColumnContents) -> None:
    """Takes the column that another refers to, or else the first that tells the rows apart."""
    unknown = _unknown(table)
    unique = list(filter(contents.is_unique, unknown))
    referred = {
        at: found.upwards + found.downwards
        for at in unique
        if contents.figures(at) == sorted(contents.figures(at)) or at == min(table.filled)
        for other in unknown
        if other != at and (found := contents.references(other, at)) and found.conclusive
    }
    plain = [at for at in unique if contents.counts_up(at) or not contents.has_figures(at)]
    if not plain and unique[:1] == [min(table.filled, default=0)]:
        # Codes such as 110, 120, 135, if that leaves a column for the times.
        figures, codes = contents.figures(unique[0]), contents.cells(unique[0])
        has_times = sum(map(contents.has_figures, table.filled)) > 1
        are_codes = figures == sorted(figures) and all(map(str.isdecimal, codes))
        plain = unique[:1] if has_times and are_codes else []
    if ids := sorted(referred, key=referred.__getitem__, reverse=True) or plain:
        _take(table, "id", ids[:1])


def take_links_by_cells(table: Table, contents: ColumnContents, is_foreign: bool) -> list[int]:
    """Takes the columns of precedence, or returns those that hold ids but leave a doubt.

    Among known headers, an unknown one may well mean something else, such as "not with". So the
    cells alone decide only if the header `is_foreign`.
    """
    if table.taken.keys() & {"predecessors", "successors"} or not table.has("id"):
        return []
    ids = table.taken["id"][0]
    found = {at: each for at in _unknown(table) if (each := contents.references(at, ids))}
    sure: dict[str, list[int]] = {}
    for at, (upwards, downwards, conclusive) in found.items():
        is_told = is_about_precedence(table.header.get(at, "")) or (is_foreign and conclusive)
        # Planners list their tasks in an order in which they can be done.
        field = "predecessors" if upwards else "successors"
        if not is_told or (upwards and downwards) or (field in sure and table.heading):
            return list(found)
        sure.setdefault(field, []).append(at)
    for field, columns in sure.items():
        _take(table, field, columns)
    return []


def ask_for_positions(table: Table, links: list[int]) -> None:
    """Without a header, and with more columns than usual, the cells only suggest a reading."""
    fields = ("id", "duration", "predecessors", "successors")
    likely = {field: table.taken[field] for field in fields if table.has(field)}
    if links := [at for at in links if at in table.free()]:
        likely["predecessors"] = links
    table.doubts.clear()
    question = "the table has no header, so each column has to be named by its letter."
    table.ask(question, answer("if the cells do not mislead", **likely))
    table.settle()


def _unknown(table: Table) -> list[int]:
    """The free columns whose header says nothing against their holding ids."""
    return [
        at
        for at in table.free()[: 2 * COLUMNS_TRIED]
        if at in table.filled and not TASKS.fields(table.header.get(at, ""))
        if header_kind(table, at) not in NO_TIMES and not looks_like_time(table, at)
    ][:COLUMNS_TRIED]


def _take(table: Table, field: str, columns: list[int]) -> None:
    table.taken[field] = columns
    table.assume(f"by the cells, took {table.labels(columns)} for the {field}.", columns=columns)
