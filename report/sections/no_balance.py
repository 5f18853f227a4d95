"""The headline of a solution without a balance: why, and with what figures."""

from collections.abc import Iterator

from taktline.model.timetable import exact
from taktline.report.balance.page_data import PageData
from taktline.report.balance.violations import sentence
from taktline.report.numerals import counted
from taktline.report.sections.headline import Headline, KeyFigure
from taktline.v1.solution_pb2 import Capacity, Solution, SolveStatus


def headline_without_balance(page: PageData, solution: Solution) -> Headline:
    """The headline of a solution that is infeasible, unknown or out of date."""
    figures = list(_line_figures(page))
    if change := outdated(page, solution):
        return Headline("Out of date", "fair", f"{change} Solve the line again.", figures)
    reason = sentence(solution.explanation)
    if solution.status == SolveStatus.SOLVE_STATUS_INFEASIBLE:
        return Headline("Infeasible", "bad", f"No balance exists. {reason}", figures)
    if solution.lower_bound:
        figures.append(
            KeyFigure("Lower bound", f"{solution.lower_bound:,}", "workers at the least")
        )
    return Headline("No balance found", "fair", f"A balance may still exist. {reason}", figures)


def outdated(page: PageData, solution: Solution) -> str:
    """A sentence that shows that the solution was made for another line, or ""."""
    if solution.cycle_time and page.cycle and exact(solution.cycle_time) != page.cycle:
        return (
            f"This result is for a cycle of {solution.cycle_time:.15g}, "
            f"but the line's is {page.time.exactly(page.cycle)}."
        )
    for rule in solution.conflict.rules:
        for task in rule.tasks:
            if task not in page.tasks:
                return f'This result speaks of task "{task}", which the line does not have.'
    return ""


def long_tasks(page: PageData) -> list[str]:
    """The tasks that outlast the time of any station, the longest first."""
    duration, most = page.valid.duration, page.cycle * page.valid.most_copies
    long = [task for task, time in duration.items() if 0 < most < time]
    return sorted(long, key=duration.__getitem__, reverse=True)


def capacity_figures(page: PageData, capacity: Capacity) -> Iterator[KeyFigure]:
    """The least cycle and places that the line needs, and some that are enough."""

    def time(value: float) -> str:
        return page.time.exactly(exact(value) or 0)

    if capacity.least_cycle_time:
        places = counted(capacity.places, "place") if capacity.places else "any number of stations"
        yield KeyFigure("Cycle, at least", time(capacity.least_cycle_time), f"with {places}")
    if capacity.HasField("sufficient_cycle_time"):
        yield KeyFigure(
            "A cycle that works", time(capacity.sufficient_cycle_time), "under every rule"
        )
    if capacity.least_places:
        yield KeyFigure("Places, at least", f"{capacity.least_places:,}", "with this cycle")
    if capacity.HasField("sufficient_places"):
        yield KeyFigure("Places that work", f"{capacity.sufficient_places:,}", "under every rule")


def _line_figures(page: PageData) -> Iterator[KeyFigure]:
    work = sum(page.valid.duration.values())
    yield KeyFigure("Work", page.time.with_unit(work), f"in {counted(len(page.tasks), 'task')}")
    if page.cycle:
        filled = f"the work fills {work / page.cycle:,.1f} of them"
        yield KeyFigure("Cycle", page.time.exactly(page.cycle), filled)
    if stations := page.floor.stations:
        places = sum(station.places or 0 for station in stations)
        yield KeyFigure("Places", f"{places:,}", f"at {counted(len(stations), 'station')}")
