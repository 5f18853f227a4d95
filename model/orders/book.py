"""The orders of a line, gathered into kinds, and which kinds meet a condition."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, reduce

import numpy as np
from numpy.typing import NDArray

from taktline.model.orders.conditions import Condition, names_in, parse
from taktline.v1.line_pb2 import Line, Order, Task

Mask = NDArray[np.bool_]
"""A flag for each kind of order. A mask is shared, and must not be changed."""

KEPT_MASKS = 512
"""A line has a few hundred conditions; one for each task must not take tasks times kinds."""


def quantity(order: Order) -> int:
    """How often the order is launched."""
    return order.quantity if order.HasField("quantity") else 1


def conditions_of(line: Line) -> Iterator[tuple[str, str, str]]:
    """Each `when` of the line: its field path, whose it is, and its text."""
    for row, task in enumerate(line.tasks):
        if task.when:
            yield f"tasks[{row}].when", f'task "{task.id}"', task.when
    for row, rule in enumerate(line.spacing):
        if rule.when:
            yield f"spacing[{row}].when", f"spacing rule {row + 1}", rule.when


class OrderBook:
    """Orders are of one *kind* if they have one model, and the line asks about no option in which
    they differ. It takes a well-formed line, and its `orders` unless others are given."""

    def __init__(self, line: Line, orders: Sequence[Order] | None = None) -> None:
        orders = line.orders if orders is None else orders
        texts = {text for _, _, text in conditions_of(line)} if orders else set()
        asked = {name for text in texts for name in names_in(parse(text))}
        numbers: dict[tuple[str, frozenset[str]], int] = {}
        kinds = [
            numbers.setdefault(
                (order.model, frozenset(asked.intersection(order.options))), len(numbers)
            )
            for order in orders
        ]
        self.ids = [order.id for order in orders]
        self.kinds = np.array(kinds, np.int64)
        self.quantities = np.array([quantity(order) for order in orders], np.int64)
        """Each order's id, kind and quantity."""
        self.counts = np.bincount(self.kinds, self.quantities, len(numbers)).astype(np.int64)
        """For each kind, its workpieces."""
        self.cars = int(self.quantities.sum())
        by_name, by_model = defaultdict(list), defaultdict(list)
        for kind, (model, options) in enumerate(numbers):
            by_model[model].append(kind)
            for name in options:
                by_name[name].append(kind)
        self._with_option = {name: np.array(own) for name, own in by_name.items()}
        self._of_model = {model: np.array(own) for model, own in by_model.items()}
        self.meets = lru_cache(KEPT_MASKS)(self._meets)
        self.demand = lru_cache(None)(self._demand)

    @cached_property
    def kind(self) -> dict[str, int]:
        """The kind of each order, by id."""
        return dict(zip(self.ids, self.kinds.tolist(), strict=True))

    @cached_property
    def listed(self) -> list[str]:
        """The sequence of the orders as they are listed."""
        return [self.ids[row] for row in np.repeat(range(len(self.ids)), self.quantities).tolist()]

    @property
    def models(self) -> list[str]:
        """The models that the orders name, in order of first use."""
        return [model for model in self._of_model if model]

    def of_model(self, model: str) -> Mask:
        """The kinds of that model."""
        mask = np.zeros(len(self.counts), bool)
        mask[self._of_model.get(model, [])] = True
        return mask

    def raw_times(self, task: Task) -> Iterator[tuple[Mask, float]]:
        """The kinds that need a task with `when` or `model_durations`, by its time on them."""
        if not task.model_durations:
            yield self.meets(task.when), task.duration
        for model, time in task.model_durations.items():
            if time:
                yield self.meets(task.when) & self.of_model(model), time

    def _meets(self, when: str) -> Mask:
        """The kinds that meet a condition. All meet an empty one."""
        return self._holds(parse(when)) if when else np.ones(len(self.counts), bool)

    def _demand(self, when: str, model: str | None = None) -> int:
        """The workpieces that meet a condition: of one model, or of any."""
        mask = self.meets(when) if model is None else self.meets(when) & self.of_model(model)
        return int(self.counts @ mask)

    def _holds(self, condition: Condition) -> Mask:
        if isinstance(condition, str):
            mask = self.of_model(condition)
            mask[self._with_option.get(condition, [])] = True
            return mask
        masks = map(self._holds, condition.operands)
        if condition.operator == "not":
            return ~next(masks)
        return reduce(np.logical_and if condition.operator == "and" else np.logical_or, masks)
