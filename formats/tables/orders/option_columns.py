"""Decides which columns of the orders hold options, and in which way. The rest are labels."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache, partial

from taktline.formats.files.findings import refusal
from taktline.formats.tables.cells.order_words import TICKS, mark
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.cells.sheet import CellError, Row, letter, require_usable, shown
from taktline.formats.tables.layout.table import Table, answer
from taktline.formats.tables.orders.option_lists import WEAK_SEPARATORS, OptionLists
from taktline.formats.tables.orders.order_table import is_own
from taktline.model.wording import quoted

MOST_NOTES = 10

CellReader = Callable[[str], list[str]]


class OptionColumns:
    """A column holds lists of options, marks for one option, or values that conditions name."""

    def __init__(self, table: Table, asked: Collection[str], models: Collection[str]) -> None:
        """`asked` are the names in the line's conditions, and `models` those of the orders."""
        self._table, self._asked = table, asked
        self._readers: dict[int, CellReader] = {}
        self._found: dict[int, set[str]] = {}
        """The options that each column gives."""
        self._cells = defaultdict[int, set[str]](set)
        for column, cells in table.by_column(table.filled).items():
            self._cells[column].update(cells)
        requested = table.taken.pop("options", None)
        self._take_marks(requested or [])
        self._take_lists(requested)
        self._take_values(set(models))
        for message in sorted(set(self._near_misses(models)))[:MOST_NOTES]:
            table.note(message)
        labels = [at for at in table.free() if at in table.header and self._cells[at]]
        table.taken["labels"] = sorted([*table.taken["labels"], *labels])
        table.taken["options"] = sorted(self._readers)

    def read(self, row: Row) -> list[str]:
        """The row's options. A cell with a fault is reported, and gives none."""
        readers, table = self._readers, self._table
        return [
            name
            for at in row.cells
            if at in readers
            for name in table.read_at(row, at, readers[at]) or ()
        ]

    def _add(self, column: int, reader: CellReader) -> None:
        self._readers[column] = lru_cache(None, typed=True)(reader)
        cells, reader = self._cells[column], self._readers[column]
        self._found[column] = {name for cell in cells for name in _tried(reader, cell)}

    def _take_marks(self, requested: list[int]) -> None:
        table = self._table
        spellings = {name.casefold(): name for name in self._asked}
        spellings |= {name.lstrip("0"): name for name in self._asked if name.isdecimal()}
        lists = {at for at in table.ranks("options") if not table.header[at][-1].isdigit()}
        names = {}
        for column in () if is_own(table) and not requested else [*requested, *table.free()]:
            if column not in lists and (header := unquoted(table.header.get(column, ""))):
                is_asked = header in self._asked
                names[column] = header if is_asked else spellings.get(header.casefold(), header)
        sure = [at for at, name in names.items() if name in self._asked and at not in requested]
        words = self._own_words({c for at in sure for c in self._cells[at] if c != names[at]}, sure)
        for column, name in names.items():
            cells = self._cells[column]
            says = partial(_says, name, words)
            if column in sure or None not in map(says, cells):
                self._add(column, partial(_marked, name, says, not TICKS.isdisjoint(cells)))
        table.taken["marks"] = list(self._readers)

    def _own_words(self, cells: set[str], columns: list[int]) -> dict[str, bool]:
        """The export's own words for yes and no, from the cells of the columns of options."""
        table = self._table
        spelt = {cell.casefold(): cell for cell in sorted(cells) if mark(cell) is None}
        meanings = {mark(cell) for cell in cells} - {None}
        if given := table.hints.headers("yes"):
            words = dict.fromkeys(map(str.casefold, given), True)
            # Where an O says yes and no cell is empty, an X says no.
            is_full = all(at in row.cells for row in table.rows for at in columns)
            unlike_no = {cell.casefold() for cell in cells if mark(cell) is not False}
            others = (unlike_no if is_full else set(spelt)) - words.keys()
            has_yes = any(cell.casefold() in words for cell in cells)
            return words | dict.fromkeys(others if has_yes and len(others) == 1 else (), False)
        if spelt and len(spelt) + len(meanings) <= 2 and not re.search("[0-9?]", "".join(spelt)):
            yes = [*sorted(filter(mark, cells))[:1], *spelt.values()]
            yes.sort(key=lambda word: word[0] in "Nn\u041d\u043d")  # Most words for no begin so.
            question = f"which word says that an order has {table.label(columns[0])}?"
            table.ask(question, *(answer(yes=word) for word in yes), columns=columns)
            table.settle()
        return {}

    def _take_lists(self, requested: list[int] | None) -> None:
        table = self._table
        if requested is None:
            table.take_list("options")
        listed = requested or table.taken.get("options", [])
        columns = [at for at in listed if at not in self._readers]
        lists = OptionLists((c for at in columns for c in self._cells[at]), self._asked)
        for column in columns:
            self._add(column, lists.split if is_own(table) else lists.split_with_zeros)
        for name, code in sorted(lists.restored.items())[:MOST_NOTES]:
            table.note(f'took the option {name} for "{code}", without its zeros.')
        if lists.weak_separator:
            table.note(f"options are parted by {WEAK_SEPARATORS[lists.weak_separator]}.")
        table.taken["options"] = list(self._readers)
        del table.taken["marks"]

    def _take_values(self, models: set[str]) -> None:
        """Under Colour, `red` is an option if a condition names `red` or `Colour=red`."""
        table = self._table
        wanted = set(self._asked).difference(models, *self._found.values())
        wanted -= {unquoted(table.header.get(at, "")) for at in self._readers}
        sources: dict[str, list[int]] = defaultdict(list)
        for column in table.free() if wanted else ():
            lists = OptionLists(self._cells[column], wanted)
            reader = partial(_named_values, lists, table.header.get(column, ""), wanted)
            self._add(column, reader)
            for name in self._found[column]:
                sources[name].append(column)
            if not self._found[column]:
                del self._readers[column]
        for name, (first, *others) in sorted(sources.items()):
            if others:
                raise refusal(
                    f'a condition asks for "{name}", which both {table.label(first)} and '
                    f"{table.label(others[0])} hold. Write {table.header.get(first, 'HEADER')}="
                    f"{name} in the condition, or give --column labels={letter(others[0])}.",
                    table.place,
                )
        for column in sorted({at for columns in sources.values() for at in columns}):
            names = quoted(sorted(self._found[column]))
            self._table.note(
                f"in {table.label(column)}, took {names} as options, which conditions name."
            )

    def _near_misses(self, models: Collection[str]) -> Iterator[str]:
        """Names are compared exactly. One that no order has at all gets the line's own note."""
        found = set(models).union(*self._found.values())
        asked = {name.casefold(): name for name in self._asked}
        for name in found.difference(self._asked):
            if (same := asked.get(name.casefold())) in found:
                kind = "models" if name in models else "options"
                yield f'"{name}" and "{same}" count as two {kind}. Are they one?'
            elif not same and name not in models:
                for word in filter(self._asked.__contains__, re.split(r"[ +/&]+", name)):
                    yield (
                        f'{shown(name)} counts as one option, and not as "{word}". '
                        "If it is a list, part it with commas."
                    )


def _says(name: str, words: dict[str, bool], cell: str) -> bool | None:
    """Whether a cell gives the option of that name, and None if it says neither yes nor no."""
    return cell == name or words.get(cell.casefold(), mark(cell))


def _marked(name: str, says: Callable[[str], bool | None], has_ticks: bool, cell: str) -> list[str]:
    require_usable(cell)
    if has_ticks and cell in ("x", "X"):
        raise CellError("holds both ticks and an x, which may mean yes or no. Use one mark.")
    if (is_marked := says(cell)) is None:
        raise CellError(
            f"holds {shown(cell)}, which is neither yes (x, 1, yes) nor no (empty, 0, no)."
        )
    return [name] * is_marked


def _named_values(lists: OptionLists, header: str, wanted: set[str], cell: str) -> list[str]:
    values = _tried(lists.split, cell)
    return [name for value in values for name in (value, f"{header}={value}") if name in wanted]


def _tried(reader: CellReader, cell: str) -> list[str]:
    try:
        return reader(cell)
    except CellError:
        return []
