"""The top of a balance's page: the verdict, and the figures that a manager asks for."""

from collections.abc import Iterator
from typing import NamedTuple

from taktline.report.balance.page_data import Scene
from taktline.report.balance.quality import Standing
from taktline.report.numerals import counted

NO_FIGURE = "\N{EN DASH}"


class Figure(NamedTuple):
    name: str
    value: str
    note: str = ""


class Headline(NamedTuple):
    verdict: str
    tone: str
    """good, fair or bad"""
    summary: str
    figures: list[Figure]


def headline(scene: Scene, standing: Standing, rebalanced: bool) -> Headline:
    figures = list(_figures(scene, standing))
    if not standing.valid:
        summary = f"{counted(scene.findings.count, 'violation')} of the line's rules, marked below."
        return Headline("Invalid", "bad", summary, figures)
    summary = f"Checked against every rule of the line. {_prospect(scene, standing)}"
    if standing.from_search and rebalanced:
        summary += " Any cap on moves and frozen parts count as rules."
    if standing.gap:
        return Headline("Valid", "fair", summary, figures)
    return Headline("Optimal", "good", summary, figures)


def _prospect(scene: Scene, standing: Standing) -> str:
    if not standing.of_cycle:
        if standing.gap:
            return f"The fewest workers lie from {standing.bound:,} to {standing.reached:,}."
        return "No balance has fewer workers."
    workers = counted(len(scene.floor.workers), "worker")
    if not standing.gap:
        return f"No shorter cycle is possible with {workers}."
    bound, cycle = map(scene.time.exactly, (standing.bound or 0, standing.reached))
    return f"The shortest cycle with {workers} lies from {bound} to {cycle}."


def _figures(scene: Scene, standing: Standing) -> Iterator[Figure]:
    workers, time = scene.floor.workers, scene.time
    crew = Figure(
        "Workers", f"{len(workers):,}", f"at {counted(len(scene.floor.manned), 'station')}"
    )
    peak = f"highest load {time(max(worker.load for worker in workers))}"
    cycle = Figure(
        "Shortest cycle" if standing.of_cycle else "Cycle", time.exactly(scene.cycle), peak
    )
    work = sum(worker.load for worker in workers)
    idle = sum(max(0, scene.cycle - worker.load) for worker in workers)

    yield cycle if standing.of_cycle else crew
    yield _bound(scene, standing)
    yield _gap(scene, standing)
    efficiency = work / (scene.cycle * len(workers))
    yield Figure("Efficiency", f"{efficiency:.1%}", f"{time.with_unit(work)} of work")
    yield Figure("Idle time", time.with_unit(idle), "per cycle, all workers")
    yield crew if standing.of_cycle else cycle


def _bound(scene: Scene, standing: Standing) -> Figure:
    if standing.bound is None:
        return Figure("Lower bound", NO_FIGURE, "the line has no valid balance")
    value = scene.time.exactly(standing.bound) if standing.of_cycle else f"{standing.bound:,}"
    source = "proven by the search" if standing.from_search else "worked out from the line"
    return Figure("Lower bound", value, source)


def _gap(scene: Scene, standing: Standing) -> Figure:
    if standing.gap is None or standing.bound is None:
        return Figure("Gap", NO_FIGURE, "needs a valid balance")
    excess = standing.reached - standing.bound
    above = scene.time.with_unit(excess) if standing.of_cycle else counted(excess, "worker")
    return Figure("Gap", f"{standing.gap:.1%}", f"{above} at most" if excess else "at the bound")
