"""A mixed integer program in whole numbers, as both a solver and a file need it."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

ProgramColumn = int
RowTerms = dict[ProgramColumn, int]
"""A sum, as each column's coefficient."""
Sense = Literal["<=", ">=", "="]


class ProgramRow(NamedTuple):
    """One constraint: a sum, and its limit."""

    terms: RowTerms
    sense: Sense
    limit: int


class Family(NamedTuple):
    """Rows that say the same thing of different blocks, stations or workers."""

    name: str
    meaning: str
    measure: Literal["count", "time", "strain"] = "count"


class LinearProgram:
    """Minimizes the sum of some columns. A column is 0 or 1, or else a time from 0 up."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.times: set[ProgramColumn] = set()
        self.objective: list[ProgramColumn] = []
        self.families: list[tuple[Family, range]] = []
        # Millions of rows as objects would take several times the memory.
        self.senses: list[Sense] = []
        self.limits: list[int] = []
        self.row_starts = [0]
        self.columns: list[ProgramColumn] = []
        self.coefficients: list[int] = []

    def flag(self, name: str) -> ProgramColumn:
        """Adds a column of 0 or 1."""
        self.names.append(name)
        return len(self.names) - 1

    def time(self, name: str) -> ProgramColumn:
        """Adds a column of any value from 0 up."""
        self.times.add(column := self.flag(name))
        return column

    def add(self, family: Family, rows: Iterator[ProgramRow]) -> None:
        """Adds the rows of a family."""
        begin = len(self.limits)
        for terms, sense, limit in rows:
            if 0 in terms.values():
                terms = {column: factor for column, factor in terms.items() if factor}
            self.columns += terms
            self.coefficients += terms.values()
            self.row_starts.append(len(self.columns))
            self.senses.append(sense)
            self.limits.append(limit)
        if numbers := range(begin, len(self.limits)):
            self.families.append((family, numbers))

    def terms(self, row: int) -> Iterator[tuple[ProgramColumn, int]]:
        """The columns of a row, each with its coefficient."""
        part = slice(self.row_starts[row], self.row_starts[row + 1])
        return zip(self.columns[part], self.coefficients[part], strict=True)
