"""The words that progress and summary share."""

from taktline.v1.solution_pb2 import Engine, Solution

_ENGINES = {
    Engine.ENGINE_CONSTRUCTION: "construction",
    Engine.ENGINE_LOCAL_SEARCH: "local search",
    Engine.ENGINE_GENETIC_SEARCH: "genetic search",
    Engine.ENGINE_CP_SAT: "CP-SAT",
}


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def standing(solution: Solution) -> str:
    """The workers, the bound, and the gap as a share of the workers."""
    gap = 1 - solution.lower_bound / max(solution.workers, 1)
    return f"{counted(solution.workers, 'worker')}, bound {solution.lower_bound}, gap {gap:.1%}"


def finder(solution: Solution) -> str:
    """A newer server may name an engine that this version does not know."""
    return _ENGINES.get(solution.engine, "the search")
