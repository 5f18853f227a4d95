"""The right answer to a whole request on a tiny line. It shares no code with the product."""

import math
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from itertools import permutations
from typing import NamedTuple

from enumeration import Enumeration, exact, millionths, partitions, subsets

from taktline.v1.line_pb2 import Line


class Totals(NamedTuple):
    """The figures of some stations. Lower is better, so the least load and strain are negated."""

    workers: int = 0
    moves: int = 0
    changes: int = 0
    level: tuple[float, float] = (0, -math.inf)
    strain: tuple[float, float] = (0, -math.inf)
    stations: int = 0
    horizontal: Fraction = Fraction(0)

    def beside(self, other):
        return Totals(
            *(
                tuple(map(max, mine, theirs)) if isinstance(mine, tuple) else mine + theirs
                for mine, theirs in zip(self, other, strict=True)
            )
        )


class Request:
    """A line with the keywords of `solve`. A crew is {worker's number: their tasks}."""

    def __init__(self, line, keywords):
        self.line, self.keywords = line, keywords
        self.rules = Enumeration(line)
        current = keywords["current"].assignments if "current" in keywords else []
        self.today = {each.task: each for each in current if each.task in self.rules.tasks}
        self.shut = set(keywords.get("frozen_stations", ()))
        self.frozen = set(keywords.get("frozen_tasks", ()))
        self.frozen |= {task for task, each in self.today.items() if each.station in self.shut}
        self.cap = keywords.get("max_moves", math.inf)
        self.aims = keywords.get("then", ["level"])
        self.crews = cache(self._crews)

    def at_cycle(self, ticks):
        line = Line()
        line.CopyFrom(self.line)
        line.cycle_time = ticks / 1e6
        return Request(line, self.keywords)

    def shortest_cycle(self):
        """In millionths, or None. It is the length of a chain, so the sum of some durations."""
        sums = {0}
        for duration in self.rules.duration.values():
            sums |= {total + duration for total in sums}
        cycles = sorted(sums - {0}) or [1]

        def is_enough(cycle):
            best = self.at_cycle(cycle).best()
            return best is not None and best[0] <= self.keywords["workers"]

        position = bisect_left(cycles, True, key=is_enough)
        return cycles[position] if position < len(cycles) else None

    def best(self):
        """The lowest `rank` of any balance that keeps the request, or None."""
        reached = {frozenset(): {Totals()}}
        for name, station in self._stations():
            for done, so_far in list(reached.items()):
                for here, own in self._loads(name, station, done):
                    joined = {one.beside(other) for one in so_far for other in own}
                    reached[done | here] = self._promising(reached.get(done | here, set()) | joined)
        return min(map(self.rank, reached.get(frozenset(self.rules.tasks), ())), default=None)

    def rank(self, totals):
        return *totals[:3], *(getattr(totals, aim) for aim in self.aims)

    def totals_of(self, balance):
        """None if the balance breaks a freeze or the cap."""
        crews, totals = {}, Totals()
        for each in balance.assignments:
            crews.setdefault(each.station, {}).setdefault(each.worker, []).append(each.task)
        for station, crew in crews.items():
            if not self._keeps_freezes(station, crew):
                return None
            totals = totals.beside(self._totals(station, crew))
        return totals if totals.moves <= self.cap else None

    def _stations(self):
        if self.line.stations:
            return [(station.id, station) for station in self.line.stations]
        named = [*(each.station for each in self.today.values()), *self.shut]
        count = max(map(int, named), default=0) + len(self.rules.blocks)
        return [(str(number), None) for number in range(1, count + 1)]

    def _loads(self, name, station, done):
        """Each set of tasks that the station can do next, with the totals of its crews."""
        line = self.line
        places = line.max_workers_per_station if line.HasField("max_workers_per_station") else 1
        if station and station.HasField("max_workers"):
            places = station.max_workers
        for blocks in subsets([block for block in self.rules.blocks if block[0] not in done]):
            here = frozenset(task for block in blocks for task in block)
            if self.rules.may_share_station(here, done, station):
                yield here, self.crews(name, blocks, places)

    def _crews(self, station, blocks, places):
        found = set()
        for parts in partitions(blocks, places):
            if not self.rules.is_crew(blocks, parts):
                continue
            tasks = [[task for block in own for task in block] for own in parts]
            for numbers in permutations(range(1, places + 1), len(parts)):
                crew = dict(zip(numbers, tasks, strict=True))
                if self._keeps_freezes(station, crew):
                    found.add(self._totals(station, crew))
                if not self.today:
                    break
        return self._promising(found)

    def _keeps_freezes(self, station, crew):
        return all(
            self.today[task].station == station and self.today[task].worker in (0, number)
            if task in self.frozen
            else station not in self.shut
            for number, tasks in crew.items()
            for task in tasks
        )

    def _totals(self, station, crew):
        old = [(self.today[t], n) for n, tasks in crew.items() for t in tasks if t in self.today]
        totals = Totals(
            workers=len(crew),
            moves=sum(each.station != station for each, _ in old),
            changes=sum(each.station == station and each.worker not in (0, n) for each, n in old),
            level=_extremes(crew, self.rules.duration),
            strain=_extremes(crew, self.rules.score),
            stations=1,
            horizontal=sum(map(self._overload, crew.values())) if "horizontal" in self.aims else 0,
        )
        unasked = set(Totals._fields[3:]).difference(self.aims)
        return totals._replace(**{aim: Totals._field_defaults[aim] for aim in unasked})

    def _overload(self, tasks):
        def time(task, model):
            times = self.rules.tasks[task].model_durations
            return millionths(exact(times.get(model, 0))) if times else self.rules.duration[task]

        return sum(
            Fraction(model.demand)
            * max(0, sum(time(t, model.id) for t in tasks) - self.rules.cycle)
            for model in self.line.models
        )

    def _promising(self, found):
        """For each count of moves within the cap, those with the fewest workers and changes."""
        least = {}
        for each in found:
            least[each.moves] = min(least.get(each.moves, each[:3]), each[:3])
        return {each for each in found if each.moves <= self.cap and each[:3] == least[each.moves]}


def _extremes(crew, amount):
    sums = [sum(amount[task] for task in tasks) for tasks in crew.values()]
    return max(sums), -min(sums)
