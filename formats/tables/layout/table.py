"""A sheet as a header and rows, with the columns that have been taken for each field."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.reading.doubts import Answer, Doubt, asking
from taktline.formats.reading.hints import IGNORE, ORDER_LISTS, Hints
from taktline.formats.tables.cells.numbers import NumberReader, TimeReader, is_numeric
from taktline.formats.tables.cells.rule_fields import LIST_FIELDS
from taktline.formats.tables.cells.sheet import CellError, Row, Sheet, cleaned, letter, shown
from taktline.formats.tables.cells.vocabulary import Vocabulary, bare, folded
from taktline.formats.tables.layout.header import find_header
from taktline.model.spelling import Speller

T = TypeVar("T")

MOST_HEADERS_SHOWN = 20


def answer(meaning: str = "", /, **choices: Iterable[int] | str) -> Answer:
    """The answer that gives each of these fields its columns, or a word, with `--column`."""
    columns = {
        field: [choice] if isinstance(choice, str) else list(map(letter, choice))
        for field, choice in choices.items()
    }
    return Answer(meaning, {"columns": columns})


def numbers_of(rows: Iterable[Row]) -> str:
    """The rows as `--column skip_rows=` and its like name them."""
    return ",".join(str(row.number) for row in rows)


class Table:
    """A sheet split into titles, a header and rows. `taken` has the columns of each field."""

    def __init__(
        self,
        sheet: Sheet,
        vocabulary: Vocabulary,
        hints: Hints,
        findings: Findings,
        *,
        nameable: Sequence[str] = (),
        expected: Iterable[str] = (),
        located: tuple[int, bool] | None = None,
    ) -> None:
        """`--column` applies to the `nameable` fields. `expected` are more headers.

        `located` stands in for what `find_header` would say.
        """
        self.sheet, self.vocabulary, self.hints, self.findings = sheet, vocabulary, hints, findings
        requested = {
            field: names for field in nameable if (names := hints.headers(field)) is not None
        }
        named = [*expected, *(name for names in requested.values() for name in names)]
        start, headed = located or find_header(sheet, vocabulary, named)
        self.titles = sheet.rows[:start]
        self.heading = sheet.rows[start] if headed else None
        self.header = self.heading.cells if self.heading else {}
        self.rows = sheet.rows[start + headed :]
        below = self.rows[0].cells if headed and len(self.rows) > 1 else {}
        self.subheader = {} if any(map(is_numeric, below.values())) else below
        """A second row of the header, such as one of units. It is among the rows too."""
        self.filled = {column for row in self.rows for column in row.cells}
        self.taken: dict[str, list[int]] = {}
        self.skipped: dict[int, str] = {}
        """What each row that was passed over is, by its number."""
        self.readings: dict[int, list[Row]] = {}
        """The rows whose mean time is that of a task, by the number of the task's row."""
        self.doubts: list[Doubt] = []
        """The questions that `settle` is going to ask."""
        self._nameable = nameable
        self._ignored = {
            at for name in hints.headers(IGNORE) or () for at in self.columns_named(name)
        }
        for field, names in requested.items():
            found = (at for name in names for at in self.requested_columns(field, name))
            self.taken[field] = list(dict.fromkeys(found))
            if len(self.taken[field]) > 1 and not _may_be_several(field):
                raise refusal(f"--column names {len(names)} columns for the {field}. Name one.")
        for row in self.titles:
            self.skip(row, "above the table")

    @property
    def place(self) -> str:
        """How a message names the header."""
        return self.sheet.place(self.heading)

    @property
    def is_own(self) -> bool:
        """Whether Taktline may have written the task table, since its headers are the fields."""
        headers = list(self.header.values())
        return headers[:1] == ["id"] and any(each.split(":")[0] == "duration" for each in headers)

    def free(self) -> list[int]:
        """The columns that nothing has been said of yet."""
        used = self._ignored.union(*self.taken.values())
        return sorted((self.filled | self.header.keys()) - used)

    def ignore(self, columns: Iterable[int]) -> None:
        """Leaves the columns out, as `--column ignore=` does."""
        self._ignored.update(columns)

    def ranks(self, field: str) -> dict[int, int]:
        """The free columns that have one of the field's names, and how sure that name is."""
        ranks = {at: self.vocabulary.rank(field, self.header.get(at, "")) for at in self.free()}
        return {column: rank for column, rank in ranks.items() if rank is not None}

    def take(self, field: str, ranks: dict[int, int] | None = None) -> None:
        """Takes the one column with the surest name, if there is any."""
        if field not in self.taken and (best := self.surest(field, ranks)):
            if len(best) > 1:
                self.ask_which(field, best[:MOST_HEADERS_SHOWN])
                self.settle()
            self.taken[field] = best

    def ask_which(self, field: str, columns: list[int]) -> None:
        """Asks which of the columns holds the field."""
        question = f"{self.labels(columns)} may each be the {field}."
        if field in self._nameable:
            answers = (answer(f"for {self.label(at)}", **{field: [at]}) for at in columns)
            self.ask(question, *answers, columns=columns)
        else:
            self.ask(f"{question} {self._advice(field)}", columns=columns)

    def ask(
        self, question: str, *answers: Answer, columns: Sequence[int] = (), rows: Sequence[Row] = ()
    ) -> None:
        """Keeps a question for `settle`, so that one message can ask for everything."""
        self.doubts.append(Doubt(question, answers, columns, [row.number for row in rows]))

    def settle(self) -> None:
        """Raises an `InputError` that asks all open questions, if there are any."""
        if self.doubts:
            numbers = self.doubts[0].rows[:1]
            row = next((row for row in self.sheet.rows if row.number in numbers), self.heading)
            raise refusal(asking(self.doubts), self.sheet.place(row))

    def assume(
        self, decision: str, *others: Answer, columns: Sequence[int] = (), rows: Sequence[Row] = ()
    ) -> None:
        """Notes what has been decided, with the answers that overrule it."""
        doubt = Doubt(decision, others, columns, [row.number for row in rows])
        self.note(asking([doubt]), *rows[:1])

    def query(self, question: str, *answers: Answer, rows: Sequence[Row]) -> None:
        """Asks about odd rows. In a table with Taktline's own headers, they only get a note."""
        (self.assume if self.is_own else self.ask)(question, *answers, rows=rows)

    def note(self, message: str, row: Row | None = None) -> None:
        """Records a note on the sheet, or on one of its rows."""
        self.findings.note(self.sheet.place(row), message)

    def take_list(self, field: str) -> None:
        """A list may go on in further columns, under the same name or under none."""
        if field in self.taken or not (columns := self.surest(field)):
            return
        unnamed = {at for at in self.free() if at not in self.header and not self._is_surplus(at)}
        for column in columns:
            if column + 1 in unnamed:
                columns.append(column + 1)
        self.taken[field] = sorted(columns)

    def require(self, *fields: str) -> None:
        """Takes a column for each field, or raises an `InputError` that asks for it."""
        for field in fields:
            self.take(field)
            if not self.has(field):
                message = f"no column is known for the {field}. {self.headers()}"
                raise refusal(f"{message} {self._advice(field)}", self.place)

    def columns(self, *fields: str) -> list[int]:
        """The columns that have been taken for these fields."""
        return [column for field in fields for column in self.taken.get(field, ())]

    def has(self, field: str) -> bool:
        """Whether a column has been taken for the field."""
        return bool(self.taken.get(field))

    def report_columns(self) -> None:
        """Says what became of each column. Refuses rows that have outgrown the header."""
        taken = [
            self._source(field)
            for field in sorted(filter(self.has, self.taken), key=self.taken.__getitem__)
        ]
        ignored = sorted({*self.free(), *self._ignored})
        rest = f"; ignored {', '.join(map(self.label, ignored))}" if ignored else ""
        self.note(f"took {', '.join(taken)}{rest}.")
        if surplus := set(filter(self._is_surplus, self.free())):
            for row in self.rows:
                if beyond := surplus.intersection(row.cells):
                    self._too_long(row, min(beyond))

    def label(self, column: int) -> str:
        """How a message names the column: by its header if that is unique, or by its letter."""
        header = self.header.get(column)
        if header is None or list(self.header.values()).count(header) > 1:
            return f"column {letter(column)}"
        return shown(header)

    def labels(self, columns: Iterable[int], joint: str = " and ") -> str:
        """How a message names the columns."""
        labels = list(map(self.label, columns))
        if len(labels) > MOST_HEADERS_SHOWN:
            labels[MOST_HEADERS_SHOWN:] = [f"{len(labels) - MOST_HEADERS_SHOWN} more"]
        first = (joint if joint == " + " else ", ").join(labels[:-1])
        return joint.join(filter(None, [first, *labels[-1:]]))

    def title(self, column: int) -> str:
        """The column's header, with what the header's second row adds."""
        parts = (self.header.get(column), self.subheader.get(column))
        return " ".join(dict.fromkeys(filter(None, parts)))

    def cell(self, row: Row, field: str) -> str:
        """The row's cell in the field's first column, or ""."""
        columns = self.taken.get(field)
        return row.cells.get(columns[0], "") if columns else ""

    def cells(self, *fields: str) -> Iterator[str]:
        """Every filled cell of these fields, row by row."""
        if columns := set(self.columns(*fields)):
            for row in self.rows:
                yield from (cell for at, cell in row.cells.items() if at in columns)

    def by_column(self, columns: Iterable[int]) -> dict[int, list[str]]:
        """The filled cells of each of these columns."""
        wanted, cells = set(columns), defaultdict(list)
        for row in self.rows:
            for column in wanted.intersection(row.cells):
                cells[column].append(row.cells[column])
        return cells

    def read(self, row: Row, field: str, reader: Callable[[str], T]) -> T | None:
        """Reads the row's cell of the field. An empty cell gives None, and so does a fault."""
        columns = self.taken.get(field)
        return self.read_at(row, columns[0], reader) if columns else None

    def read_at(self, row: Row, column: int, reader: Callable[[str], T]) -> T | None:
        """Reads the row's cell in the column, and records its fault if it has one."""
        if (cell := row.cells.get(column)) is None:
            return None
        try:
            return reader(cell)
        except CellError as error:
            label = self.label(column).removeprefix("column ")
            self.fault(row, f"column {label} {error}")
            return None

    def surest(self, field: str, ranks: dict[int, int] | None = None) -> list[int]:
        """The free columns that share the surest of the field's names."""
        ranks = self.ranks(field) if ranks is None else ranks
        order = {at: (at not in self.filled, rank) for at, rank in ranks.items()}
        best = min(order.values(), default=None)
        columns = [column for column in order if order[column] == best]
        return columns if self.filled.issuperset(columns) else columns[:1]

    def read_list(self, row: Row, field: str, reader: Callable[[str], list[T]]) -> list[T]:
        """The items of all of the field's columns in this row. A faulty cell gives none."""
        columns = self.taken.get(field, ())
        return [item for column in columns for item in self.read_at(row, column, reader) or ()]

    def numbers(self, *fields: str) -> NumberReader:
        """A reader that takes its decimal mark from the cells of these fields."""
        return NumberReader(self.cells(*fields), self.sheet.separator, self.hints)

    def times(self, numbers: NumberReader, *fields: str) -> TimeReader:
        """A reader for the times of these fields, which share a unit."""
        headers = [self.header.get(at, "") for at in self.columns(*fields)]
        times = TimeReader(self.cells(*fields), headers, numbers, self.hints)
        if times.has_clocks:
            self.note("times such as 1:30 are read as seconds.")
        return times

    def fault(self, row: Row, message: str) -> None:
        """Records a fault at the row."""
        self.findings.fault(self.sheet.place(row), message)

    def skip(self, row: Row, why: str) -> None:
        """Notes that the row is passed over, and why."""
        self.skipped[row.number] = why
        self.note(f"skipped {shown(' '.join(row.cells.values()))}, {why}.", row)

    def _source(self, field: str) -> str:
        is_sum = field.startswith("duration") and not self.hints.headers("readings")
        labels = self.labels(self.taken[field], " + " if is_sum else " and ")
        if field.endswith("matrix") and len(self.taken[field]) > 1:
            first, *_, last = map(letter, self.taken[field])
            labels = f"columns {first} to {last}"
        return labels if folded(labels) == folded(field) else f"{labels} as {field}"

    def _is_surplus(self, column: int) -> bool:
        """Beside a workbook's table there may be remarks. In CSV, it is a stray separator."""
        return self.heading is not None and 0 < self.heading.width <= column

    def _too_long(self, row: Row, column: int) -> None:
        self.fault(
            row,
            f"the row is longer than the header: {shown(row.cells[column])} is left over. Put "
            f'quotes around a cell that holds a "{self.sheet.separator}", or name column '
            f"{letter(column)} with --column FIELD={letter(column)}.",
        )

    def columns_named(self, name: str) -> list[int]:
        """The columns with that header, letter or number."""
        for spelling in (cleaned, folded, bare):
            wanted = spelling(name)
            if wanted and (
                found := [at for at, each in self.header.items() if spelling(each) == wanted]
            ):
                return found
        present = range(max(self.filled | self.header.keys(), default=-1) + 1)
        return [at for at in present if name in (letter(at), str(at + 1))]

    def requested_columns(self, field: str, name: str) -> list[int]:
        """The column that `--column` names, or those of a span such as C:F. Refuses any other."""
        columns = self.columns_named(name)
        ends = [at for end in name.split(":") for at in self.columns_named(end)]
        if len(columns) == 1 or (not columns and len(ends) == 2 and ends[0] < ends[1]):
            return columns or list(range(ends[0], ends[1] + 1))
        if columns:
            letters = " and ".join(map(letter, columns))
            cause = f"columns {letters} have that header. Give the letter of one."
        else:
            guess = Speller(list(self.header.values())).suggestion(name)
            cause = f"there is no such column.{guess or ' ' + self.headers()}"
        raise refusal(f'--column gives "{name}" for the {field}, but {cause}', self.place)

    def headers(self) -> str:
        """A sentence that lists the headers."""
        headers = list(map(shown, self.header.values()))[:MOST_HEADERS_SHOWN]
        return f"The headers are {', '.join(headers)}." if headers else "The table has no header."

    def _advice(self, field: str) -> str:
        if field not in self._nameable:
            return f'Give one column the header "{field}", or use --sheet ignore={self.sheet.name}.'
        return f"Name it with --column {field}=HEADER, or with its letter as the HEADER."


def _may_be_several(field: str) -> bool:
    """Times are added, descriptions are joined, and lists go on."""
    lists = ("predecessors", "successors", *LIST_FIELDS, "from", "to", *ORDER_LISTS)
    return field.startswith("duration") or field in ("description", "readings", *lists)
