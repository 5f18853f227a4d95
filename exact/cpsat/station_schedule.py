"""CP-SAT on the schedule of one station, whose tasks are settled."""

from collections import defaultdict
from math import ceil, gcd
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import CpSolverStatus, SolveWrapper

from taktline.exact.cpsat.formula import Formula, Literal, Variable
from taktline.exact.cpsat.parameters import parameters
from taktline.model.problem.station_work import StationWork

Takers = dict[int, Literal]
"""For each worker who may have a bundle, whether they do."""


class ScheduleOutcome(NamedTuple):
    """What CP-SAT found and proved of a station's schedule."""

    least: int | None
    """Where it is beyond the cycle, no schedule is shorter. None if none is within the horizon."""
    found: tuple[list[int], list[int]] | None = None
    """Each job's place in time, and each bundle's worker."""


def shortest_schedule(
    work: StationWork, crew: list[int], horizon: int, effort: float, seconds: float
) -> ScheduleOutcome:
    """Any schedule within the cycle is as good as the shortest. `effort` is CP-SAT's own time."""
    unit = gcd(*(job.duration for job in work.jobs), *(job.start or 0 for job in work.jobs)) or 1
    if any(job.start is not None and not 0 <= job.start <= horizon for job in work.jobs):
        return ScheduleOutcome(None)
    formula = Formula(lambda: False)
    length = formula.integer(work.cycle // unit, horizon // unit, 0)
    starts = _starts(formula, work, length, horizon, unit)
    takers = _takers(formula, work, crew)
    _overlaps(formula, work, starts, takers, unit)
    for worker in crew:
        _what_one_may_have(formula, work, [each.get(worker) for each in takers], length, unit)
    formula.minimize({length: 1})

    chosen = parameters(workers=1, seed=0, work=effort, presolve=False)
    chosen.max_time_in_seconds = max(seconds, 0.0)
    solver = SolveWrapper()
    solver.set_parameters(chosen)
    response = solver.solve(formula.finish(with_hint=False))  # type: ignore[no-untyped-call]
    if response.status == CpSolverStatus.INFEASIBLE:
        return ScheduleOutcome(None)
    if response.status not in (CpSolverStatus.OPTIMAL, CpSolverStatus.FEASIBLE):
        return ScheduleOutcome(0)
    value = list(response.solution)
    workers = [next(worker for worker, does in each.items() if value[does]) for each in takers]
    order = [value[start] for start in starts]
    return ScheduleOutcome(ceil(response.best_objective_bound) * unit, (order, workers))


def _starts(
    formula: Formula, work: StationWork, length: Variable, horizon: int, unit: int
) -> list[Variable]:
    starts: list[Variable] = []
    for job, waits in zip(work.jobs, work.waits, strict=True):
        least, most = (0, horizon) if job.start is None else (job.start, job.start)
        starts.append(start := formula.integer(least // unit, most // unit, 0))
        formula.linear({length: 1, start: -1}, least=job.duration // unit)
        for before in waits:
            formula.linear({start: 1, starts[before]: -1}, least=work.jobs[before].duration // unit)
    return starts


def _takers(formula: Formula, work: StationWork, crew: list[int]) -> list[Takers]:
    """Workers with nothing given are alike: the longest open bundle needs only the first."""
    bundles = work.bundles
    reach = sum(bool(bundle.worker) for bundle in bundles)
    takers: list[Takers] = [{} for _ in bundles]
    for number in sorted(range(len(bundles)), key=lambda number: -bundles[number].load):
        given = bundles[number].worker
        reach += not given
        takers[number] = {
            each: formula.flag(False) for each in ([given] if given else crew[:reach])
        }
        formula.exactly_one(takers[number].values())
    return takers


def _overlaps(
    formula: Formula, work: StationWork, starts: list[Variable], takers: list[Takers], unit: int
) -> None:
    sharing: dict[int | str, list[int]] = defaultdict(list)
    for job, start in zip(work.jobs, starts, strict=True):
        if duration := job.duration // unit:
            for zone in sorted(job.zones):
                sharing[zone].append(formula.interval(start, duration))
            for worker, does in takers[job.bundle].items():
                sharing[worker].append(formula.interval(start, duration, only_if=does))
    for intervals in sharing.values():
        formula.no_overlap(intervals)


def _what_one_may_have(
    formula: Formula, work: StationWork, has: list[Literal | None], length: Variable, unit: int
) -> None:
    own = {does: bundle for does, bundle in zip(has, work.bundles, strict=True) if does is not None}
    formula.linear({length: -1, **{does: each.load // unit for does, each in own.items()}}, most=0)
    formula.linear({does: each.strain for does, each in own.items()}, most=work.strain_limit)
    limits: dict[int, dict[str, list[Literal]]] = defaultdict(lambda: defaultdict(list))
    for does, bundle in own.items():
        for limit, kinds in bundle.kinds.items():
            for kind in kinds:
                limits[limit][kind].append(does)
    for limit, by_kind in limits.items():
        formula.at_most(work.most_kinds[limit], map(formula.any_of, by_kind.values()))
