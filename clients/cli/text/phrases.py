"""The words that progress and summary share."""

from taktline.model.weights import ticks
from taktline.model.wording import ENGINE_NAMES, amount, counted
from taktline.v1.solution_pb2 import Engine, Rebalancing, Solution

_ENGINES = ENGINE_NAMES | {Engine.ENGINE_UNSPECIFIED: "as given"}


def standing(solution: Solution) -> str:
    """The workers, or else the cycle; its bound; and the gap as a share of the first."""
    workers = counted(solution.workers, "worker")
    if solution.HasField("cycle_time_bound"):
        cycle, bound = solution.cycle_time, solution.cycle_time_bound
        figures = f"cycle {amount(ticks(cycle))} with {workers}, bound {amount(ticks(bound))}"
        return f"{figures}, gap {1 - bound / cycle:.1%}"
    gap = 1 - solution.lower_bound / max(solution.workers, 1)
    return f"{workers}, bound {solution.lower_bound}, gap {gap:.1%}"


def changes(rebalancing: Rebalancing) -> str:
    moves = counted(len(rebalancing.moves), "move")
    return f"{moves}, {counted(len(rebalancing.worker_changes), 'change')} of worker"


def finder(solution: Solution) -> str:
    """A newer server may name an engine that this version does not know."""
    return _ENGINES.get(solution.engine, "the search")
