"""Lays out a chart with a column for each worker. A long line wraps into rows of one scale."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from taktline.report.numerals import Numerals, round_values

GAP = 0.5
"""The gap between stations. Like all widths here, it is counted in columns."""
ROOMY_ROW, MOST_ROOMY_ROWS = 32, 3
"""A roomy chart has room for an id in each column. A longer or wider chart is dense."""
DENSE_ROW = 60
SPACIOUS_ROW = 12
"""A row of at most this width has room for the tasks' descriptions too."""
FIGURE_HEIGHT = 0.11
"""The share of a chart's height that the figure above a column may take."""
PAGE_PIXELS, LETTER_PIXELS = 1120, 6.2
TALLEST = 3
"""A column is cut off at this multiple of the limit, or it would flatten the others."""


class Piece(NamedTuple):
    """A part of a column: a task if it has a `row`, or else a link to the station."""

    text: str
    size: int
    look: str
    row: int | None = None
    detail: str = ""


class ChartColumn(NamedTuple):
    """One worker's stack of pieces. It is `over` if it passes the chart's limit."""

    worker: int
    pieces: Sequence[Piece]
    over: bool = False
    faulty: bool = False
    markers: Sequence[tuple[int, int]] = ()
    """The symbols drawn on the column, each as its number and its height."""
    place: str = ""

    @property
    def total(self) -> int:
        """The height of the stack, in ticks."""
        return sum(piece.size for piece in self.pieces)

    @property
    def reach(self) -> int:
        """The height of the stack or of the highest marker, whichever is more."""
        return max([self.total, *(height for _, height in self.markers)])


class Group(NamedTuple):
    """A station. It has a list of columns for each view of the chart, such as before and after."""

    label: str
    anchor: str | None
    views: Sequence[Sequence[ChartColumn]]
    closed: bool = False
    copies: Sequence[int] = (1, 1)
    """The number of the station's copies in each view."""

    @property
    def width(self) -> float:
        """The width of the station's columns and the gap after them, counted in columns."""
        return max(1, *map(len, self.views)) + GAP


class ColumnChart:
    """The scale, the rows and the density of a chart of groups against a limit."""

    def __init__(self, groups: Sequence[Group], limit: int | None, numerals: Numerals) -> None:
        self.limit, self.numerals = limit, numerals
        columns = [column for group in groups for view in group.views for column in view]
        tallest = max((column.reach for column in columns), default=0)
        self.top = max(limit, min(tallest, TALLEST * limit)) if limit else max(1, tallest)

        self.dense = is_dense(groups)
        self.rows = _wrapped(groups, DENSE_ROW if self.dense else ROOMY_ROW)
        self.width = max(sum(group.width for group in row) for row in self.rows)
        digits = 2 if self.dense else 3 if self.width > ROOMY_ROW / 2 else 4
        self.figure = Numerals(limit or self.top, digits=digits)
        """The format of a column's total, with as many digits as fit above the column."""
        self.spacious = self.width <= SPACIOUS_ROW
        self.has_crews = any(column.worker != 1 for column in columns)
        self.has_places = not self.dense and any(column.place for column in columns)
        self.upright_labels = any(
            self._letters(group) * LETTER_PIXELS > group.width * PAGE_PIXELS / self.width
            for group in groups
        )

    def height(self, ticks: int) -> float:
        """An amount as a share of the chart's height."""
        return min(1, ticks / self.top)

    def label_height(self, ticks: int) -> float:
        """The height of a column's figure, which stands on it but clear of the limit's line."""
        limit = self.limit or 0
        return self.height(limit if 0 < limit - ticks < FIGURE_HEIGHT * self.top else ticks)

    def grid(self, most: int) -> range:
        """The round amounts at which grid lines are drawn, in at most `most` steps."""
        return round_values(0, self.top, most)

    def _letters(self, group: Group) -> int:
        """The length of a station's label, which in a roomy chart includes its copies."""
        copies = max(group.copies)
        return len(group.label) + (0 if self.dense or copies == 1 else len(f" x{copies}"))


def is_dense(groups: Sequence[Group]) -> bool:
    """Whether there are too many columns to give each room for its labels."""
    return sum(group.width for group in groups) > ROOMY_ROW * MOST_ROOMY_ROWS


def _wrapped(groups: Sequence[Group], longest: int) -> list[list[Group]]:
    """Wraps the groups into rows of about equal width, so that the last is no stub."""
    ends = list(accumulate(group.width for group in groups))
    count = math.ceil(ends[-1] / longest)
    rows: list[list[Group]] = [[] for _ in range(count)]
    for group, end in zip(groups, ends, strict=True):
        rows[int((end - group.width / 2) * count / ends[-1])].append(group)
    return [row for row in rows if row]
