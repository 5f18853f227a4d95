"""CP-SAT on the schedule of one station, whose tasks are settled."""

from collections import defaultdict
from itertools import combinations, permutations
from math import ceil, gcd
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import CpSolverStatus, SolveWrapper

from taktline.exact.cpsat.formula import Formula, Interval, Literal, Variable
from taktline.exact.cpsat.parameters import parameters
from taktline.model.floor_work import FloorSchedule, FloorWork, Ways
from taktline.model.problem.station_work import StationWork

Takers = dict[int, Literal]
"""For each worker who may have a bundle, whether they do."""
_OUTSIDE = -1
"""In place of a job: where a round begins and ends."""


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
    least, value = _least(formula, length, effort, seconds)
    if least is None or not value:
        return ScheduleOutcome(least)
    order = [value[start] for start in starts]
    return ScheduleOutcome(least * unit, (order, _workers(takers, value)))


def shortest_floor_schedule(
    floor: FloorWork, horizon: int, effort: float, seconds: float
) -> tuple[int | None, FloorSchedule | None]:
    """Likewise under the rules of the floor: `least` as in `ScheduleOutcome`, and a schedule."""
    work = floor.work
    if any(job.start is not None and not 0 <= job.start <= horizon for job in work.jobs):
        return None, None
    unit = gcd(
        work.cycle,
        *(time for job in work.jobs for time in (job.duration, job.start or 0)),
        *(lag for _, _, lag in floor.joints),
        *{time for table in floor.ways or () for row in table for time in row},
    )
    formula = Formula(lambda: False)
    length = formula.integer(work.cycle // unit, horizon // unit, 0)
    starts = _starts(formula, work, length, horizon, unit)
    for one, other, lag in floor.joints:
        formula.linear({starts[other]: 1, starts[one]: -1}, least=lag // unit)
    takers = _floor_takers(formula, floor)
    _overlaps(formula, work, starts, takers, unit, floor.partners)
    arcs: list[dict[tuple[int, int], Literal]] = []
    for worker in floor.crew:
        has = [each.get(worker) for each in takers]
        _what_one_may_have(formula, work, has, length, unit)
        if floor.ways:
            arcs.append(_round(formula, work, floor.ways, has, starts, length, horizon, unit))
    least, value = _least(formula, length, effort, seconds)
    if least is None or not value:
        return least, None
    times = [value[start] * unit for start in starts]
    order = [job for own in arcs for job in _path(own, value)]
    order = order or sorted(range(len(times)), key=times.__getitem__)
    return least * unit, FloorSchedule(0, times, _workers(takers, value), order)


def _least(
    formula: Formula, length: Variable, effort: float, seconds: float
) -> tuple[int | None, list[int]]:
    """A bound on the length, or None if there is no solution; and the best values found."""
    formula.minimize({length: 1})
    chosen = parameters(workers=1, seed=0, work=effort, presolve=False)
    chosen.max_time_in_seconds = max(seconds, 0.0)
    solver = SolveWrapper()
    solver.set_parameters(chosen)
    response = solver.solve(formula.finish(with_hint=False))  # type: ignore[no-untyped-call]
    if response.status == CpSolverStatus.INFEASIBLE:
        return None, []
    if response.status not in (CpSolverStatus.OPTIMAL, CpSolverStatus.FEASIBLE):
        return 0, []
    return ceil(response.best_objective_bound), list(response.solution)


def _workers(takers: list[Takers], value: list[int]) -> list[int]:
    return [next(worker for worker, does in each.items() if value[does]) for each in takers]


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


def _floor_takers(formula: Formula, floor: FloorWork) -> list[Takers]:
    if floor.reach is None:
        takers = _takers(formula, floor.work, floor.crew)
    else:
        takers = [{worker: formula.flag(False) for worker in own} for own in floor.reach]
        for each in takers:
            formula.exactly_one(each.values())
    chances = ([each[worker] for each in takers if worker in each] for worker in floor.crew)
    formula.at_most(floor.most_workers, [formula.any_of(own) for own in chances if own])
    return takers


def _overlaps(
    formula: Formula,
    work: StationWork,
    starts: list[Variable],
    takers: list[Takers],
    unit: int,
    partners: frozenset[tuple[int, int]] = frozenset(),
) -> None:
    sharing: dict[int | str, dict[int, Interval]] = defaultdict(dict)
    for number, (job, start) in enumerate(zip(work.jobs, starts, strict=True)):
        if duration := job.duration // unit:
            for zone in sorted(job.zones):
                sharing[zone][number] = formula.interval(start, duration)
            for worker, does in takers[job.bundle].items():
                sharing[worker][number] = formula.interval(start, duration, only_if=does)
    with_partner = {job for job, _ in partners}
    for intervals in sharing.values():
        # Partners never have one worker, so the exception is only ever used in a zone.
        excepted = sorted(with_partner.intersection(intervals))
        others = [each for job, each in intervals.items() if job not in with_partner]
        for own in [[intervals[job]] for job in excepted] or [[]]:
            formula.no_overlap(others + own)
        for pair in combinations(excepted, 2):
            if pair not in partners:
                formula.no_overlap([intervals[job] for job in pair])


def _round(
    formula: Formula,
    work: StationWork,
    ways: Ways,
    has: list[Literal | None],
    starts: list[Variable],
    length: Variable,
    horizon: int,
    unit: int,
) -> dict[tuple[int, int], Literal]:
    """One worker's jobs form a path from `_OUTSIDE` and back. Returns the arcs that it may take."""
    does = {k: own for k, job in enumerate(work.jobs) if (own := has[job.bundle]) is not None}
    if not does:
        return {}
    time = {job: work.jobs[job].duration // unit for job in does}
    begin, end, back = (formula.integer(0, horizon // unit, 0) for _ in range(3))
    arcs, load = {}, {length: -1, back: 1}
    for job, own in does.items():
        load[own] = load.get(own, 0) + time[job]
        arcs[_OUTSIDE, job], arcs[job, _OUTSIDE] = formula.flag(False), formula.flag(False)
        formula.linear({starts[job]: 1, begin: -1}, least=0, only_if=own)
        formula.linear({end: 1, starts[job]: -1}, least=time[job], only_if=own)
    for one, other in permutations(does, 2):
        if not (other in work.waits[one] and time[one] + time[other]):
            way = ways.forward[one][other] // unit
            arc = arcs[one, other] = formula.flag(False)
            load[arc] = way
            formula.linear({starts[other]: 1, starts[one]: -1}, least=time[one] + way, only_if=arc)
    for last in does:
        returns = {arcs[_OUTSIDE, job]: ways.returning[last][job] // unit for job in does}
        formula.linear({**returns, back: -1}, most=0, only_if=arcs[last, _OUTSIDE])
    formula.linear({end: 1, back: 1, begin: -1, length: -1}, most=0)
    formula.linear(load, most=0)
    idle = ~formula.any_of(list(dict.fromkeys(does.values())))
    skips = {(_OUTSIDE, _OUTSIDE): idle} | {(job, job): ~own for job, own in does.items()}
    node = {job: number for number, job in enumerate([_OUTSIDE, *does])}
    formula.circuit([(node[a], node[b], arc) for (a, b), arc in (arcs | skips).items()])
    return arcs


def _path(arcs: dict[tuple[int, int], Literal], value: list[int]) -> list[int]:
    following = {one: other for (one, other), arc in arcs.items() if value[arc]}
    path = [following.get(_OUTSIDE, _OUTSIDE)]
    while path[-1] != _OUTSIDE:
        path.append(following[path[-1]])
    return path[:-1]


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
