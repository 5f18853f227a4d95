"""Makes a sheet of the rows that a program holds: a pandas DataFrame, or dicts by header."""

import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import chain
from numbers import Integral, Real
from typing import Any

import numpy as np

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_COLUMNS, MOST_ROWS, MOST_VALUES, require_at_most
from taktline.formats.tables.cells.quoting import quoted
from taktline.formats.tables.cells.sheet import Date, ErrorValue, Number, Row, Sheet, cleaned
from taktline.formats.tables.cells.synonyms import TASKS

_UNNAMED = re.compile(r"Unnamed: \d+")
"""This is what pandas calls a column whose header was empty."""


class RecordSheet(Sheet):
    """The rows of a program, counted from 1. Their header is no row of its own."""

    def place(self, row: Row | None = None, column: str = "") -> str:
        """How a message names a row."""
        return super().place(row if row and row.number else None, column)


def read_records(records: object) -> Sheet:
    """The cells of a DataFrame, or of any iterable of dicts."""
    pandas = sys.modules.get("pandas")  # Whoever has a DataFrame has imported it.
    is_frame = pandas is not None and isinstance(records, pandas.DataFrame)
    headers, values = _from_frame(records) if is_frame else _from_dicts(records)
    rows = (
        Row(number, {at: cell for at, value in enumerate(row) if (cell := _cell(value))})
        for number, row in enumerate(chain([headers], values))
    )
    return RecordSheet([row for row in rows if row.cells])


def _from_dicts(records: object) -> tuple[Sequence[object], Iterable[Iterable[object]]]:
    rows = list(records) if isinstance(records, Iterable) else []
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        raise refusal(
            "give a file's path, a pandas DataFrame, or a list with a dict for each task."
        )
    headers = list(dict.fromkeys(header for row in rows for header in row))
    _require_within_limits(len(rows), len(headers))
    return headers, (map(row.get, headers) for row in rows)


def _from_frame(frame: Any) -> tuple[Sequence[object], Iterable[Iterable[object]]]:
    _require_within_limits(*frame.shape)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif _has_ids_as_index(frame):
        frame = frame.reset_index(names="id")
    is_headed = list(frame.columns) != list(range(frame.shape[1]))
    headers = list(map(_header, frame.columns)) if is_headed else []
    # Column by column, each value keeps its type: a float32 of 0.1 stays 0.1.
    columns = (column.array for _, column in frame.items())
    return headers, zip(*columns, strict=True)


def _has_ids_as_index(frame: Any) -> bool:
    """Whether an index without a name holds the ids, and is not just what pandas counts by."""
    headers = list(map(_header, frame.columns))
    fields = {field for header in headers for field in TASKS.fields(header)}
    if frame.index.nlevels > 1 or "id" in map(str.lower, headers):
        return False
    if frame.index.dtype.kind not in "iuf":
        return True
    if "id" in fields:
        return False
    is_count = list(frame.index) == list(range(len(frame)))
    if is_count and fields & {"predecessors", "successors"}:
        raise refusal(
            "no column holds ids, so the precedence may count the tasks from 0 or from 1. "
            'Add a column "id", or name the index with rename_axis("id").'
        )
    return not is_count


def _require_within_limits(rows: int, columns: int) -> None:
    require_at_most(MOST_ROWS, rows, "rows")
    require_at_most(MOST_COLUMNS, columns, "columns")
    require_at_most(MOST_VALUES, rows * columns, "cells")


def _header(label: object) -> str:
    """The levels of a header are joined, as `Time City`."""
    levels = map(str, label if isinstance(label, tuple) else [label])
    return " ".join(level for level in levels if level and not _UNNAMED.match(level))


def _cell(value: Any) -> str:
    match value:
        case str():
            return cleaned(str.__str__(value))
        case list() | tuple() | set() | frozenset() | np.ndarray():
            items = filter(None, map(_cell, value))
            return ", ".join(item if item.isalnum() else quoted(item) for item in items)
        case _ if value is None or str(value) in ("nan", "NaN", "NaT", "<NA>"):
            return ""
        case bool() | np.bool_():
            return str(value).upper()
        case timedelta() | np.timedelta64():
            second = (
                timedelta(seconds=1) if isinstance(value, timedelta) else np.timedelta64(1, "s")
            )
            cell = Number(_cell(value / second))
            cell.suffix = "s"
            return cell
        case Integral():
            return Number(value)
        case Real() | Decimal():
            number = float(str(value) if isinstance(value, np.floating) else value)
            digits = repr(number).removesuffix(".0")
            return Number(digits) if math.isfinite(number) else ErrorValue("#NUM!")
        case date() | np.datetime64():
            return Date(str(value)[:10])
    return cleaned(str(value))
