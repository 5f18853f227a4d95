"""Times one station anew after an edit by hand, keeping each worker's order of work."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise

from taktline.model.budget import Budget
from taktline.model.station_work import StationWork
from taktline.model.timing import Schedule
from taktline.model.valid_line import ValidLine
from taktline.solver.checking import tuning
from taktline.solver.checking.list_schedule import most_urgent_first
from taktline.solver.checking.obstacles import plain_obstacles
from taktline.solver.checking.station_search import annealing_for
from taktline.solver.checking.work_reader import WorkReader
from taktline.v1.solution_pb2 import Assignment


class Retimer:
    """Times any station of one line. A call looks at nothing but that station.

    If it `anneals`, a search also uses the kernels where they are compiled. The first such search
    takes a second to load them.
    """

    def __init__(self, line: ValidLine, anneals: bool = False) -> None:
        self._reader = WorkReader(line)
        self._anneals = anneals

    def timed(
        self,
        station: str,
        rounds: Sequence[Assignment],
        loose: Collection[str] = (),
        search: bool = True,
    ) -> list[Assignment]:
        """The station's assignments with their times, by worker and in the order of work.

        They are valid if valid times are found, and otherwise overrun the station's time. An
        order that contradicts precedence or a simultaneous task stays, for the checker to report.

        Args:
            station: The station's id.
            rounds: All its assignments, each with a worker, and each worker's in the order of work.
                Their starts only suggest an order between the workers.
            loose: The tasks that go wherever in their worker's round they fit best.
            search: Whether the rounds may be reordered if the loose tasks fit nowhere.
        """
        if not rounds:
            return []
        reader = self._reader.under(rounds)
        given = reader.read(station, rounds)
        work, placed = given.unpinned(), defaultdict[int, list[int]](list)
        unplaced = [
            k for k, block in enumerate(work.blocks) if not set(block.tasks).isdisjoint(loose)
        ]
        for block in sorted(range(len(work.blocks)), key=lambda k: work.blocks[k].row):
            if block not in unplaced:
                placed[_worker(work, block)].append(block)
        merges = (
            _merged(work, placed, hints) for hints in ([given.pins, {}] if given.pins else [{}])
        )
        best = _best(work, merges)
        for block in unplaced:
            best = _best(work, _insertions(work, best.workers, block))
        if search and unplaced and any(_rank(work, best)[:2]):
            best = self._reordered(work, best) or best
        timed, people = list(reader.write(work, best)), {each.task: each.people for each in rounds}
        for each in timed:
            each.people.extend(people[each.task])
        return timed

    def _reordered(self, work: StationWork, start: Schedule) -> Schedule | None:
        if plain_obstacles(work):
            return None
        found = next(filter(None, (work.timed(s.workers) for s in most_urgent_first(work))), None)
        if found or not (self._anneals and (annealing := annealing_for(work))):
            return found
        return annealing.search(work, list(start.starts), tuning.RETIMING_EFFORT, Budget())


def _merged(
    work: StationWork, rounds: Mapping[int, list[int]], hints: Mapping[int, int]
) -> dict[int, int]:
    """The rounds as one order, in which the block that can start soonest is always next."""
    timing, schedule = work.timing, Schedule(work.timing)
    queues = {worker: deque(own) for worker, own in rounds.items()}
    left = {block for own in rounds.values() for block in own}
    while heads := {own[0]: worker for worker, own in queues.items() if own}:
        ready = [block for block in heads if left.isdisjoint(timing.waits[block])]
        whole = [k for k in ready if left.intersection(timing.joints.get(k, ())) <= set(ready)]
        _, block = min(
            (hints.get(k, max(schedule.ready(k), schedule.arrival(k, heads[k]))), k)
            for k in whole or ready or heads
        )
        schedule.add(block, heads[block])
        left.remove(queues[heads[block]].popleft())
    return schedule.workers


def _insertions(work: StationWork, workers: dict[int, int], new: int) -> Iterator[dict[int, int]]:
    """The orders with one more block, at each place that changes whom it waits for."""
    timing, worker, order = work.timing, _worker(work, new), list(workers.items())
    first = max((at + 1 for at, (k, _) in enumerate(order) if k in timing.waits[new]), default=0)
    last = min(
        (at for at, (k, _) in enumerate(order) if new in timing.waits[k]), default=len(order)
    )
    first, last = sorted((first, last))
    zones = set(timing.zones[new])
    for at in range(first, last + 1):
        if at == first or order[at - 1][1] == worker or zones & set(timing.zones[order[at - 1][0]]):
            yield dict([*order[:at], (new, worker), *order[at:]])


def _best(work: StationWork, orders: Iterator[dict[int, int]]) -> Schedule:
    return min((_attempt(work, each) for each in orders), key=lambda each: _rank(work, each))


def _attempt(work: StationWork, workers: dict[int, int]) -> Schedule:
    """Valid starts for an order if it has any, or else starts that overrun or contradict a wait."""
    if not (schedule := work.timing.earliest(workers)):
        return work.timing.in_one_pass(workers)
    if schedule.end <= work.time < schedule.length:
        return work.timing.earliest(workers, work.time) or schedule
    return schedule


def _rank(work: StationWork, schedule: Schedule) -> tuple[int, int, int, int]:
    """A schedule's contradicted waits, its overrun, its walking and its length."""
    way, walking, length = work.timing.way, 0, schedule.length
    for own in schedule.rounds.values():
        if way:
            walking += way(own[-1], own[0], True) + sum(way(a, b, False) for a, b in pairwise(own))
    return len(schedule.delays()), max(0, length - work.time), walking, length


def _worker(work: StationWork, block: int) -> int:
    return work.bundles[work.blocks[block].bundle].worker
