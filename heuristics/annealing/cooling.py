"""The cooling schedule: lowers the temperature geometrically as the work is done."""

from collections.abc import Callable
from typing import NamedTuple

from taktline.heuristics.annealing import tuning
from taktline.heuristics.state.tuning import EFFORT_PER_WORK, SLICE_WORK
from taktline.model.budget import Budget


class Cooling(NamedTuple):
    """Temperatures, in workers, and the work that it takes to get from one to the other."""

    hot: float
    cold: float
    work: float
    slice_work: float = SLICE_WORK
    """The most work between two looks at the plan."""


def cool(cooling: Cooling, budget: Budget, sweep: Callable[[float, int], int]) -> None:
    """Calls `sweep` with a temperature and the effort to spend; it says how much it did spend.

    It cools faster if the budget runs short.
    """
    temperature, remaining = cooling.hot, cooling.work
    while remaining > 0 and not budget.stopped():
        remaining = max(1e-9, min(remaining, tuning.MOST_OF_BUDGET * budget.left()))
        work = min(remaining, cooling.slice_work, cooling.work / tuning.FEWEST_SLICES)
        work = sweep(temperature, max(1, int(work * EFFORT_PER_WORK))) / EFFORT_PER_WORK
        budget.spend(work)
        temperature *= (cooling.cold / temperature) ** min(1.0, work / remaining)
        remaining -= work
