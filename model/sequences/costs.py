"""Runs a sequence down the line, for its spacing faults and its overload. Times are in ticks.

This is the independent check of the searches. It follows the definitions from the line alone, and
on purpose shares neither their recurrence nor the workers' times of `rounds`.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from taktline.model.orders.book import OrderBook
from taktline.model.problem.lists import Ints
from taktline.model.timetable import Seat, Timetable
from taktline.model.valid_line import ValidLine


def faults_by_rule(line: ValidLine, orders: Sequence[str]) -> Ints:
    """By spacing rule and workpiece: the weighted faults of the run that ends on it."""
    book, message = line.book, line.message
    before = OrderBook(message, message.launched)
    kinds = [book.kind[name] for name in orders]
    faults = np.zeros((len(message.spacing), len(orders)), np.int64)
    for row, rule in zip(faults, message.spacing, strict=True):
        run = ([0], before.meets(rule.when)[before.kinds], book.meets(rule.when)[kinds])
        so_far = np.cumsum(np.concatenate(run))
        counts = (so_far[rule.out_of :] - so_far[: -rule.out_of])[-len(orders) :]
        weight = rule.weight if rule.HasField("weight") else 1
        row[len(row) - len(counts) :] = weight * np.maximum(0, counts - rule.at_most)
    return faults


def workers_worth(overload: float, cars: int, cycle_time: float) -> float:
    """How many helpers the overload would keep busy all the time. Both times are in one unit."""
    return overload / (cars * cycle_time)


class Workforce:
    """The workers of a balance, with their time on each kind of order.

    One entry stands for that worker in all copies of the station.
    """

    def __init__(self, line: ValidLine, balance: Timetable) -> None:
        self._line = balance.line
        self.seats: list[Seat] = sorted(
            balance.crews, key=lambda seat: (balance.position[seat[0]], seat[1])
        )
        self.rounds = [balance.order_of_work(seat) for seat in self.seats]
        self.copies = np.array([balance.copies.get(at, 1) for at, _ in self.seats], np.int64)
        self.drifts = np.array([line.drift(at) for at, _ in self.seats], np.int64)

    @cached_property
    def times(self) -> Ints:
        """Each worker's time on each kind of order, with the walks, setups and way back."""
        times = np.empty((len(self._line.book.counts), len(self.seats)), np.int64)
        for worker, tasks in enumerate(self.rounds):
            times[:, worker] = self._round_time(tasks)
        return times

    def run(self, orders: Sequence[str]) -> Iterator[tuple[Ints, Ints]]:
        """For each workpiece: how late each worker starts it, and what they leave to a helper."""
        kind, workers = self._line.book.kind, np.arange(len(self.seats))
        cycles = self.copies * self._line.cycle
        limits = cycles + self.drifts
        lateness = np.zeros((int(self.copies.max(initial=1)), len(workers)), np.int64)
        for position, name in enumerate(orders):
            copy = (position % self.copies, workers) if len(lateness) > 1 else 0
            start = lateness[copy].copy()
            end = start + self.times[kind[name]]
            overload = np.maximum(0, end - limits)
            lateness[copy] = np.maximum(0, end - overload - cycles)
            yield start, overload

    def overload(self, orders: Sequence[str]) -> int:
        """The overload of all workers on all workpieces."""
        by_worker = np.zeros(len(self.seats), np.int64)
        for _, overload in self.run(orders):
            by_worker += overload
        return int(by_worker.sum())

    def _round_time(self, tasks: list[str]) -> Ints:
        line, kinds = self._line, len(self._line.book.counts)
        total = np.zeros(kinds, np.int64)
        # The first and the latest task that each kind needs. -1 is none, and takes no way.
        first, latest = np.full(kinds, -1), np.full(kinds, -1)
        for turn, name in enumerate(tasks):
            task, needed = line.tasks[name], np.zeros(kinds, bool)
            if task.when or task.model_durations:
                for mask, time in line.book.raw_times(task):
                    total += mask * line.raw_time(name, time)
                    needed |= mask
            else:
                total += line.raw_time(name, task.duration)
                needed[:] = True
            if line.has_transitions:
                ways = np.array([*(line.between(each, name) for each in tasks[:turn]), 0])
                total += ways[latest] * needed
                first[needed & (first < 0)] = latest[needed] = turn
        if line.has_transitions:
            ends, which = np.unique((latest + 1) * len(tasks) + first.clip(0), return_inverse=True)
            pairs = (divmod(code, len(tasks)) for code in ends.tolist())
            ways_back = [end and line.between(tasks[end - 1], tasks[at], True) for end, at in pairs]
            total += np.array(ways_back)[which]
        return total
