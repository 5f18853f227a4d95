"""Decides which column holds the ids of the tasks, where several may."""

from collections.abc import Iterable
from itertools import filterfalse, islice

from taktline.formats.tables.cells.links import TaskLookup, says_no_link
from taktline.formats.tables.cells.names import count_resolved
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.layout.table import Table

REFERENCES_TRIED = 200
UNNAMED = 99
"""A column whose header says nothing ranks below any that has a name."""


def take_id(table: Table, field: str, references: Iterable[str]) -> None:
    """Of the columns that may hold ids, takes the one that the references lead to."""
    choose_id(table, field, references)
    table.settle()
    table.require(field)


def choose_id(table: Table, field: str, references: Iterable[str]) -> None:
    """Takes the column that the references lead to, if there is one. A tie is a doubt."""
    if field in table.taken:
        return
    ranks = table.ranks(field)
    sample = list(islice(filterfalse(says_no_link, references), REFERENCES_TRIED))
    unnamed = [at for at in table.free() if not table.vocabulary.fields(table.header.get(at, ""))]
    cells = table.by_column([*ranks, *unnamed])
    ranks |= {at: UNNAMED for at in unnamed if len(set(cells[at])) == len(cells[at])}
    found = {at: count_resolved(sample, TaskLookup(map(unquoted, cells[at]))) for at in ranks}
    score = {
        at: (found[at], -rank)
        for at, rank in ranks.items()
        if rank < UNNAMED or 2 * found[at] > len(sample)
    }
    best = max(score.values(), default=None)
    tied = {tuple(cells[at]): at for at in reversed(score) if score[at] == best}
    if not sample and all(len(set(each)) < len(each) for each in tied):
        tied = dict(list(tied.items())[-1:])  # The rows will be numbered, so any will do.
    elif not sample:
        fittest = max(map(_fitness_as_ids, tied))
        tied = {each: at for each, at in tied.items() if _fitness_as_ids(each) == fittest}
    if len(columns := sorted(tied.values())) > 1 and table.filled.issuperset(columns):
        table.ask_which(field, columns)
    table.take(field, dict.fromkeys(columns[:1], 0))


def _fitness_as_ids(cells: tuple[str, ...]) -> tuple[bool, bool]:
    """Whether the cells differ, and whether most are codes such as 7, B or OP10, and not words."""
    codes = sum(len(cell) == 1 or (cell[-1].isdigit() and " " not in cell) for cell in cells)
    return len(set(cells)) == len(cells) > 0, 2 * codes > len(cells)
