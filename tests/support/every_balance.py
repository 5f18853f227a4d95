"""Every valid balance of a tiny line, and its figures, without any of the product's code."""

from fractions import Fraction
from functools import cache
from itertools import permutations

from enumeration import Enumeration, exact, millionths, partitions, subsets


def every_balance(line, stations=None):
    """Each as {station id: [the tasks of each worker]}. Unlisted stations have gaps if counted."""
    rules = Enumeration(line)
    usual = line.max_workers_per_station if line.HasField("max_workers_per_station") else 1
    listed = list(line.stations) or [None] * (stations or len(rules.blocks))
    may_skip = bool(line.stations or stations)

    @cache
    def crews_for(blocks, places):
        return [
            [[task for block in own for task in block] for own in crew]
            for crew in partitions(blocks, places)
            if rules.is_crew(blocks, crew)
        ]

    @cache
    def endings(position, done):
        return list(from_here(position, done))

    def from_here(position, done):
        if len(done) == len(rules.tasks):
            yield {}
            return
        if position == len(listed):
            return
        station = listed[position]
        name = station.id if station else str(position + 1)
        places = station.max_workers if station and station.HasField("max_workers") else usual
        if may_skip:
            yield from endings(position + 1, done)
        for blocks in subsets([block for block in rules.blocks if block[0] not in done]):
            here = frozenset(task for block in blocks for task in block)
            if not rules.may_share_station(here, done, station):
                continue
            crews = crews_for(blocks, places)
            for rest in endings(position + 1, done | here) if crews else ():
                yield from ({name: crew, **rest} for crew in crews)

    return from_here(0, frozenset())


def crews_of(solution):
    crews = {}
    for each in solution.balance.assignments:
        crews.setdefault(each.station, {}).setdefault(each.worker, []).append(each.task)
    return {station: list(crew.values()) for station, crew in crews.items()}


class Figures:
    """Lower is better in each."""

    def __init__(self, line):
        self.line = line
        self.rules = Enumeration(line)

    def of(self, balance, aims):
        workers = [tasks for crew in balance.values() for tasks in crew]
        figures = {
            "level": lambda: _extremes(workers, self.rules.duration),
            "strain": lambda: _extremes(workers, self.rules.score),
            "stations": lambda: len(balance),
            "horizontal": lambda: sum(map(self._overload, workers)),
        }
        return len(workers), *(figures[aim]() for aim in aims)

    def changes(self, balance, current):
        """The moves, and the fewest changes of worker that any numbering of the crews gives."""
        old = {each.task: each for each in current.assignments}
        moves = changes = 0
        for station, crew in balance.items():
            known = [[old[task] for task in tasks if task in old] for tasks in crew]
            moves += sum(each.station != station for tasks in known for each in tasks)
            changes += min(
                sum(
                    each.station == station and each.worker != number
                    for tasks, number in zip(known, numbers, strict=True)
                    for each in tasks
                )
                for numbers in permutations(range(1, self._places(station) + 1), len(crew))
            )
        return moves, changes

    def _places(self, station):
        own = [s.max_workers for s in self.line.stations if s.id == station and s.max_workers]
        return own[0] if own else self.line.max_workers_per_station or 1

    def _overload(self, tasks):
        def time(task, model):
            times = self.rules.tasks[task].model_durations
            return millionths(exact(times.get(model, 0))) if times else self.rules.duration[task]

        return sum(
            Fraction(model.demand)
            * max(0, sum(time(t, model.id) for t in tasks) - self.rules.cycle)
            for model in self.line.models
        )


def _extremes(workers, amount):
    totals = [sum(amount[task] for task in tasks) for tasks in workers]
    return max(totals), max(totals) - min(totals)
