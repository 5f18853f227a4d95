"""Names that come again in runs: the styles of one table, or the cycles of a stopwatch log."""

from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import groupby

from taktline.formats.files.findings import refusal
from taktline.formats.tables.cells.sheet import Row, letter, shown
from taktline.formats.tables.columns.contents import COLUMNS_COMPARED
from taktline.formats.tables.columns.time_names import header_kind
from taktline.formats.tables.layout.table import Table, answer

FEWEST_ROWS = 6
"""Without a column that names the runs, fewer rows may repeat by chance."""
MOST_OFFERED = 3


def keep_only(table: Table) -> None:
    """Leaves the rows of the one style that `--column only=` names."""
    for choice in table.hints.headers("only") or ():
        header, _, value = choice.partition(":")
        column = table.requested_columns("only", header)[0]
        runs = _filled_down(table.rows, column)
        if value not in runs:
            raise refusal(f"no row has {shown(value)} in {table.label(column)}.", table.place)
        others = [row.number for row, run in zip(table.rows, runs, strict=True) if run != value]
        table.skipped |= dict.fromkeys(others, f"not of {shown(value)}")
        table.rows = [row for row in table.rows if row.number not in table.skipped]
        table.ignore([column])
        table.note(f"took only the rows with {shown(value)} in {table.label(column)}.")


def settle_repeats(table: Table, is_linked: bool) -> None:
    """Asks about names that repeat in runs, or does as the user has said of them."""
    choice = table.hints.headers("repeats")
    fields = ["id"] if is_linked else ["description", "id"]
    names = [table.taken[field][0] for field in fields if table.has(field)]
    if choice == ["mean"] and names:
        readings: dict[Hashable, list[Row]] = {}
        for key, row in zip(_keys(table, names[0]), table.rows, strict=True):
            readings.setdefault(key, []).append(row)
        table.readings |= {rows[0].number: rows for rows in readings.values()}
        table.rows = [rows[0] for rows in readings.values()]
        table.note(f"each task has the mean time of the rows with its {table.label(names[0])}.")
    elif not choice:
        any(_ask(table, column, is_linked) for column in names)


def _ask(table: Table, names: int, is_linked: bool) -> bool:
    """Asks what the runs are if the table has some, and returns whether it has."""
    keys = _keys(table, names)
    repeated = {key: count for key, count in Counter(keys).items() if count > 1 and key[0]}
    repeat = len(repeated) > 1 and 3 * sum(repeated.values()) >= len(keys)
    all_repeat = repeat and sum(repeated.values()) == len(keys)
    answers = [answer("for the mean of each name's times", repeats="mean")] * all_repeat
    answers += [answer("if each row is a task", repeats="tasks")] * (not is_linked)
    for column in sorted({*table.free()[:COLUMNS_COMPARED], *table.taken.get("id", ())} - {names}):
        is_style = header_kind(table, column) == "style" and not is_linked
        runs = _filled_down(table.rows, column) if repeat or is_style else []
        values = list(dict.fromkeys(filter(None, runs)))
        if not 1 < len(values) <= len(keys) / 2:
            continue
        tells_apart = len({*zip(runs, keys, strict=True)}) == len(keys)
        if (_are_runs(runs) and (is_style or tells_apart)) or (
            tells_apart and repeat and _are_runs(keys)
        ):
            only = [
                answer(f"for {shown(value)} alone", only=f"{letter(column)}:{value}")
                for value in values[:MOST_OFFERED]
            ]
            is_log = all_repeat and all(map(str.isdecimal, values)) and not is_style
            question = (
                f"the tasks come in a run for each {table.label(column)}, as styles or readings do."
            )
            table.query(question, *(answers + only if is_log else only + answers), rows=())
            return True
    if is_regular := all_repeat and len(keys) >= FEWEST_ROWS:
        if {*keys[: len(repeated)]} == repeated.keys():
            end = table.rows[len(repeated) - 1].number
            answers.append(answer("for the first run alone", last_row=str(end)))
        question = f"the names in {table.label(names)} all come again, as readings do."
        table.query(question, *answers, rows=())
    return is_regular


def _keys(table: Table, names: int) -> list[tuple[str, ...]]:
    """Each row's name and where it is done. A yamazumi has the same names at each station."""
    staffing = [
        at for at in table.free()[:COLUMNS_COMPARED] if header_kind(table, at) == "staffing"
    ]
    places = [_filled_down(table.rows, at) for at in (*staffing, *table.columns("zone", "side"))]
    return list(zip([row.cells.get(names, "") for row in table.rows], *places, strict=True))


def _filled_down(rows: list[Row], column: int) -> list[str]:
    """The column's cells, in which an empty one repeats the one above."""
    cells = [""]
    for row in rows:
        cells.append(row.cells.get(column, cells[-1]))
    return cells[1:]


def _are_runs(values: Sequence[Hashable]) -> bool:
    return len(list(groupby(values))) == len(set(values))
