"""Takes columns by their cells where no header tells, or else asks for all of them at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from taktline.formats.files.findings import refusal
from taktline.formats.tables.cells.links import is_about_precedence, says_no_link
from taktline.formats.tables.cells.names import names_in
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.sheet import letter, shown
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.columns.contents import ColumnContents, References
from taktline.formats.tables.columns.durations import column_unit
from taktline.formats.tables.columns.time_names import PARTS, TIMES, looks_like_time, time_kind
from taktline.formats.tables.layout.table import Table
from taktline.model.errors import InputError

COLUMNS_TRIED = 20


def links_question(table: Table, column: int) -> str:
    """What to say of a column that holds ids of tasks under an unknown header."""
    name = letter(column)
    return (
        f"no column is known for the predecessors, but {table.label(column)} holds ids of tasks. "
        f"Give --column predecessors={name}, --column successors={name} or --column ignore={name}."
    )


def take_by_position(table: Table, contents: ColumnContents) -> None:
    """Without a header: id, perhaps a description, duration, and predecessors."""
    columns = table.free()
    if len(columns) < 2 or table.taken.keys() & {"id", "duration"}:
        return
    described = not any(is_numeric(row.cells.get(columns[1], "")) for row in table.rows[:2])
    fields = ["id", *(["description"] if described else []), "duration"]
    if not table.taken.keys() & {"predecessors", "successors"}:
        fields.append("predecessors")
    elif not (table.has("predecessors") or table.has("successors")):
        columns = columns[: len(fields)]
    if len(columns) > len(fields):
        return
    table.taken |= {field: [column] for field, column in zip(fields, columns, strict=False)}
    if fields[-1] == "predecessors" and len(columns) == len(fields):
        _require_links(table, contents, columns[-1], columns[0])


def _require_links(table: Table, contents: ColumnContents, column: int, ids: int) -> None:
    """A slip or two is left to the rows' own messages. With no first task, it is no precedence."""
    links = contents.links(ids)
    cells = [row.cells.get(column, "") for row in contents.rows]
    odd = [
        cell
        for cell, row in zip(cells, contents.rows, strict=True)
        if (
            (found := names_in(cell, links))
            and (not links.known.issuperset(found) or row.cells.get(ids) in found)
        )
        or (not found and is_numeric(cell) and cell.strip("0.,"))
    ]
    filled = [cell for cell in cells if cell.strip("0.,") and not says_no_link(cell)]
    if filled and (2 * len(odd) > len(filled) or (len(filled) == len(cells) and "0" not in cells)):
        name = letter(column)
        raise refusal(
            f"the table has no header, and column {name} does not hold predecessors: it has "
            f"{shown((odd or filled)[0])}. Give --column ignore={name} to leave it out, or say "
            f"what it holds, as in --column zone={name} or --column ergonomic_score={name}.",
            table.sheet.place(),
        )


class UnknownColumns:
    """The id, the duration and the precedence, as far as the headers have left them open."""

    def __init__(
        self, table: Table, contents: ColumnContents, *, timed: bool, linked: bool
    ) -> None:
        """`timed` and `linked` say that the times, or the arcs, are known to be elsewhere."""
        self._table, self._contents, self._timed = table, contents, timed
        self._linked = linked
        self._questions: dict[str, str] = {}
        self._guessed: list[str] = []

    @contextmanager
    def deferring(self, field: str) -> Iterator[None]:
        """Keeps a refusal back, so that one message can ask for everything."""
        try:
            yield
        except InputError as error:
            self._questions[field] = error.faults[0].message

    def take_or_ask(self) -> None:
        """Takes what the cells show, and refuses the table if anything is left to ask."""
        table = self._table
        unknown_language = not (table.has("id") and (self._timed or table.has("duration")))
        unknown_language &= not (self._questions or table.hints.columns)
        if "id" not in table.taken and "id" not in self._questions:
            self._take_id()
        doubtful = self._take_links(unknown_language)
        if not (self._timed or table.has("duration") or "duration" in self._questions):
            self._take_duration([at for at in self._unknown() if at not in doubtful] or doubtful)
        doubtful = [at for at in doubtful if at in table.free()]
        if not table.heading and self._guessed and not table.hints.columns:
            self._ask_for_positions(doubtful)
        if self._questions:
            asked = [*self._questions.values(), *(links_question(table, at) for at in doubtful)]
            first, *rest = asked
            message = " ".join([first, *(each[0].upper() + each[1:] for each in rest)])
            raise refusal(message, table.place)
        if self._guessed:
            guesses = ", ".join(
                f"{table.label(table.taken[field][0])} for the {field}" for field in self._guessed
            )
            message = f"by the cells, took {guesses}. --column FIELD=HEADER overrules that."
            table.findings.note(table.sheet.place(), message)

    def _unknown(self) -> list[int]:
        """The free columns whose header says nothing against their being id, time or links."""
        table = self._table
        headers = {at: table.header.get(at, "") for at in table.free() if at in table.filled}
        return [
            at
            for at, header in headers.items()
            if not TASKS.fields(header)
            and TIMES.fields(header)[-1:] not in (["no_time"], ["rating"])
        ][:COLUMNS_TRIED]

    def _take(self, field: str, columns: list[int]) -> None:
        self._table.taken[field] = columns
        self._guessed.append(field)

    def _take_id(self) -> None:
        """The column that another refers to, or else the first that tells the rows apart."""
        contents, unknown = self._contents, self._unknown()
        unique = [
            at for at in unknown if contents.is_unique(at) and not column_unit(self._table, at)
        ]
        referred = {
            at: sum(found[:2])
            for at in unique
            for other in unknown
            if other != at and (found := contents.references(other, at)) and found.conclusive
        }
        plain = [at for at in unique if contents.counts_up(at) or not contents.has_figures(at)]
        if not plain and unique[:1] == [min(self._table.filled, default=0)]:
            # Codes such as 110, 120, 135, if that leaves a column for the times.
            others = self._table.has("duration") or sum(map(contents.has_figures, unknown)) > 1
            codes = contents.cells(unique[0])
            rising = contents.figures(unique[0]) == sorted(contents.figures(unique[0]))
            plain = unique[:1] if others and rising and all(map(str.isdecimal, codes)) else []
        if found_ids := sorted(referred, key=referred.__getitem__, reverse=True) or plain:
            self._take("id", found_ids[:1])

    def _take_links(self, unknown_language: bool) -> list[int]:
        """Returns the columns that hold ids of tasks, but that it cannot be sure of.

        Among known headers, an unknown one may well mean something else, such as "not with".
        """
        table = self._table
        if (
            self._linked
            or table.taken.keys() & {"predecessors", "successors"}
            or not table.has("id")
        ):
            return []
        ids = table.taken["id"][0]
        found = {at: each for at in self._unknown() if (each := self._contents.references(at, ids))}
        sure: dict[str, list[int]] = {}
        for at, references in found.items():
            told = is_about_precedence(table.header.get(at, "")) or (
                unknown_language and references.conclusive
            )
            if told and (field := _direction(references)):
                sure.setdefault(field, []).append(at)
        if sum(map(len, sure.values())) < len(found) or any(
            len(columns) > 1 and table.heading for columns in sure.values()
        ):
            return list(found)
        for field, columns in sure.items():
            self._take(field, columns)
        return []

    def _take_duration(self, unknown: list[int]) -> None:
        table, contents = self._table, self._contents
        # Machine names a tool, but beside Manual its figures are times.
        parts = [at for at in table.free()[:COLUMNS_TRIED] if time_kind(table, at) in PARTS]
        parts = parts if len(parts) > 1 else [at for at in parts if column_unit(table, at)]
        figures = [at for at in sorted({*unknown, *parts}) if contents.has_figures(at)]
        if any(column_unit(table, at) for at in figures):
            figures = [at for at in figures if looks_like_time(table, at) or at in parts]
        first = table.taken["id"][0] if table.has("id") else 0
        likely = [at for at in figures if at > first or not contents.counts_up(at)] or figures
        if len(likely) == 1 and contents.is_full(likely[0]) and "duration" not in table.taken:
            self._take("duration", likely)
            return
        flags = [f"--column duration={letter(at)}" for at in likely]
        advice = f"Give {' or '.join(flags)} for one, or {' '.join(flags)} to add them."
        if len(flags) < 2:
            advice = f"Name it with {flags[0] if flags else '--column duration=HEADER'}."
        self._questions["duration"] = (
            f"no column is known for the duration. {table.headers()} {advice} "
            "For a time per model, give --mix NAME=DEMAND,..."
        )

    def _ask_for_positions(self, doubtful: list[int]) -> None:
        """Without a header, and with more columns than usual, the cells only suggest."""
        table = self._table
        likely = {field: table.taken[field] for field in self._guessed}
        if "duration" not in likely:
            likely["duration"] = list(filter(self._contents.has_figures, self._unknown()))[:1]
        if doubtful:
            likely["predecessors"] = [at for at in doubtful if at not in likely["duration"]]
        flags = (f"--column {field}={letter(at)}" for field in likely for at in likely[field])
        raise refusal(
            "the table has no header, so name each column by its letter. If the cells do not "
            f"mislead, give {' '.join(flags)}.",
            table.place,
        )


def _direction(references: References) -> str | None:
    """Planners list their tasks in an order in which they can be done."""
    if references.upwards and references.downwards:
        return None
    return "predecessors" if references.upwards else "successors"
