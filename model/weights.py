"""Weighted durations and scores, in whole millionths so that every comparison is exact."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from taktline.model.errors import Fault
from taktline.model.orders.book import OrderBook
from taktline.model.task_columns import Floats, TaskColumns
from taktline.v1.line_pb2 import Line, Task

TICKS = 10**6
"""Ticks in one unit of time or score."""
LARGEST_NUMBER = 10**9
"""The largest time or score. With six decimals it has the fifteen digits that a double keeps."""
LARGEST_TOTAL = 10**12
"""In ticks, sums up to this fit 64-bit integers with room to spare."""

# Below this size a double is finer than a thousandth of a tick, so only a near-tie can mislead.
_FINE = 1e12
_NEAR_TIE = 0.49


def ticks(value: float) -> int:
    """A finite number's shortest decimal form, rounded half-even to millionths."""
    scaled = value * TICKS
    if abs(scaled) < _FINE and abs(scaled - (nearest := round(scaled))) < _NEAR_TIE:
        return nearest
    return round(shortest_decimal(value) * TICKS)


def all_ticks(values: Floats, shares: Floats | None = None) -> NDArray[np.int64]:
    """`ticks` of each value, or of its exact product with a share."""
    shares = np.ones_like(values) if shares is None else shares
    scaled = values * shares * TICKS
    nearest = np.rint(scaled)
    doubtful = np.flatnonzero((abs(scaled) >= _FINE) | (abs(scaled - nearest) >= _NEAR_TIE))
    rounded = nearest.astype(np.int64)
    rounded[doubtful] = list(map(_product, values[doubtful].tolist(), shares[doubtful].tolist()))
    return rounded


def number(ticks: int) -> float:
    """The number whose shortest decimal form is that many millionths."""
    return ticks / TICKS


def range_faults(
    place: str, what: str, value: float, most: float = LARGEST_NUMBER
) -> Iterator[Fault]:
    """The fault of a number that is not finite, negative, or above the most."""
    if not math.isfinite(value):
        yield Fault(place, f"{what} is {value}, but must be a finite number.")
    elif value < 0:
        yield Fault(place, f"{what} is {value:.15g}, but cannot be negative.")
    elif value > most:
        yield Fault(
            place,
            f"{what} is {value:.15g}, which is too large for exact millionths. "
            f"Use a larger unit, so that it is at most {most:,}.",
        )


class Weights:
    """Weighs the figures of a line's tasks by the workpieces that need them, into ticks."""

    def __init__(self, line: Line, book: OrderBook, tasks: TaskColumns) -> None:
        self._book, self._tasks = book, tasks
        total = sum(shortest_decimal(model.demand) for model in line.models) or 1
        self._mix = {model.id: shortest_decimal(model.demand) / total for model in line.models}
        self._terms = {row: self._terms_of(tasks.messages[row]) for row in tasks.varying}
        self.durations: list[int] = all_ticks(tasks.durations, tasks.proportions).tolist()
        for row, terms in self._terms.items():
            self.durations[row] = _weighted_sum(terms)
        self.scores = self.each(tasks.scores)

    def each(self, values: Floats) -> list[int]:
        """A figure of each task, weighted as its score is."""
        weighted: list[int] = all_ticks(values, self._tasks.proportions).tolist()
        for row in self._terms:
            weighted[row] = self.one(row, float(values[row]))
        return weighted

    def one(self, row: int, value: float) -> int:
        """A figure of one task, weighted as its score is."""
        if row in self._terms:
            return _weighted_sum([(share, value) for share, _ in self._terms[row]])
        return _product(value, float(self._tasks.proportions[row]))

    def _terms_of(self, task: Task) -> list[tuple[Fraction, float]]:
        """Each share of the workpieces that needs the task, with its time on those."""
        times = task.model_durations.items() or [(None, task.duration)]
        return [(self._share(task, model), time) for model, time in times if time or model is None]

    def _share(self, task: Task, model: str | None) -> Fraction:
        if self._book.ids:
            return Fraction(self._book.demand(task.when, model), self._book.cars)
        return Fraction(0) if model is None else self._mix[model]


def _weighted_sum(terms: list[tuple[Fraction, float]]) -> int:
    """The sum in ticks. Doubles settle all but near-ties, many times sooner than fractions."""
    scaled = math.fsum([float(share) * value for share, value in terms]) * TICKS
    if scaled < _FINE and abs(scaled - (nearest := round(scaled))) < _NEAR_TIE:
        return nearest
    return round(sum(share * shortest_decimal(value) for share, value in terms) * TICKS)


@lru_cache(maxsize=1 << 14)
def _product(value: float, proportion: float) -> int:
    return round(shortest_decimal(value) * shortest_decimal(proportion) * TICKS)


@lru_cache(maxsize=1 << 14)
def shortest_decimal(value: float) -> Fraction:
    """The number as it was written, and not as a double holds it."""
    return Fraction(repr(value))
