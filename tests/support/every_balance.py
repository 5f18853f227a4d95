"""Every valid balance of a tiny line, without any of the product's code."""

from functools import cache

from enumeration import Enumeration, partitions, subsets


def every_balance(line, stations=None):
    """Each as {station id: [the tasks of each worker]}. Unlisted stations have gaps if counted."""
    rules = Enumeration(line)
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
        places = rules.places(station)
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
