"""The right answer to a whole request on a tiny line. It shares no code with the product."""

import math
from bisect import bisect_left
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product, takewhile
from typing import NamedTuple

from enumeration import (
    Enumeration,
    exact,
    has_floor_rules,
    has_later_rules,
    millionths,
)

from taktline.v1.line_pb2 import Line


class Totals(NamedTuple):
    """The figures of some stations. Lower is better, so the least load and strain are negated."""

    workers: int = 0
    moves: int = 0
    transfers: int = 0
    changes: int = 0
    newcomers: int = 0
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
        self.seat = {
            name: (each.station, each.worker) for each in current[::-1] for name in each.people
        }
        self.shut = set(keywords.get("frozen_stations", ()))
        self.frozen = set(keywords.get("frozen_tasks", ()))
        self.frozen |= {task for task, each in self.today.items() if each.station in self.shut}
        self.cap = keywords.get("max_moves", math.inf)
        self.all_aims = keywords.get(
            "then", ["overload" if line.orders and not line.u_shaped else "level"]
        )
        unranked = ("overload", "horizontal") if line.orders or line.people else ()
        self.aims = list(takewhile(lambda aim: aim not in unranked, self.all_aims))
        self.crews = cache(self._crews)
        self._manned = cache(lambda *load: list(self.rules.crews(*load, fewest_only=False)))

    def at_cycle(self, ticks, **changes):
        line = Line()
        line.CopyFrom(self.line)
        line.cycle_time = ticks / 1e6
        return Request(line, self.keywords | changes)

    def shortest_cycle(self):
        """In millionths, or None."""

        def is_enough(cycle):
            best = self.at_cycle(cycle, then=[]).best()
            return best is not None and best[0] <= self.keywords["workers"]

        for cycles in self._cycle_ranges():
            if is_enough(cycles[-1]):
                return cycles[bisect_left(cycles, True, hi=len(cycles) - 1, key=is_enough)]
        return None

    def _cycle_ranges(self):
        """Rising runs of cycles, inside each of which a longer cycle never needs more workers.

        That holds while each block needs the same copies. Without the rules of the floor, the
        shortest cycle is the length of a path, so the sum of some durations.
        """
        rules = self.rules
        if not (has_floor_rules(self.line) or has_later_rules(self.line)):
            sums = {0}
            for duration in rules.duration.values():
                sums |= {total + duration for total in sums}
            return [sorted(sums - {0}) or [1]]
        pairs = product(rules.tasks, rules.tasks, (False, True))
        longest_way = max(rules.between(*pair) for pair in pairs) + millionths(
            exact(self.line.crossing_time)
        )
        most = max(map(rules.max_copies, self.line.stations or [None]))
        alone = [self._times_alone(block, most) for block in rules.blocks]
        # No earliest schedule ends later, and no round takes longer, than this.
        ample = 1 + sum(map(max, alone)) + (len(rules.tasks) + 1) * longest_way
        steps = {-(-time // k) for times in alone for time in times for k in range(1, most)}
        least = max(1, -(-max(map(min, alone)) // most))
        edges = sorted({least, ample + 1, *(step for step in steps if step > least)})
        return [range(*ends) for ends in pairwise(edges)]

    def _times_alone(self, block, most):
        rules = self.rules
        able = [
            name for name in rules.people if all(rules.own_time(name, t) is not None for t in block)
        ]
        teams = [team for size in range(1, most + 1) for team in combinations(able, size)]
        return [rules.under((), ((block, team),)).alone[block] for team in teams] or [
            rules.alone[block]
        ]

    def best(self):
        """The lowest `rank` of any balance that keeps the request, or None."""
        reached = {(frozenset(), frozenset()): {Totals()}}
        loads = cache(lambda done, name: list(self.rules.loads(done, name)))
        for name in self._stations():
            for (done, busy), so_far in list(reached.items()):
                for here, blocks, back in loads(done, name if self.line.stations else ""):
                    for people, own in self.crews(name, blocks, back).items():
                        if busy.isdisjoint(people):
                            joined = {one.beside(other) for one in so_far for other in own}
                            key = done | here, busy | people
                            reached[key] = self._promising(reached.get(key, set()) | joined)
        whole = [own for (done, _), own in reached.items() if len(done) == len(self.rules.tasks)]
        return min((self.rank(totals) for own in whole for totals in own), default=None)

    def rank(self, totals):
        return *totals[:5], *(getattr(totals, aim) for aim in self.aims)

    def totals_of(self, balance):
        """None if the balance breaks a freeze or the cap."""
        crews, totals = {}, Totals()
        for each in balance.assignments:
            crews.setdefault(each.station, {}).setdefault(each.worker, []).append(each.task)
        staffed = (
            (self.rules.block_of[a.task], tuple(a.people)) for a in balance.assignments if a.people
        )
        rules = self.rules.under((), tuple(staffed))
        for station, crew in crews.items():
            if not self._keeps_freezes(station, crew):
                return None
            totals = totals.beside(self._totals(rules, station, crew))
        return totals if totals.moves <= self.cap else None

    def _stations(self):
        if self.line.stations:
            return [station.id for station in self.line.stations]
        named = [*(each.station for each in self.today.values()), *self.shut]
        count = max(map(int, named), default=0) + len(self.rules.blocks)
        return [str(number) for number in range(1, count + 1)]

    def _crews(self, station, blocks, back):
        """For each set of people that can man the station, the totals of their crews."""
        found, places = {}, self.rules.places(self.rules.station(station))
        for people, _, parts, rules in self._manned(
            blocks, back, station if self.line.stations else ""
        ):
            tasks = [[task for block in own for task in block] for own in parts]
            for numbers in self.rules.numberings(parts, places):
                crew = dict(zip(numbers, tasks, strict=True))
                if self._keeps_freezes(station, crew):
                    found.setdefault(people, set()).add(self._totals(rules, station, crew))
                if not self.today:
                    break
        return {people: self._promising(own) for people, own in found.items()}

    def _keeps_freezes(self, station, crew):
        return all(
            self.today[task].station == station and self.today[task].worker in (0, number)
            if task in self.frozen
            else station not in self.shut
            for number, tasks in crew.items()
            for task in tasks
        )

    def _totals(self, rules, station, crew):
        people = [(name, n) for n, tasks in crew.items() for name in rules.team.get(tasks[0], ())]
        old = [(self.today[t], n) for n, tasks in crew.items() for t in tasks if t in self.today]
        copies = rules.copies(task for tasks in crew.values() for task in tasks)
        overloads = (self._overload(tasks, copies) for tasks in crew.values())
        totals = Totals(
            workers=len(crew) * copies,
            moves=sum(each.station != station for each, _ in old),
            changes=sum(each.station == station and each.worker not in (0, n) for each, n in old),
            transfers=sum(self.seat.get(name, [station])[0] != station for name, _ in people),
            newcomers=sum(self.seat.get(name) != (station, n) for name, n in people if self.seat),
            level=_extremes(crew, rules.duration, copies),
            strain=_extremes(crew, self.rules.score, copies),
            stations=1,
            horizontal=sum(overloads) if "horizontal" in self.aims else 0,
        )
        unasked = set(Totals._fields[5:]).difference(self.aims)
        return totals._replace(**{aim: Totals._field_defaults[aim] for aim in unasked})

    def _overload(self, tasks, copies):
        def time(task, model):
            times = self.rules.tasks[task].model_durations
            return millionths(exact(times.get(model, 0))) if times else self.rules.duration[task]

        return sum(
            Fraction(model.demand)
            * max(0, _share(sum(time(t, model.id) for t in tasks), copies) - self.rules.cycle)
            for model in self.line.models
        )

    def _promising(self, found):
        """For each count of moves within the cap, those with the fewest workers and changes."""
        least = {}
        for each in found:
            least[each.moves] = min(least.get(each.moves, each[:5]), each[:5])
        return {each for each in found if each.moves <= self.cap and each[:5] == least[each.moves]}


def _extremes(crew, amount, copies):
    sums = [_share(sum(amount[task] for task in tasks), copies) for tasks in crew.values()]
    return max(sums), -min(sums)


def _share(total, copies):
    """What falls on one cycle. Whole numbers are much quicker than fractions."""
    return Fraction(total, copies) if total % copies else total // copies
