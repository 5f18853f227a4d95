"""One function for each rule of a balance. Each yields every way in which its rule is broken."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from taktline.model.requirements import Requirements
from taktline.model.spelling import Speller
from taktline.model.timetable import Seat, Span, Timetable, exact
from taktline.model.weights import number
from taktline.v1.line_pb2 import TaskGroup
from taktline.v1.solution_pb2 import Assignment


class Breach(NamedTuple):
    """A violation, but for its rule."""

    message: str
    tasks: Sequence[str] = ()
    station: str = ""
    worker: int = 0


def assignment(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    missing = []
    if len(balance.assigned) < len(line.duration):
        missing = [task for task in line.duration if task not in balance.assigned]
    for task in missing:
        yield Breach(f'task "{task}" is not assigned.', [task])
    speller = Speller(missing)
    for each in balance.surplus:
        if each.task in line.duration:
            yield _about(each, "is assigned more than once.")
        else:
            yield _about(each, f"is not a task of the line.{speller.suggestion(each.task)}")
    for each in balance.misplaced:
        yield _about(each, f'is at "{each.station}", which is not a station of the line.')
    for each in balance.mistimed:
        yield _about(each, _timing_fault(each, line.duration[each.task]))


def cycle_time(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for task, (start, end) in balance.span.items():
        if start < 0 or end > line.cycle:
            yield Breach(
                f'task "{task}" runs from {_shown(start)} to {_shown(end)}, '
                f"outside the cycle of {_shown(line.cycle)}.",
                [task],
                *balance.seat[task],
            )


def places(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for (station, worker), tasks in balance.crews.items():
        room = line.places(station)
        if not 1 <= worker <= room:
            why = f"its places are numbered from 1 to {room}" if room else "it is closed"
            message = f'station "{station}" has no worker {worker}: {why}.'
            yield Breach(message, tasks, station, worker)


def precedence(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    seat, head = balance.seat, line.head
    for before, after in line.precedences:
        if before not in seat or after not in seat:
            continue
        there, here = seat[before][0], seat[after][0]
        if there != here:
            if balance.position[there] > balance.position[here]:
                yield Breach(
                    f'task "{after}" is at station "{here}", '
                    f'but its predecessor "{before}" comes later, at "{there}".',
                    [before, after],
                    here,
                )
            continue
        one_block = head.get(before, before) == head.get(after, after)
        span = balance.span if one_block else balance.block_span
        if before in span and after in span and span[before][1] > span[after][0]:
            name = _task if one_block else lambda task: _block(line, task)
            yield Breach(
                f"{name(after)} starts at {_shown(span[after][0])}, before its predecessor, "
                f"{name(before)}, ends at {_shown(span[before][1])}.",
                [before, after],
                here,
            )


def worker_overlap(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for seat, tasks in balance.crews.items():
        for one, other in _overlaps(balance.timed(tasks), balance.span):
            message = f'{_worker(seat)} does "{one}" and "{other}" at the same time.'
            yield Breach(message, [one, other], *seat)


def zone_overlap(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    holders: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for task, zone in line.zone.items():
        if task in balance.span and zone not in line.shared_zones:
            # A block holds a zone once, however many of its tasks are in it.
            holders[balance.seat[task][0], zone].setdefault(line.head.get(task, task), task)
    for (station, zone), blocks in holders.items():
        for one, other in _overlaps(blocks.values(), balance.block_span):
            yield Breach(
                f'{_block(line, one)} and {_block(line, other)} are in zone "{zone}" '
                f'of station "{station}" at the same time.',
                [one, other],
                station,
            )


def ergonomic_limit(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    if line.ergonomic_limit is None:
        return
    for seat, tasks in balance.crews.items():
        strain = sum(line.score[task] for task in tasks)
        if strain > line.ergonomic_limit:
            yield Breach(
                f"{_worker(seat)} carries a score of {_shown(strain)}, "
                f"above the limit of {_shown(line.ergonomic_limit)}.",
                tasks,
                *seat,
            )


def tools(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for task in balance.seated(list(line.tools)):
        station = balance.seat[task][0]
        if lacking := line.tools[task] - line.offered_tools(station):
            message = f'task "{task}" needs {_listed(sorted(lacking))}, which "{station}" lacks.'
            yield Breach(message, [task], station)


def eligible_stations(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for task in balance.seated(list(line.eligible_stations)):
        station = balance.seat[task][0]
        if station not in line.eligible_stations[task]:
            message = f'task "{task}" is at "{station}", which is not among its eligible stations.'
            yield Breach(message, [task], station)


def adjacent(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    seat, span = balance.seat, balance.span
    for first, second in line.follower.items():
        if first not in seat or second not in seat:
            continue
        demand = f'task "{second}" must directly follow "{first}"'
        if seat[first] != seat[second]:
            yield Breach(f"{demand}, but they have different workers.", [first, second])
        elif first in span and second in span and span[first][1] != span[second][0]:
            yield Breach(
                f"{demand}, which ends at {_shown(span[first][1])}, "
                f"but starts at {_shown(span[second][0])}.",
                [first, second],
                *seat[first],
            )


def same_worker(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for tasks, parts in _split(line.rules.same_worker, balance, lambda seat: seat):
        if len(parts) > 1:
            yield Breach(f"{_listed(tasks)} must share a worker, but have {len(parts)}.", tasks)


def same_station(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for tasks, parts in _split(line.rules.same_station, balance, lambda seat: seat[0]):
        if len(parts) > 1:
            stations = _listed([balance.seat[part[0]][0] for part in parts])
            yield Breach(f"{_listed(tasks)} must share a station, but are at {stations}.", tasks)


def different_workers(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for _, parts in _split(line.rules.different_workers, balance, lambda seat: seat):
        for part in parts:
            if len(part) > 1:
                seat = balance.seat[part[0]]
                message = f"{_listed(part)} need different workers, but share {_worker(seat)}."
                yield Breach(message, part, *seat)


def different_stations(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    for _, parts in _split(line.rules.different_stations, balance, lambda seat: seat[0]):
        for part in parts:
            if len(part) > 1:
                station = balance.seat[part[0]][0]
                message = f'{_listed(part)} need different stations, but share "{station}".'
                yield Breach(message, part, station)


def incompatible_zones(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    groups = dict.fromkeys(frozenset(group.zones) for group in line.rules.incompatible_zones)
    if not groups:
        return
    for seat, tasks in balance.crews.items():
        zones = {line.zone[task] for task in tasks if task in line.zone}
        for group in groups:
            if len(clash := zones & group) > 1:
                yield Breach(
                    f"{_worker(seat)} works in the incompatible zones {_listed(sorted(clash))}.",
                    [task for task in tasks if line.zone.get(task) in clash],
                    *seat,
                )


def claims(line: Requirements, balance: Timetable) -> Iterator[Breach]:
    claimed = balance.solution
    if claimed.cycle_time and exact(claimed.cycle_time) != line.cycle:
        yield Breach(
            f"the solution is for a cycle of {claimed.cycle_time:.15g}, "
            f"but the line's is {_shown(line.cycle)}."
        )
    if claimed.workers and claimed.workers != balance.workers:
        yield Breach(f"the solution claims {claimed.workers} workers, but uses {balance.workers}.")


def _overlaps(tasks: Iterable[str], span: dict[str, Span]) -> Iterator[tuple[str, str]]:
    """Every pair that shares a moment. What takes no time overlaps nothing."""
    running: list[str] = []
    free_from = None
    for task in sorted(tasks, key=span.__getitem__):
        start, end = span[task]
        if start == end:
            continue
        if free_from is None or free_from <= start:
            running, free_from = [task], end
            continue
        running = [other for other in running if span[other][1] > start]
        yield from ((other, task) for other in running)
        running.append(task)
        free_from = max(free_from, end)


def _split(
    groups: Iterable[TaskGroup], balance: Timetable, key: Callable[[Seat], Hashable]
) -> Iterator[tuple[list[str], list[list[str]]]]:
    """Each group's tasks, and the parts that they fall into by the key of their seats."""
    for group in groups:
        tasks = balance.seated(group.tasks[:])
        parts = defaultdict(list)
        for task in tasks:
            parts[key(balance.seat[task])].append(task)
        yield tasks, list(parts.values())


def _timing_fault(each: Assignment, duration: int) -> str:
    for field in ("start", "end"):
        if not each.HasField(field):
            return f"has no {field}."
        if exact(time := getattr(each, field)) is None:
            return f"{field}s at {time}, which is no time in any cycle."
    return (
        f"runs from {each.start:.15g} to {each.end:.15g}, "
        f"but its weighted duration is {_shown(duration)}."
    )


def _about(each: Assignment, fault: str) -> Breach:
    return Breach(f"{_task(each.task)} {fault}", [each.task], each.station, each.worker)


def _task(task: str) -> str:
    return f'task "{task}"'


def _block(line: Requirements, task: str) -> str:
    return f'the chain with "{task}"' if task in line.head else _task(task)


def _worker(seat: Seat) -> str:
    return f'worker {seat[1]} of station "{seat[0]}"'


def _listed(names: Sequence[str]) -> str:
    *others, last = (f'"{name}"' for name in names)
    return f"{', '.join(others)} and {last}" if others else last


def _shown(ticks: int) -> str:
    return f"{number(ticks):.6f}".rstrip("0").rstrip(".")
