"""CP-SAT on the schedule of one station, whose tasks are settled."""

from collections import defaultdict
from collections.abc import Hashable
from fractions import Fraction
from itertools import combinations, permutations, product
from math import ceil, gcd
from typing import NamedTuple

from ortools.sat.python.cp_model_helper import CpSolverStatus, SolveWrapper

from taktline.exact.cpsat.formula import Formula, Interval, Literal, Terms
from taktline.exact.cpsat.parameters import parameters
from taktline.model.margins import root_above, unit_of_squares
from taktline.model.station_work import StationWork
from taktline.model.timing import Way

_OUTSIDE = -1
"""In place of a block: where a round begins and ends."""


class ScheduleOutcome(NamedTuple):
    """What CP-SAT found and proved of a station's schedule."""

    least: int | None
    """No schedule is shorter, if this is beyond the station's time. None if none exists."""
    workers: dict[int, int] | None = None
    """Each block's worker, in the order in which workers and zones take the blocks."""


def shortest_schedule(
    work: StationWork, may_overrun: bool, effort: float, seconds: float
) -> ScheduleOutcome:
    """Any schedule within the station's time counts as shortest. `effort` is CP-SAT's own time."""
    if not all(0 <= start <= work.time for start in work.pins.values()):
        return ScheduleOutcome(None)
    model = _StationModel(work, may_overrun)
    chosen = parameters(workers=1, seed=0, work=effort, presolve=False)
    chosen.max_time_in_seconds = max(seconds, 0.0)
    solver = SolveWrapper()
    solver.set_parameters(chosen)
    response = solver.solve(model.formula.finish(with_hint=False))  # type: ignore[no-untyped-call]
    if response.status == CpSolverStatus.INFEASIBLE:
        return ScheduleOutcome(None)
    if response.status not in (CpSolverStatus.OPTIMAL, CpSolverStatus.FEASIBLE):
        return ScheduleOutcome(0)
    least = ceil(response.best_objective_bound) * model.unit
    return ScheduleOutcome(least, model.workers(list(response.solution)))


class _StationModel:
    """Minimizes the length of a schedule. Times are in the largest `unit` that divides them all."""

    def __init__(self, work: StationWork, may_overrun: bool) -> None:
        self._work, timing, blocks = work, work.timing, range(len(work.blocks))
        way = timing.way
        ways = {way(*each) for each in product(blocks, blocks, (False, True))} if way else {0}
        lags = [(a, b, lag) for a, own in timing.joints.items() for b, lag in own.items()]
        times = *timing.durations, *work.pins.values(), *ways, *(lag for _, _, lag in lags)
        self.unit = unit = gcd(*times, work.time if way else 0, work.has_margins) or 1
        squares = sum((bundle.square for bundle in work.bundles), Fraction(0))
        self._square_unit = unit_of_squares(squares)
        one_by_one = (
            sum(timing.durations) + max(ways) * (len(blocks) + 1) + root_above(ceil(squares))
        )
        self._horizon = max(work.time, one_by_one if may_overrun else 0) // unit
        self._durations = [duration // unit for duration in timing.durations]
        self.formula = formula = Formula(lambda: False)
        self._length = formula.integer(work.time // unit, self._horizon, 0)
        self._starts = starts = list(map(self._start, blocks))
        lags += [(a, b, timing.durations[b]) for a in blocks for b in timing.waits[a]]
        for later, earlier, lag in lags:
            formula.linear({starts[later]: 1, starts[earlier]: -1}, least=lag // unit)
        self._takers = self._share_out()
        self._overlaps()
        self._rounds = []
        for worker in work.workers:
            has = {k: each[worker] for k, each in enumerate(self._takers) if worker in each}
            margin = self._margin(has)
            self._what_one_may_have(has, margin)
            if way and has:
                self._rounds.append(self._round(way, has, margin))
        formula.minimize({self._length: 1})

    def workers(self, value: list[int]) -> dict[int, int]:
        """Each block's worker in a solution, in the order of the starts."""
        order = [block for arcs in self._rounds for block in _path(arcs, value)]
        order = sorted(order or range(len(self._starts)), key=lambda k: value[self._starts[k]])
        chosen = [next(k for k, does in each.items() if value[does]) for each in self._takers]
        return {block: chosen[self._work.blocks[block].bundle] for block in order}

    def _start(self, block: int) -> int:
        pin = self._work.pins.get(block)
        least, most = (0, self._horizon) if pin is None else (pin // self.unit,) * 2
        start = self.formula.integer(least, most, 0)
        self.formula.linear({self._length: 1, start: -1}, least=self._durations[block])
        return start

    def _share_out(self) -> list[dict[int, Literal]]:
        """For each bundle and each worker who may have it, whether they do."""
        work, formula, crew = self._work, self.formula, self._work.workers
        takers: list[dict[int, Literal]] = [{} for _ in work.bundles]
        # Workers with nothing given are alike, so the longest open bundle needs only the first.
        alike = sum(bool(bundle.worker) for bundle in work.bundles)
        for number, bundle in sorted(enumerate(work.bundles), key=lambda each: -each[1].load):
            alike += not bundle.worker
            takers[number] = {each: formula.flag(False) for each in bundle.reach or crew[:alike]}
            formula.exactly_one(takers[number].values())
        if len(crew) > work.places:
            chances = ([each[worker] for each in takers if worker in each] for worker in crew)
            formula.at_most(work.places, map(formula.any_of, chances))
        return takers

    def _overlaps(self) -> None:
        work, formula, partners = self._work, self.formula, self._work.timing.partners
        sharing: dict[Hashable, dict[int, Interval]] = defaultdict(dict)
        for block, (start, duration) in enumerate(zip(self._starts, self._durations, strict=True)):
            if duration:
                for zone in work.timing.zones[block]:
                    sharing[zone][block] = formula.interval(start, duration)
                for worker, does in self._takers[work.blocks[block].bundle].items():
                    sharing[worker][block] = formula.interval(start, duration, only_if=does)
        with_partner = {block for block, _ in partners}
        for intervals in sharing.values():
            # Partners never have one worker, so the exception is only ever used in a zone.
            excepted = sorted(with_partner.intersection(intervals))
            others = [each for block, each in intervals.items() if block not in with_partner]
            for own in [[intervals[block]] for block in excepted] or [[]]:
                formula.no_overlap(others + own)
            for pair in combinations(excepted, 2):
                if pair not in partners:
                    formula.no_overlap([intervals[block] for block in pair])

    def _margin(self, has: dict[int, Literal]) -> Terms:
        unit, bundles = self._square_unit, self._work.bundles
        squares = {does: bundles[number].square // unit**2 for number, does in has.items()}
        return {self.formula.root(squares, self._horizon, unit): 1} if any(squares.values()) else {}

    def _what_one_may_have(self, has: dict[int, Literal], margin: Terms) -> None:
        work, formula = self._work, self.formula
        own = {does: work.bundles[number] for number, does in has.items()}
        loads = {does: each.load // self.unit for does, each in own.items()}
        formula.linear({self._length: -1, **loads, **margin}, most=0)
        formula.linear({does: each.strain for does, each in own.items()}, most=work.strain_limit)
        for bits, most in work.kind_limits:
            kinds = (bits & 1 << k for k in range(bits.bit_length()))
            users = ([does for does, each in own.items() if each.kinds & kind] for kind in kinds)
            formula.at_most(most, map(formula.any_of, filter(None, users)))

    def _round(
        self, way: Way, has: dict[int, Literal], margin: Terms
    ) -> dict[tuple[int, int], Literal]:
        """One worker's blocks form a path from `_OUTSIDE` and back. Returns its possible arcs."""
        work, formula, starts, time = self._work, self.formula, self._starts, self._durations
        does = {k: has[block.bundle] for k, block in enumerate(work.blocks) if block.bundle in has}
        begin, end, back = (formula.integer(0, self._horizon, 0) for _ in range(3))
        arcs, load = {}, {self._length: -1, back: 1, **margin}
        for block, own in does.items():
            load[own] = load.get(own, 0) + time[block]
            arcs[_OUTSIDE, block], arcs[block, _OUTSIDE] = formula.flag(False), formula.flag(False)
            formula.linear({starts[block]: 1, begin: -1}, least=0, only_if=own)
            formula.linear({end: 1, starts[block]: -1}, least=time[block], only_if=own)
        for one, other in permutations(does, 2):
            if not (other in work.timing.waits[one] and time[one] + time[other]):
                arc = arcs[one, other] = formula.flag(False)
                load[arc] = way(one, other, False) // self.unit
                gap = {starts[other]: 1, starts[one]: -1}
                formula.linear(gap, least=time[one] + load[arc], only_if=arc)
        for last in does:
            returns = {arcs[_OUTSIDE, first]: way(last, first, True) // self.unit for first in does}
            formula.linear({**returns, back: -1}, most=0, only_if=arcs[last, _OUTSIDE])
        formula.linear({end: 1, back: 1, begin: -1, self._length: -1}, most=0)
        formula.linear(load, most=0)
        idle = ~formula.any_of(list(has.values()))
        skips = {(_OUTSIDE, _OUTSIDE): idle} | {(block, block): ~own for block, own in does.items()}
        node = {block: number for number, block in enumerate([_OUTSIDE, *does])}
        formula.circuit([(node[a], node[b], arc) for (a, b), arc in (arcs | skips).items()])
        return arcs


def _path(arcs: dict[tuple[int, int], Literal], value: list[int]) -> list[int]:
    following = {one: other for (one, other), arc in arcs.items() if value[arc]}
    path = [following.get(_OUTSIDE, _OUTSIDE)]
    while path[-1] != _OUTSIDE:
        path.append(following[path[-1]])
    return path[:-1]
