"""Keeps a MIP solver's floating point from deciding what is valid.

The solver sees small whole numbers, rounded so that no balance is lost: its bounds hold. Each of
its solutions is scheduled again in the exact numbers. One that fails yields rows that forbid its
fault, and nothing else.
"""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from taktline.exact.mip import tuning
from taktline.exact.mip.variables import IntegerVariables, StationWorker
from taktline.model.linear_program import ProgramColumn, ProgramRow
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints
from taktline.model.timing import Timing


def coarse(problem: Problem) -> Problem:
    """Rounding every start down with the durations turns a valid schedule into a valid one."""
    cycle, duration = _rounded_down(problem.cycle, problem.duration)
    strain_limit, strain = _rounded_down(problem.strain_limit, problem.strain)
    steps = problem.use_limits.max(axis=0) // tuning.FINEST + 1
    return problem._replace(
        cycle=cycle,
        duration=duration,
        strain_limit=strain_limit,
        strain=strain,
        use_limits=problem.use_limits // steps,
        uses=problem.uses // steps,
    )


def _rounded_down(limit: int, amounts: Ints) -> tuple[int, Ints]:
    step = -(-limit // tuning.FINEST)
    return limit // step, amounts // step


class Candidate:
    """A solution of the solver's, as the columns that are 1, judged by the exact problem."""

    def __init__(
        self, problem: Problem, variables: IntegerVariables, chosen: set[ProgramColumn]
    ) -> None:
        self._problem = problem
        self._variables = variables
        self._duration: list[int] = problem.duration.tolist()
        self._seat = [
            next(seat for seat, column in does.items() if column in chosen)
            for does in variables.does
        ]
        self._start = [0] * problem.blocks
        self._waits = self._waiting(chosen)
        self.cuts = [*self._reversals(), *self._overloads(), *self._overuses()]
        self.cuts = self.cuts or list(self._overruns())
        """The cuts are empty if the plan is valid."""

    def plan(self) -> Plan:
        """The plan, with exact starts. It is valid only if there are no cuts."""
        station, worker = np.array(self._seat, np.int64).T.copy()
        return Plan.simple(station, worker, np.array(self._start, np.int64))

    def _waiting(self, chosen: set[ProgramColumn]) -> list[dict[int, ProgramColumn | None]]:
        """For each block, those of its station that come first, each with any column saying so."""
        seat, zones = self._seat, [set(held) for held in self._problem.held_zones.rows()]
        waits: list[dict[int, ProgramColumn | None]] = [
            {before: None for before in predecessors if seat[before][0] == seat[block][0]}
            for block, predecessors in enumerate(self._problem.predecessors.rows())
        ]
        for (one, other), column in self._variables.before.items():
            together = column in chosen and seat[one][0] == seat[other][0]
            if together and (seat[one] == seat[other] or zones[one] & zones[other]):
                waits[other][one] = column
        return waits

    def _reversals(self) -> Iterator[ProgramRow]:
        """Forbids a block before its predecessor, which the tolerance allows far down the line."""
        does = self._variables.does
        for block, predecessors in enumerate(self._problem.predecessors.rows()):
            station = self._seat[block][0]
            for before in predecessors:
                if self._seat[before][0] > station:
                    early = [x for (at, _), x in does[block].items() if at <= station]
                    late = [x for (at, _), x in does[before].items() if at > station]
                    yield ProgramRow(dict.fromkeys(early + late, 1), "<=", 1)

    def _overloads(self) -> Iterator[ProgramRow]:
        """No worker can take a set of blocks that is too much for one."""
        problem, does = self._problem, self._variables.does
        crews: dict[StationWorker, list[int]] = defaultdict(list)
        for block, seat in enumerate(self._seat):
            crews[seat].append(block)
        for blocks in crews.values():
            for amounts, limit in problem.worker_limits:
                if amounts[blocks].sum() <= limit:
                    continue
                cover, most = _extended_cover(blocks, amounts.tolist(), limit)
                for seat, working in self._variables.in_use.items():
                    terms = {does[block][seat]: 1 for block in cover if seat in does[block]}
                    if len(terms) > most:
                        yield ProgramRow({**terms, working: -most}, "<=", 0)

    def _overuses(self) -> Iterator[ProgramRow]:
        """A station cannot take a set of blocks that passes one of its limits."""
        at, stations = self._variables.at, np.array(self._seat)[:, 0]
        for uses, limits in self._problem.station_limits:
            for station in set(stations.tolist()):
                blocks = np.flatnonzero(stations == station).tolist()
                if uses[blocks].sum() > limits[station]:
                    cover, most = _extended_cover(blocks, uses.tolist(), int(limits[station]))
                    yield ProgramRow({x: 1 for h in cover for x in at(h, station)}, "<=", most)

    def _overruns(self) -> Iterator[ProgramRow]:
        """Times the blocks, and forbids the chain of waits behind the first that overruns."""
        try:
            order = list(TopologicalSorter(dict(enumerate(self._waits))).static_order())
        except CycleError as error:
            yield from self._forbidden(error.args[1])
            return
        # The waits already hold the order of each worker and zone.
        timing = Timing(self._duration, [()] * len(order), self._waits)
        start = timing.in_one_pass({block: block for block in order}).starts
        self._start = [start[block] for block in range(len(order))]
        end = {block: start[block] + self._duration[block] for block in order}
        if chain := [block for block in order if end[block] > self._problem.cycle][:1]:
            while start[chain[0]]:
                chain.insert(0, max(self._waits[chain[0]], key=end.__getitem__))
            yield from self._forbidden(chain)

    def _forbidden(self, chain: list[int]) -> Iterator[ProgramRow]:
        """No station can do these blocks one after another."""
        variables, blocks = self._variables, set(chain)
        links = (self._waits[after][before] for before, after in pairwise(chain))
        orders = {column: 1 for column in links if column is not None}
        for station in variables.options[chain[0]]:
            here = [variables.at(block, station) for block in blocks]
            if all(here):
                terms = {column: 1 for at in here for column in at} | orders
                yield ProgramRow(terms, "<=", len(blocks) + len(orders) - 1)


def _extended_cover(blocks: list[int], amounts: list[int], limit: int) -> tuple[list[int], int]:
    """Widens blocks that pass the limit to a set, and says how many of it stay within the limit.

    The set is made as large as can be. Where many blocks are alike, each choice among them would
    otherwise take a round of its own.
    """
    cover = sorted(blocks, key=amounts.__getitem__)
    while sum(amounts[block] for block in cover[1:]) > limit:
        del cover[0]
    lightest = [amounts[block] for block in cover]
    for block in sorted(set(range(len(amounts))) - set(cover), key=lambda b: (-amounts[b], b)):
        lighter = sorted([*lightest, amounts[block]])[:-1]
        if sum(lighter) <= limit:
            break
        cover.append(block)
        lightest = lighter
    return cover, len(lightest) - 1
