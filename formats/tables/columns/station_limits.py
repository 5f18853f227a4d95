"""The columns and settings of station limits, of which there is one for each name, such as rack.

The tasks have `uses: rack`. The stations and the settings have `limit: rack`.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from taktline.formats.files.findings import refusal
from taktline.formats.reading.hints import USES_PREFIX
from taktline.formats.tables.cells.quoting import quoted, text_cell, unquoted
from taktline.formats.tables.cells.sheet import Row
from taktline.formats.tables.cells.vocabulary import bare, folded
from taktline.formats.tables.layout.table import Table

LIMIT_PREFIX = "limit:"


def header_of(prefix: str, name: str) -> str:
    """The header of the name's column, or the first cell of its setting."""
    return f"{prefix} {text_cell(name) or quoted('')}"


def name_in(header: str, prefix: str) -> str | None:
    """The name that follows the prefix in the header, or None if the header lacks the prefix."""
    has_prefix = header[: len(prefix)].lower() == prefix and len(header) > len(prefix)
    return unquoted(header[len(prefix) :].strip()) if has_prefix else None


class AmountColumns(NamedTuple):
    """The columns of a table that hold a number by name. Each is the field `prefix + name`."""

    table: Table
    prefix: str

    def take(self, limited: Sequence[str] = ()) -> None:
        """Takes the columns with the prefix. A `limited` name, or its plural, is a header too."""
        table = self.table
        prefixed = {at: name_in(header, self.prefix) for at, header in table.header.items()}
        for name in dict.fromkeys(each for each in prefixed.values() if each is not None):
            self._take(name, [at for at, each in prefixed.items() if each == name])
        plain = {at: bare(header) for at, header in table.header.items()}
        for name in filter(folded, limited):
            spellings = (folded(name), f"{folded(name)}s")
            self._take(name, [at for at, each in plain.items() if each in spellings])

    def _take(self, name: str, columns: list[int]) -> None:
        free = self.table.free()
        self.table.take(self.prefix + name, {at: 0 for at in columns if at in free})

    def require(self, names: Iterable[str]) -> None:
        """Refuses a limit for which there is no column, since it would limit nothing."""
        for name in names:
            if self.prefix + name not in self.table.taken:
                raise refusal(
                    f'"{name}" has a limit, but no column says how much of it each task uses. '
                    f"{self.table.headers()} Name it with --column {USES_PREFIX}{name}=HEADER.",
                    self.table.place,
                )

    def reader(self) -> Callable[[Row], dict[str, float]]:
        """A function that gives a row's numbers by name."""
        table = self.table
        fields = [field for field in table.taken if field.startswith(self.prefix)]
        number = table.numbers(*fields).optional

        def read(row: Row) -> dict[str, float]:
            found = ((field, table.read(row, field, number)) for field in fields)
            return {key.removeprefix(self.prefix): each for key, each in found if each is not None}

        return read
