"""The words that progress and summary share."""

from taktline.model.weights import ticks
from taktline.model.wording import ENGINE_NAMES, amount, counted
from taktline.v1.solution_pb2 import Engine, Rebalancing, Solution

_ENGINES = ENGINE_NAMES | {Engine.ENGINE_UNSPECIFIED: "as given"}


def result_and_bound(solution: Solution) -> str:
    """The workers, or else the cycle; its bound; and the gap as a share of the first."""
    workers = counted(solution.workers, "worker")
    if solution.HasField("cycle_time_bound"):
        cycle, bound = solution.cycle_time, solution.cycle_time_bound
        figures = f"cycle {amount(ticks(cycle))} with {workers}, bound {amount(ticks(bound))}"
        return f"{figures}, gap {1 - bound / cycle:.1%}"
    gap = 1 - solution.lower_bound / max(solution.workers, 1)
    return f"{workers}, bound {solution.lower_bound}, gap {gap:.1%}"


def move_counts(rebalancing: Rebalancing) -> str:
    """How many tasks change station, and how many change worker."""
    moves = counted(len(rebalancing.moves), "move")
    return f"{moves}, {counted(len(rebalancing.worker_changes), 'change')} of worker"


def engine_name(solution: Solution) -> str:
    """The engine that found the balance. A newer server's may be unknown here."""
    return _ENGINES.get(solution.engine, "the search")
