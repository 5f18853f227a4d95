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
from taktline.v1.line_pb2 import Line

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
    return round(_decimal(value) * TICKS)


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


def weigh(
    line: Line, book: OrderBook | None = None, tasks: TaskColumns | None = None
) -> tuple[list[int], list[int]]:
    """Each task's weighted duration, and each task's weighted score, in ticks.

    `book` and `tasks` are those of the line, where they are at hand.
    """
    book, tasks = book or OrderBook(line), tasks or TaskColumns(line.tasks)
    total = sum(_decimal(model.demand) for model in line.models) or 1
    mix = {model.id: _decimal(model.demand) / total for model in line.models}

    def share(when: str, model: str | None) -> Fraction:
        if line.orders:
            return Fraction(book.demand(when, model), book.cars)
        return Fraction(0) if model is None else mix[model]

    durations = all_ticks(tasks.durations, tasks.proportions).tolist()
    scores = all_ticks(tasks.scores, tasks.proportions).tolist()
    for row in tasks.varying:
        task = tasks.messages[row]
        times = task.model_durations.items() or [(None, task.duration)]
        terms = [(share(task.when, model), time) for model, time in times if time or model is None]
        durations[row] = _weighted_sum(terms)
        scores[row] = _weighted_sum([(part, task.ergonomic_score) for part, _ in terms])
    return durations, scores


def _weighted_sum(terms: list[tuple[Fraction, float]]) -> int:
    """The sum in ticks. Doubles settle all but near-ties, many times sooner than fractions."""
    scaled = math.fsum([float(share) * value for share, value in terms]) * TICKS
    if scaled < _FINE and abs(scaled - (nearest := round(scaled))) < _NEAR_TIE:
        return nearest
    return round(sum(share * _decimal(value) for share, value in terms) * TICKS)


@lru_cache(maxsize=1 << 14)
def _product(value: float, proportion: float) -> int:
    return round(_decimal(value) * _decimal(proportion) * TICKS)


@lru_cache(maxsize=1 << 14)
def _decimal(value: float) -> Fraction:
    return Fraction(repr(value))
