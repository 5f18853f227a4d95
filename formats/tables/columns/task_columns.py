"""Decides which column of the task table holds what."""

import re
from collections.abc import Sequence

from taktline.formats.files.limits import MOST_COLUMNS, require_at_most
from taktline.formats.reading.hints import MODEL_PREFIX
from taktline.formats.tables.cells.links import is_about_precedence, says_no_link
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.order_words import mark
from taktline.formats.tables.cells.quoting import text_cell
from taktline.formats.tables.cells.sheet import shown
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.cells.vocabulary import bare, folded
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.durations import take_unit_column
from taktline.formats.tables.columns.id_column import choose_id
from taktline.formats.tables.columns.rule_columns import take_rule_columns
from taktline.formats.tables.columns.shares import take_shares
from taktline.formats.tables.columns.time_columns import TimeColumns
from taktline.formats.tables.columns.time_study import take_spread, take_standard_work
from taktline.formats.tables.columns.unknown_columns import (
    ask_about_links,
    ask_for_positions,
    take_by_position,
    take_id_by_cells,
    take_links_by_cells,
)
from taktline.formats.tables.layout.matrix import Matrix, find_matrix
from taktline.formats.tables.layout.table import Table
from taktline.model.time_units import UNIT_OF, unit_named
from taktline.v1.line_pb2 import Line

_MODEL_WORDS = {"model", "modell", "modele", "modelo", "variant", "variante", "in", "en", *UNIT_OF}


def model_field(model: str) -> str:
    """The field that holds a model's times, as `--column` names it."""
    return MODEL_PREFIX + model


def model_header(model: str) -> str:
    """The header that is the model's whatever its id, even `zone`."""
    return f"{MODEL_PREFIX} {text_cell(model)}"


def has_model_times(table: Table, models: Sequence[str]) -> bool:
    """Whether a column has the name of one of the models, and holds more than marks."""
    own, cells = set(map(model_header, models)), table.by_column(table.free())
    return any(
        header in own
        or (
            any(is_numeric(cell) and mark(cell) is None for cell in cells[at])
            and any(_model_rank(header, model) for model in models[:MOST_COLUMNS])
        )
        for at, header in table.header.items()
    )


def take_task_columns(
    table: Table, setup: Line, arcs: Sequence[str], named: Sequence[str], has_total: bool
) -> Matrix | None:
    """Returns the table's precedence matrix, if it has one.

    `setup` is the line without its tasks. `arcs` are the cells of a precedence sheet, and
    `named` those in which other sheets name tasks. `has_total` says if a total volume is known.
    """
    models, contents = [model.id for model in setup.models], ColumnContents(table)
    _take_models(table, models)
    by_model = [at for model in models for at in table.taken.get(model_field(model), ())]
    if table.has("readings"):
        table.taken["duration"] = table.taken.pop("readings")
    matrix = _take_matrix(table)
    if not table.heading and not by_model:
        take_by_position(table, contents)
    table.take_list("predecessors")
    table.take_list("successors")
    if by_model:
        _take_common_duration(table, models)
    links = [*table.cells("predecessors", "successors"), *arcs]
    choose_id(table, "id", named if all(map(says_no_link, links)) else links)
    take_standard_work(table, contents)
    is_timed = bool(by_model) or table.has("duration")
    is_known = table.has("id") and (is_timed or bool(table.ranks("duration")))
    if "id" not in table.taken:
        take_id_by_cells(table, contents)
    is_foreign = not (is_known or table.doubts or table.hints.columns)
    doubtful = [] if arcs or matrix else take_links_by_cells(table, contents, is_foreign)
    if not is_timed:
        TimeColumns(table, contents, doubtful).take(unit_named(setup.time_unit))
    if not (table.heading or is_timed or table.hints.columns):
        ask_for_positions(table, doubtful)
    for column in sorted({*doubtful} & {*table.free()}) if table.doubts else ():
        ask_about_links(table, column)
    if not (by_model or table.has("duration")):
        table.settle()
    _clear_word_for_none(table, contents)
    take_unit_column(table, contents, [*table.taken.get("duration", ()), *by_model])
    if ranks := table.ranks("description"):  # It changes no result, so a tie is no fault.
        table.take("description", {min(ranks, key=ranks.__getitem__): 0})
    take_spread(table, contents)
    take_shares(table, contents, has_total)
    take_rule_columns(table, contents, setup)
    return matrix


def _clear_word_for_none(table: Table, contents: ColumnContents) -> None:
    """Clears a foreign word for no task. Under a known header it is more likely a slip."""
    links = [*table.taken.get("predecessors", ()), *table.taken.get("successors", ())]
    for column in links if table.heading and table.has("id") else ():
        if is_about_precedence(table.header.get(column, "")):
            continue
        if word := contents.word_for_none(column, table.taken["id"][0]):
            for row in table.rows:
                if row.cells.get(column) == word:
                    del row.cells[column]
            table.note(f"took {shown(word)} in {table.label(column)} to mean no task.")


def _take_matrix(table: Table) -> Matrix | None:
    """The matrix is taken first, since an id above its column may be a name such as N or T."""
    columns = sorted({*table.free(), *table.taken.get("id", ())})
    matrix = find_matrix(table.sheet, table.heading, table.rows, columns)
    # Under a header of two rows, the ids may be in the other one.
    if not matrix and table.titles:
        matrix = find_matrix(table.sheet, table.titles[-1], table.rows, columns)
    if not matrix and table.rows and min(table.rows[0].cells) > min(table.filled):
        matrix = find_matrix(table.sheet, table.rows[0], table.rows[1:], columns)
        table.rows = table.rows[bool(matrix) :]
    if matrix:
        if matrix.labels is not None:
            table.taken.setdefault("id", [matrix.labels])
        if table.hints.headers("matrix") == []:
            table.ignore(matrix.columns)
            return None
        table.taken["matrix"] = list(matrix.columns)
    return matrix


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
    """Ranks a header such as `City`, `city (s)` or `Time City` from 1 to 3, and any other 0."""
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
