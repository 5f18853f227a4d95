"""What today's balance breaks, and what a new one changes."""

from collections import defaultdict

from taktline.model.changes import person_changes, seats_of_people
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.solver.checking.check import check_given
from taktline.solver.checking.completion import CompletionLimits
from taktline.v1.solution_pb2 import Assignment, Balance, Move, Rebalancing


class Changes:
    """Compares any number of balances of a line with the current one."""

    def __init__(self, line: ValidLine, current: Balance, limits: CompletionLimits) -> None:
        durations = line.under(current.assignments).duration
        self._people = seats_of_people(current)
        self._listed = list(line.staff.people) if line.message.people else []
        self._given = {each.task: each for each in current.assignments if each.task in durations}
        added = [task for task in durations if task not in self._given]
        before = _without_stale_times(list(self._given.values()), durations)
        before, result = check_given(line, before, limits)
        unassigned = set(added)
        self.review = Rebalancing(
            before=before,
            broken_before=[
                each
                for each in result.violations
                if not (each.tasks and unassigned.issuperset(each.tasks))
            ],
            added_tasks=added,
            removed_tasks=[each.task for each in current.assignments if each.task not in durations],
        )
        """The part of a rebalancing that needs no new balance."""
        blamed = {task for each in self.review.broken_before for task in each.tasks}
        undecided = set(result.undecided_stations)
        self._sound = {
            station: tasks
            for station, tasks in _by_station(self.review.before).items()
            if station not in undecided
            and blamed.isdisjoint(each.task for each in tasks)
            and all(each.HasField("start") and each.HasField("end") for each in tasks)
        }

    def with_old_times(self, balance: Balance, cycle_time: float) -> Balance:
        """The balance, with today's schedule at each station whose workers keep all their tasks."""
        kept = Balance()
        for station, tasks in _by_station(balance).items():
            old = self._sound.get(station, [])
            if _seats(old) == _seats(tasks) and all(each.end <= cycle_time for each in old):
                tasks = sorted(old, key=lambda each: (each.worker, each.start))
            kept.assignments.extend(tasks)
        return kept

    def to(self, balance: Balance) -> Rebalancing:
        """The review, with the moves and the changes of worker that lead to this balance."""
        rebalancing = Rebalancing()
        rebalancing.CopyFrom(self.review)
        for new in balance.assignments:
            if (old := self._given.get(new.task)) is None:
                continue
            if old.station != new.station:
                rebalancing.moves.append(_move(old, new))
            elif old.worker and old.worker != new.worker:
                rebalancing.worker_changes.append(_move(old, new))
        people, seats = [*self._listed, *self._people], seats_of_people(balance)
        rebalancing.person_changes.extend(person_changes(people, self._people, seats))
        return rebalancing


def _without_stale_times(assignments: list[Assignment], durations: dict[str, int]) -> Balance:
    """The balance without the times of each station at which a task's duration has changed."""
    stale = {
        each.station
        for each in assignments
        if each.HasField("start")
        and each.HasField("end")
        and ticks(each.end) - ticks(each.start) != durations[each.task]
    }
    balance = Balance(assignments=assignments)
    for each in balance.assignments:
        if each.station in stale:
            each.ClearField("start")
            each.ClearField("end")
    return balance


def _by_station(balance: Balance) -> dict[str, list[Assignment]]:
    stations = defaultdict(list)
    for each in balance.assignments:
        stations[each.station].append(each)
    return stations


def _seats(assignments: list[Assignment]) -> dict[str, tuple[object, ...]]:
    return {each.task: (each.worker, each.return_leg, *sorted(each.people)) for each in assignments}


def _move(old: Assignment, new: Assignment) -> Move:
    return Move(
        task=new.task,
        from_station=old.station,
        from_worker=old.worker,
        to_station=new.station,
        to_worker=new.worker,
    )
