"""Tells the tasks of a table from its sums, headings and remarks."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from taktline.formats.tables.cells.arithmetic import sum_rows
from taktline.formats.tables.cells.links import TaskLookup
from taktline.formats.tables.cells.names import is_blank, names_in
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.quoting import is_quoted
from taktline.formats.tables.cells.rule_fields import LIMITS_ON_NAMES
from taktline.formats.tables.cells.sheet import ErrorValue, Row, UnsavedFormula, shown
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.columns.durations import DurationReader
from taktline.formats.tables.layout.table import Table, answer, numbers_of
from taktline.formats.tables.rows.footer import is_footer_label, is_sign_off
from taktline.formats.tables.text.drawn import BAR
from taktline.model.time_units import UNIT_OF

FOOTER_ROWS = 5
"""A figure of the line, or a sum without a label, is looked for among so many last rows."""
TOTAL, UNUSED = "a total", "an unused row"

_UNIT_WORDS = {"pct", "no", "in", "en", "mm", "m", "ss", "text", "unit", "units", *UNIT_OF}
_ZERO = re.compile(r"0[0.,:]* ?(s|sec|min)?")
_SUBTOTAL = re.compile(r"sub|sous|zwischen", re.IGNORECASE)


class TaskRows:
    """Sorts out the rows that are no tasks. A row with a place in the precedence is always one."""

    def __init__(self, table: Table, time_fields: Sequence[str], arcs: Collection[str]) -> None:
        """`arcs` are the cells of a precedence sheet."""
        self._table = table
        self._times = DurationReader(table, time_fields, table.numbers(*time_fields))
        self._field, self._time_columns = time_fields[0], table.columns(*time_fields)
        self._names = {row.number: table.cell(row, "id") for row in table.rows}
        self._links = TaskLookup(filter(None, self._names.values()))
        self._link_columns = table.columns("predecessors", "successors")
        cells = {cell for row in table.rows if self._name(row) for cell in self._link_cells(row)}
        self._referenced = {n for cell in cells.union(arcs) for n in names_in(cell, self._links)}
        self._timed_ids = Counter(filter(None, map(self._name, filter(self._is_timed, table.rows))))
        self._summaries = set(filter(SUMMARY_ROWS.fields, self._timed_ids))
        usual = self._timed_ids.keys() - self._summaries
        self._are_codes = 2 * sum(map(_is_code, usual)) > len(usual)
        self._spaced = {name for name in usual if " " in name}
        self._insisted = table.hints.rows("task_rows") | table.hints.rows("group_rows")
        self._others: dict[int, str] = {}

    def others(self) -> dict[int, str]:
        """What each row is that is no task, by its number. The table keeps what is in doubt."""
        for position, row in enumerate(self._table.rows):
            if not self._is_insisted(row) and (why := self._by_itself(row, position)):
                self._others[row.number] = why
        self._find_sums()
        self._find_footer()
        for row in filter(self._is_remark, self._left()):
            self._others[row.number] = "a heading or a remark"
        return self._others

    def _left(self) -> list[Row]:
        return [row for row in self._table.rows if row.number not in self._others]

    def _by_itself(self, row: Row, position: int) -> str | None:
        """What the row is, if its own cells show that it is no task."""
        table, name = self._table, self._name(row)
        times = [row.cells[at] for at in self._time_columns if at in row.cells]
        is_first = position == len(self._others)
        if row.cells == table.header:
            return "the header again"
        if is_first and times and not any(map(is_numeric, row.cells.values())):
            words = {word for time in times for word in folded(time).split()}
            if not name or (words and words <= _UNIT_WORDS):
                return "a row of units"
        if self._is_unused(row):
            return UNUSED
        is_at_edge = position >= len(table.rows) - FOOTER_ROWS or (is_first and not table.heading)
        if is_at_edge and SUMMARY_ROWS.rank("figure", name) == 0 and not self._is_task(row):
            return "a figure of the line"
        is_blind = not (name and self._is_timed(row))
        return TOTAL if is_blind and self._says_total(row) and not self._is_task(row) else None

    def _is_unused(self, row: Row) -> bool:
        """A template's formulas give 0, or an error, in the rows that nobody has filled in."""
        name = self._name(row)
        unnamed = self._timed_ids["0"] > 1 if name == "0" else is_blank(name)
        if not unnamed or (name not in ("", "0") and name in self._referenced):
            return False
        columns = [*self._time_columns, *self._table.columns("description")]
        cells = [*(row.cells[at] for at in columns if at in row.cells), *self._link_cells(row)]
        return bool(cells) and all(map(_is_nothing, cells)) and self._table.has("id")

    def _find_sums(self) -> None:
        """A row that adds up its neighbours is a total if more is odd about it, or a doubt."""
        table = self._table
        # A total that is known by now still ends its section.
        rows = [row for row in table.rows if self._others.get(row.number, TOTAL) == TOTAL]
        figures = [self._times.peek(row, self._field) or 0 for row in rows]
        free = {at for at, row in enumerate(rows) if figures[at] and not self._is_task(row)}
        labelled = {at for at in free if self._is_labelled(rows[at])}
        totals = {at for at in labelled if self._says_total(rows[at])}
        odd = labelled | {at for at in free if self._is_odd(rows[at])}
        doubtful = []
        # A table may have a sum above its tasks as well as sums below them.
        for hidden in (set(), odd - {min(odd, default=0)}, set()):
            visible = [0 if at in hidden else figure for at, figure in enumerate(figures)]
            sums = sum_rows(visible, odd.__contains__, totals)
            for at, span in sums.items():
                is_sure = (_terms(figures, span) > 2 or len(sums) > 1) and (
                    not table.is_own or at == max(free)
                )
                if at in labelled or is_sure:
                    self._others[rows[at].number] = TOTAL
                else:
                    doubtful.append(at)
                figures[at] = 0
        for at in sorted(totals):
            if rows[at].number not in self._others:
                self._doubt_total(rows[at], figures[at], figures[:at])
        words = {at for at in free if not _is_code(self._name(rows[at]) or "0")}
        found = sorted({*doubtful}) or _plain_sums(figures, free - odd, words)
        if asked := [rows[at] for at in found]:
            is_footer = 0 < found[0] == found[-1] < len(rows) - 1 < found[0] + FOOTER_ROWS
            end = answer("if the table ends above it", last_row=str(rows[found[0] - 1].number))
            table.query(
                f"{shown(' '.join(asked[0].cells.values()))} is the sum of the rows beside it"
                + f", and so are {len(asked) - 1} more" * (len(asked) > 1)
                + ".",
                answer("for a total", skip_rows=numbers_of(asked)),
                *[end] * is_footer,
                answer("for a task", task_rows=numbers_of(asked)),
                rows=asked,
            )

    def _doubt_total(self, row: Row, time: float, above: list[float]) -> None:
        """Deals with a row that calls itself the total, but is no sum."""
        name, skipped = shown(self._name(row)), answer("for a total", skip_rows=str(row.number))
        if above and time > max(above):
            question = f"{name} may be a total or a task: those above add up to {sum(above):g}."
            kept = answer("for a task", task_rows=str(row.number))
            self._table.ask(question, skipped, kept, rows=[row])
        else:
            decision = f"took {name} for a task, as its time is not that of a total."
            self._table.assume(decision, skipped, rows=[row])

    def _find_footer(self) -> None:
        """Below the last task, a total or a place to sign ends the table."""
        table, left = self._table, self._left()
        totals = [row for row in table.rows if self._others.get(row.number) == TOTAL]
        totals = [row for row in totals if not any(map(_SUBTOTAL.match, row.cells.values()))]
        end = totals[0].number if len(totals) == 1 and left and totals[0] > left[0] else 0
        tasks = (row for row in left[::-1] if self._is_solid(row, below=0 < end < row.number))
        if not (last := next(tasks, None)):
            return
        total = min((row.number for row in totals if row.number > last.number), default=0)
        is_signed = False
        for row in (row for row in left if row.number > last.number):
            name, is_timed = self._name(row), self._is_timed(row)
            labels = (row.cells[min(row.cells)], name)
            is_signed |= is_sign_off(labels[0])
            is_text = table.sheet.separator == BAR and row.width == 1 and " " in name
            is_below = 0 < total < row.number
            is_forgotten = _is_code(name) and not self._is_unlike(name) and not is_timed
            if is_below and is_timed and not (is_signed or any(map(is_footer_label, labels))):
                is_apart = row.number > total + 1 and row.number - 1 not in self._names
                if name and not is_apart and name not in self._summaries:
                    table.ask(
                        f"{shown(name)} may be a figure below the total, or a task.",
                        answer("if the table ends above it", last_row=str(total)),
                        answer("for a task", task_rows=str(row.number)),
                        rows=[row],
                    )
                    return
                is_below = bool(name) or is_apart or not table.cell(row, "description")
            if is_signed or is_text or (is_below and (name in self._timed_ids or not is_forgotten)):
                self._others[row.number] = "below the table"

    def _is_solid(self, row: Row, below: bool) -> bool:
        """Whether the row is a task beyond doubt. `below` says that it follows the only total."""
        name = self._name(row)
        if not self._is_timed(row):
            return self._is_task(row) and name not in self._timed_ids
        is_usual = bool(name or not self._table.has("id")) and not self._is_unlike(name)
        is_labelled = is_footer_label(row.cells[min(row.cells)]) or is_footer_label(name)
        is_thin = below and not _is_code(name) and len(row.cells) < 3
        return self._is_task(row) or (
            is_usual and not is_thin and (_is_code(name) or not is_labelled)
        )

    def _is_remark(self, row: Row) -> bool:
        """Whether the row is a heading or a remark, and no task whose time was forgotten."""
        name = self._name(row)
        if any(at in row.cells for at in self._time_columns) or self._is_task(row):
            return False
        if not name:
            fields = self._table.taken.keys() - {"description", *LIMITS_ON_NAMES}
            return all(is_blank(self._table.cell(row, field)) for field in fields)
        return len(row.cells) == 1 and (name.startswith("#") or self._is_unlike(name))

    def _name(self, row: Row) -> str:
        return self._names[row.number]

    def _link_cells(self, row: Row) -> list[str]:
        return [row.cells[at] for at in self._link_columns if at in row.cells]

    def _is_timed(self, row: Row) -> bool:
        return any(is_numeric(row.cells.get(at, "")) for at in self._time_columns)

    def _is_insisted(self, row: Row) -> bool:
        return row.number in self._insisted or is_quoted(self._name(row))

    def _is_task(self, row: Row) -> bool:
        """Whether the user says that the row is a task, or it has a place in the precedence."""
        links = (name for cell in self._link_cells(row) for name in names_in(cell, self._links))
        is_referenced = self._name(row) in self._referenced
        return is_referenced or self._is_insisted(row) or not self._links.known.isdisjoint(links)

    def _says_total(self, row: Row) -> bool:
        cells = [name] if (name := self._name(row)) else row.cells.values()
        return any(SUMMARY_ROWS.rank("total", cell) == 0 for cell in cells)

    def _is_labelled(self, row: Row) -> bool:
        """Whether the row lacks an id, or has a label that a total may have."""
        name = self._name(row)
        is_unnamed = not name and self._table.has("id")
        return is_unnamed or (name in self._summaries and not _is_code(name))

    def _is_odd(self, row: Row) -> bool:
        """Whether the row's id is unlike the others, or its description is a total's or missing."""
        table = self._table
        description = table.cell(row, "description")
        is_missing = table.has("description") and not description and not _is_code(self._name(row))
        is_total = description and SUMMARY_ROWS.rank("total", description) == 0
        return bool(is_missing or is_total) or self._is_unlike(self._name(row))

    def _is_unlike(self, name: str) -> bool:
        """Whether the id has a space where no other has, or is a word among codes."""
        is_only_spaced = " " in name and self._spaced <= {name}
        return is_only_spaced or (bool(name) and self._are_codes and not _is_code(name))


def _plain_sums(figures: list[float], plain: set[int], words: set[int]) -> list[int]:
    """The rows that look like tasks, but add up the whole table or each section of it.

    A sum of just two tasks is too often chance, unless it is among the rows named by `words`.
    """
    timed = sum(map(bool, figures))
    for at in plain.intersection([*range(len(figures))[-FOOTER_ROWS:], min(plain, default=0)]):
        span = sum_rows(figures, at.__eq__).get(at, ())
        terms = _terms(figures, span)
        if (terms > 2 and 2 * terms >= timed) or (terms == timed - 1 == at == 2 and at in words):
            return [at]
    sums = sum_rows(figures, plain.__contains__)
    sections = [span for span in sums.values() if sums.keys().isdisjoint(span)]
    is_tiled = len(sums) + sum(_terms(figures, span) for span in sections) == timed
    return sorted(sums) if len(sums) > 1 and is_tiled else []


def _terms(figures: list[float], span: Iterable[int]) -> int:
    return sum(bool(figures[at]) for at in span)


def _is_code(name: str) -> bool:
    return len(name) == 1 or any(map(str.isdigit, name))


def _is_nothing(cell: str) -> bool:
    is_failed = isinstance(cell, ErrorValue | UnsavedFormula)
    return is_failed or is_blank(cell) or _ZERO.fullmatch(cell) is not None
