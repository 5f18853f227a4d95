"""A line chart of a result and its bound. Positions are shares of the chart's width and height."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from taktline.report.numerals import round_values


class Point(NamedTuple):
    """A value at a share of the chart's width."""

    x: float
    value: int
    title: str = ""
    """The point's tooltip. A point without a title is only a corner of the line."""
    label: str = ""


class Series(NamedTuple):
    """One line of the chart, with its name in the legend and its CSS class."""

    name: str
    look: str
    points: Sequence[Point]
    joined: bool = True


class Plot:
    """The series of a line chart, and its two axes."""

    def __init__(
        self,
        series: Sequence[Series],
        x_name: str,
        x_labels: Sequence[tuple[float, Sequence[str]]],
        written: Callable[[int], str] = "{:,}".format,
    ) -> None:
        """Lays out the series. Each of the `x_labels` is a position and its rows of text."""
        self.series = [each for each in series if each.points]
        self.x_name, self.x_labels = x_name, x_labels
        values = [point.value for each in series for point in each.points] or [1]
        margin = max(1, (max(values) - min(values)) // 8 or max(values) // 50)
        self._low, self._high = max(0, min(values) - margin), max(values) + margin
        grid = round_values(self._low, self._high, 6)
        self.y_labels = [(self.y(value), written(value)) for value in grid]

    def y(self, value: int) -> float:
        """The value's distance from the top, as a share of the chart's height."""
        return (self._high - value) / (self._high - self._low)
