"""Reads what the rules of the floor ask of each station, out of a balance that may break any."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

from taktline.model.floor_work import FloorWork, Lag, Ways
from taktline.model.graph import components
from taktline.model.problem.station_work import Bundle, StationWork
from taktline.model.rules.reach import Reach
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.solver.checking.work_reader import WorkReader, offsets


class FloorReader:
    """Looks up once what every station needs."""

    def __init__(self, line: ValidLine, balance: Timetable) -> None:
        self._line = line
        self._balance = balance
        self._reader = WorkReader(line, balance)
        self._reach = Reach(line)
        self._partners = defaultdict(list)
        for group in line.message.rules.simultaneous:
            for one, other in permutations(group.tasks, 2):
                self._partners[one].append(other)

    def read(self, station: str, tasks: list[str]) -> FloorWork:
        """The work of a station that has these tasks."""
        line, work = self._line, self._reader.read(station, tasks)
        named = len(line.message.places)
        joints = list(self._joints(work))
        return FloorWork(
            work=work._replace(places=min(work.places, named or work.places)),
            copies=self._balance.copies.get(station, 1),
            ways=self._ways(work) if line.has_transitions else None,
            joints=[*joints, *self._waiting_loops(work)] if joints or line.has_transitions else [],
            partners=frozenset((one, other) for one, other, _ in joints),
            reach=[self._workers_for(bundle) for bundle in work.bundles] if named else None,
        )

    def _ways(self, work: StationWork) -> Ways:
        between, blocks = self._line.between, [job.tasks for job in work.jobs]
        forward, returning = (
            [[between(one[-1], other[0], back) for other in blocks] for one in blocks]
            for back in (False, True)
        )
        return Ways(forward, returning)

    def _joints(self, work: StationWork) -> Iterator[Lag]:
        """Two tasks that have one worker are left to the checker."""
        place = {
            task: (number, job.bundle, offset)
            for number, job in enumerate(work.jobs)
            for task, offset in zip(job.tasks, offsets(self._line, job.tasks), strict=True)
        }
        for task, (job, bundle, offset) in place.items():
            for other in self._partners.get(task, ()):
                if other in place and place[other][1] != bundle:
                    yield job, place[other][0], offset - place[other][2]

    def _waiting_loops(self, work: StationWork) -> Iterator[Lag]:
        """Jobs of no time that wait for each other start together, which `waits` leaves out."""
        job_of = {task: number for number, job in enumerate(work.jobs) for task in job.tasks}
        tasks = self._line.tasks
        before = [
            [job_of[each] for t in job.tasks for each in tasks[t].predecessors if each in job_of]
            for job in work.jobs
        ]
        for first, *others in components(before):
            for other in others:
                yield from ((first, other, 0), (other, first, 0))

    def _workers_for(self, bundle: Bundle) -> list[int]:
        """Where no place reaches all of a bundle, any takes it, and the checker says so."""
        if bundle.worker:
            return [bundle.worker]
        places = set.intersection(*(set(self._reach.places_for(task)) for task in bundle.tasks))
        return [place + 1 for place in sorted(places) or range(len(self._line.message.places))]
