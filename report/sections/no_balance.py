"""The headline of a solution without a balance: why, and with what figures."""

from collections.abc import Iterator

from taktline.model.timetable import exact
from taktline.report.balance.page_data import Scene
from taktline.report.balance.violations import sentence
from taktline.report.numerals import counted
from taktline.report.sections.headline import Figure, Headline
from taktline.v1.solution_pb2 import Capacity, Solution, SolveStatus


def headline_without_balance(scene: Scene, solution: Solution) -> Headline:
    figures = list(_line_figures(scene))
    if change := outdated(scene, solution):
        return Headline("Out of date", "fair", f"{change} Solve the line again.", figures)
    reason = sentence(solution.explanation)
    if solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE:
        return Headline("Infeasible", "bad", f"No balance exists. {reason}", figures)
    if solution.lower_bound:
        figures.append(Figure("Lower bound", f"{solution.lower_bound:,}", "workers at the least"))
    return Headline("No balance found", "fair", f"A balance may still exist. {reason}", figures)


def outdated(scene: Scene, solution: Solution) -> str:
    """What shows that the solution was made for another line, if anything does."""
    if solution.cycle_time and scene.cycle and exact(solution.cycle_time) != scene.cycle:
        return (
            f"This result is for a cycle of {solution.cycle_time:.15g}, "
            f"but the line's is {scene.time.exactly(scene.cycle)}."
        )
    for rule in solution.conflict.rules:
        for task in rule.tasks:
            if task not in scene.tasks:
                return f'This result speaks of task "{task}", which the line does not have.'
    return ""


def capacity_figures(scene: Scene, capacity: Capacity) -> Iterator[Figure]:
    def time(value: float) -> str:
        return scene.time.exactly(exact(value) or 0)

    if capacity.least_cycle_time:
        places = counted(capacity.places, "place")
        yield Figure("Cycle, at least", time(capacity.least_cycle_time), f"with {places}")
    if capacity.HasField("sufficient_cycle_time"):
        yield Figure("A cycle that works", time(capacity.sufficient_cycle_time), "under every rule")
    if capacity.least_places:
        yield Figure("Places, at least", f"{capacity.least_places:,}", "with this cycle")
    if capacity.HasField("sufficient_places"):
        yield Figure("Places that work", f"{capacity.sufficient_places:,}", "under every rule")


def _line_figures(scene: Scene) -> Iterator[Figure]:
    work = sum(scene.needs.duration.values())
    yield Figure("Work", scene.time.with_unit(work), f"in {counted(len(scene.tasks), 'task')}")
    if scene.cycle:
        filled = f"the work fills {work / scene.cycle:,.1f} of them"
        yield Figure("Cycle", scene.time.exactly(scene.cycle), filled)
    if stations := scene.floor.stations:
        places = sum(station.places or 0 for station in stations)
        yield Figure("Places", f"{places:,}", f"at {counted(len(stations), 'station')}")
