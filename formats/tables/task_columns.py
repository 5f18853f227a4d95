"""Decides which column of the task table holds what."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from taktline.formats.limits import MOST_COLUMNS, require_at_most
from taktline.formats.tables.hints import MODEL_PREFIX
from taktline.formats.tables.names import Names, is_blank
from taktline.formats.tables.numbers import is_numeric
from taktline.formats.tables.quoting import text_cell, unquoted
from taktline.formats.tables.sheet import CellError
from taktline.formats.tables.table import Table
from taktline.formats.tables.vocabulary import TASKS, UNIT_OF, bare, folded

REFERENCES_TRIED = 200
UNNAMED = 9
"""The rank of a column whose header says nothing: below any that has a name."""

_MODEL_WORDS = {"model", "modell", "modele", "modelo", "variant", "variante", "in", "en", *UNIT_OF}


def model_field(model: str) -> str:
    return MODEL_PREFIX + model


def model_header(model: str) -> str:
    """The header that is the model's whatever its id, even `zone`."""
    return f"{MODEL_PREFIX} {text_cell(model)}"


def take_task_columns(table: Table, models: Sequence[str], arcs: Iterable[str]) -> None:
    """`arcs` are the cells of a precedence sheet."""
    if not table.heading and not table.taken:
        _take_by_position(table)
    _take_models(table, models)
    table.take_list("predecessors")
    table.take_list("successors")
    if any(table.has(model_field(model)) for model in models):
        _take_common_duration(table, models)
    else:
        table.take("duration")
    take_id(table, "id", [*table.cells("predecessors", "successors"), *arcs])
    if not any(table.has(model_field(model)) for model in models):
        table.require("duration")
    for field in ("description", "zone", "ergonomic_score", "proportion"):
        _take_optional(table, field)
    if not table.has("proportion"):
        table.take("volume")
    if table.has("volume"):
        table.take("total_volume")
    table.take_list("tools")
    table.take_list("eligible_stations")


def take_id(table: Table, field: str, references: Iterable[str]) -> None:
    """Of the columns that may hold ids, takes the one that the references lead to."""
    if field in table.taken:
        return table.require(field)
    ranks = table.ranks(field)
    sample = list(islice((each for each in references if not is_blank(each)), REFERENCES_TRIED))
    unnamed = [at for at in table.free() if not table.vocabulary.fields(table.header.get(at, ""))]
    cells = table.by_column([*ranks, *unnamed])
    ranks |= {at: UNNAMED for at in unnamed if len(set(cells[at])) == len(cells[at])}
    found = {at: resolved(sample, Names(map(unquoted, cells[at]))) for at in ranks}
    merit = {
        at: (found[at], -rank)
        for at, rank in ranks.items()
        if rank < UNNAMED or 2 * found[at] > len(sample)
    }
    best = max(merit.values(), default=None)
    rivals = {tuple(cells[at]): at for at in reversed(merit) if merit[at] == best}
    table.take(field, dict.fromkeys(sorted(rivals.values()), 0))
    return table.require(field)


def resolved(cells: Iterable[str], names: Names) -> int:
    """How many of the cells name something, and only what is known."""
    return sum(
        bool(found := named(cell, names)) and names.known.issuperset(found) for cell in cells
    )


def named(cell: str, names: Names) -> list[str]:
    try:
        return names.several(cell)
    except CellError:
        return []


def _take_by_position(table: Table) -> None:
    """Without a header: id, perhaps a description, duration, and predecessors."""
    columns = table.free()
    if len(columns) < 2:
        return
    described = not any(is_numeric(row.cells.get(columns[1], "")) for row in table.rows[:2])
    fields = ["id", *(["description"] if described else []), "duration", "predecessors"]
    if len(columns) <= len(fields):
        table.taken |= {field: [column] for field, column in zip(fields, columns, strict=False)}


def _take_optional(table: Table, field: str) -> None:
    ranks = table.ranks(field)
    if field == "description" and ranks:  # It changes no result, so a tie is not worth a refusal.
        ranks = {min(ranks, key=ranks.__getitem__): 0}
    elif field != "zone":  # Under a vague name, such as Part, words are something else.
        cells = table.by_column(ranks)
        ranks = {at: rank for at, rank in ranks.items() if not rank or _has_figures(cells[at])}
    table.take(field, ranks)


def _has_figures(cells: list[str]) -> bool:
    return any(is_numeric(cell.rstrip("% ").partition("/")[0]) for cell in cells)


def _take_models(table: Table, models: Sequence[str]) -> None:
    require_at_most(MOST_COLUMNS, len(models), "models")
    for model in models:
        exact = [at for at in table.free() if table.header.get(at) == model_header(model)]
        table.take(model_field(model), dict.fromkeys(exact, 0))
    for model in models:
        if model_field(model) not in table.taken:
            ranks = {at: _model_rank(table.header.get(at, ""), model) for at in table.free()}
            table.take(model_field(model), {at: rank for at, rank in ranks.items() if rank})


def _take_common_duration(table: Table, models: Sequence[str]) -> None:
    """On the same row as a time per model, any header but our own is of a mean or a sum."""
    by_model = {at for model in models for at in table.taken.get(model_field(model), ())}
    beside = {at for row in table.rows if not by_model.isdisjoint(row.cells) for at in row.cells}
    ranks = {
        at: rank
        for at, rank in table.ranks("duration").items()
        if at not in beside or table.header[at] == "duration"
    }
    table.take("duration", ranks)


def _model_rank(header: str, model: str) -> int:
    """1 to 3 for a header such as `City`, `city (s)` or `Time City`, and 0 for any other."""
    if header == model:
        return 1
    name = folded(model)
    if not name or name not in folded(header):
        return 0
    if name in (folded(header), bare(header)):
        return 2
    rest, count = re.subn(rf"\b{re.escape(name)}\b", "", folded(header), count=1)
    rest = " ".join(word for word in rest.split() if word not in _MODEL_WORDS)
    return 3 if count and (not rest or TASKS.rank("duration", rest) in (0, 1)) else 0
