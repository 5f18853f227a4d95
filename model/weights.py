"""Weighted durations and scores, in whole millionths so that every comparison is exact."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial

from taktline.model.errors import Fault
from taktline.model.orders.book import OrderBook
from taktline.v1.line_pb2 import Line, Task

TICKS = 10**6
"""Ticks in one unit of time or score."""
LARGEST_NUMBER = 10**9
"""With six decimals that makes the fifteen digits that a double always keeps."""


def ticks(value: float) -> int:
    """A finite number's shortest decimal form, rounded half-even to millionths."""
    scaled = value * TICKS
    # Below this size a double is finer than a thousandth of a tick, so only a near-tie can mislead.
    if abs(scaled) < 1e12 and abs(scaled - (nearest := round(scaled))) < 0.49:
        return nearest
    return round(_decimal(value) * TICKS)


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


def weigh(line: Line, book: OrderBook | None = None) -> tuple[list[int], list[int]]:
    """Each task's weighted duration, and each task's weighted score, in ticks.

    `book` is that of the line, where it is at hand.
    """
    if line.orders:
        by_mix = partial(_by_orders, book or OrderBook(line))
    else:
        total = sum(_decimal(model.demand) for model in line.models) or 1
        by_mix = partial(
            _by_model, {each.id: _decimal(each.demand) / total for each in line.models}
        )
    weights = [
        by_mix(task) if task.model_durations or task.when else _by_proportion(task)
        for task in line.tasks
    ]
    return [duration for duration, _ in weights], [score for _, score in weights]


def _by_proportion(task: Task) -> tuple[int, int]:
    if not task.HasField("proportion"):
        return ticks(task.duration), ticks(task.ergonomic_score)
    return _product(task.duration, task.proportion), _product(task.ergonomic_score, task.proportion)


def _by_model(shares: dict[str, Fraction], task: Task) -> tuple[int, int]:
    return _mean(
        task, [(shares[model], time) for model, time in task.model_durations.items() if time]
    )


def _by_orders(book: OrderBook, task: Task) -> tuple[int, int]:
    times: list[tuple[str | None, float]] = [(None, task.duration)]
    if task.model_durations:
        times = [(model, time) for model, time in task.model_durations.items() if time]
    shares = [(Fraction(book.demand(task.when, model), book.cars), time) for model, time in times]
    return _mean(task, shares)


def _mean(task: Task, times: list[tuple[Fraction, float]]) -> tuple[int, int]:
    """`times` has the shares of the workpieces that need the task, each with its time."""
    mean = sum(share * _decimal(time) for share, time in times)
    proportion = sum(share for share, _ in times)
    return round(mean * TICKS), round(_decimal(task.ergonomic_score) * proportion * TICKS)


@lru_cache(maxsize=1 << 14)
def _product(value: float, proportion: float) -> int:
    return round(_decimal(value) * _decimal(proportion) * TICKS)


@lru_cache(maxsize=1 << 14)
def _decimal(value: float) -> Fraction:
    return Fraction(repr(value))
