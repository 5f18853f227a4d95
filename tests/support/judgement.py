"""Whether a complete balance keeps a line's rules. It shares no code with the product."""

from collections import defaultdict
from itertools import pairwise

from enumeration import Enumeration, exact, millionths


def valid_workers(line, balance):
    """The workers of the balance, or None if it is invalid. It must have each task once."""
    whole, stations = Enumeration(line), defaultdict(list)
    seats = {
        (person, each.station, each.worker)
        for each in balance.assignments
        for person in each.people
    }
    if len(seats) > len({person for person, *_ in seats}):
        return None
    for each in balance.assignments:
        stations[each.station].append(each)
    order = [(each.id, each) for each in line.stations if each.id in stations]
    order = order or [(name, None) for name in sorted(stations, key=int)]
    done, workers = frozenset(), 0
    for name, station in order:
        here = frozenset(each.task for each in stations[name])
        if not (rules := _rules_at(whole, stations[name], station)):
            return None
        if not rules.may_share_station(here, done, station):
            return None
        if not _is_valid_station(rules, stations[name], rules.places(station)):
            return None
        workers += len({each.worker for each in stations[name]}) * rules.copies(here)
        done |= here
    return workers


def _rules_at(whole, assignments, station):
    """The rules with the station's legs and people, or None if those cannot be."""
    block = {each.task: whole.block_of[each.task] for each in assignments}
    legs = {(block[each.task], each.return_leg) for each in assignments}
    teams = {(each.worker, tuple(sorted(each.people))) for each in assignments}
    back = tuple(own for own, is_back in legs if is_back)
    if len(legs) > len(set(block.values())) or len(teams) > len(dict(teams)):
        return None
    named = [(person, block[each.task]) for each in assignments for person in each.people]
    if not all(name in whole.people and whole.suits(name, [own], station) for name, own in named):
        return None
    rules = whole.under(
        back, tuple((block[a.task], tuple(a.people)) for a in assignments if a.people)
    )
    size = rules.copies(block) * bool(whole.line.people)
    is_manned = all(len(set(team)) == size <= whole.max_copies(station) for _, team in teams)
    return rules if is_manned and (whole.line.u_shaped or not back) else None


def _is_valid_station(rules, assignments, places):
    start = {each.task: millionths(exact(each.start)) for each in assignments}
    end = {each.task: millionths(exact(each.end)) for each in assignments}
    work = defaultdict(list)
    for each in sorted(assignments, key=lambda each: (start[each.task], end[each.task])):
        work[each.worker].append(each.task)
    crew = [list(dict.fromkeys(map(rules.block_of.get, tasks))) for tasks in work.values()]
    time = rules.cycle * rules.copies(start)
    for tasks, own in zip(work.values(), crew, strict=True):
        if sorted(tasks) != sorted(task for block in own for task in block):
            return False
        if rules.has_rounds and not _is_valid_round(rules, tasks, start, end, time):
            return False
    blocks = tuple(block for own in crew for block in own)
    begin = {block: start[block[0]] for block in blocks}
    waits = rules.fixed_waits(blocks)
    return (
        len(crew) <= places
        and tuple(work) in rules.numberings(crew, places)
        and all(rules.may_do(frozenset(tasks), rules.copies(start)) for tasks in work.values())
        and all(start[t] >= 0 and start[t] + rules.duration[t] == end[t] <= time for t in start)
        and all(start[t] == begin[rules.block_of[t]] + rules.offset[t] for t in start)
        and waits is not None
        and all(begin[after] >= begin[before] + wait for before, after, wait in waits)
        and not any(rules.overlap(*pair, begin) for pair in rules.rivals(blocks, crew))
    )


def _is_valid_round(rules, tasks, start, end, time):
    ways = sum(rules.between(a, b) for a, b in pairwise(tasks)) + rules.between(
        tasks[-1], tasks[0], True
    )
    if sum(map(rules.duration.get, tasks)) + ways + rules.margin(tasks) > time:
        return False
    changes = sum(rules.block_of[one] != rules.block_of[other] for one, other in pairwise(tasks))
    return (
        changes == len({rules.block_of[task] for task in tasks}) - 1
        and all(end[a] + rules.between(a, b) <= start[b] for a, b in pairwise(tasks))
        and end[tasks[-1]] + rules.between(tasks[-1], tasks[0], True) <= start[tasks[0]] + time
    )
