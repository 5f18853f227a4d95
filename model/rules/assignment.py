"""Rules 1 and 4: each task is done once, inside the cycle, by a worker who does nothing else."""

from collections.abc import Iterator

import numpy as np

from taktline.model.errors import Fault
from taktline.model.problem import Problem
from taktline.model.problem.names import Names
from taktline.model.rules.base import Breach, LineRule, Scope, Setting
from taktline.model.rules.limits import overloading, too_much
from taktline.model.spelling import Speller
from taktline.model.timetable import Timetable, crowds, exact, overlaps
from taktline.model.weights import range_faults, ticks
from taktline.model.wording import amount, worker_at
from taktline.v1.solution_pb2 import Assignment, Rule


class AssignedOnce(LineRule):
    """Each task of the line, and no other, is assigned once, at a station, for its duration."""

    kind = Rule.RULE_ASSIGNMENT
    scope = Scope.ALL

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        duration = balance.line.duration
        missing = [task for task in duration if task not in balance.assigned]
        for task in missing:
            yield Breach(f'task "{task}" is not assigned.', [task])
        speller = Speller(missing)
        for each in balance.surplus:
            if each.task in duration:
                yield _about(each, "is assigned more than once.")
            else:
                yield _about(each, f"is not a task of the line.{speller.suggestion(each.task)}")
        for each in balance.misplaced:
            yield _about(each, f'is at "{each.station}", which is not a station of the line.')
        for each in balance.mistimed:
            yield _about(each, _timing_fault(each, duration[each.task]))


class CycleTime(LineRule):
    """Each task lies inside the cycle."""

    kind = Rule.RULE_CYCLE_TIME
    scope = Scope.TIMES
    settings = (Setting("cycle_time", "cycle_time"),)

    def faults(self) -> Iterator[Fault]:
        line = self.line.message
        if faults := list(range_faults("cycle_time", "the cycle time", line.cycle_time)):
            yield from faults
        elif line.HasField("cycle_time") and ticks(line.cycle_time) == 0:
            message = f"the cycle time is {line.cycle_time:g}, but must be at least 0.000001."
            yield Fault("cycle_time", message)

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        cycle = self.line.cycle
        for task, (start, end) in balance.span.items():
            if start < 0 or (end > cycle and end > balance.station_time(balance.seat[task][0])):
                copies = balance.copies.get(balance.seat[task][0], 1)
                yield Breach(
                    f'task "{task}" runs from {amount(start)} to {amount(end)}, outside the '
                    f"{f'{copies} cycles' if copies > 1 else 'cycle'} of {amount(cycle)}.",
                    [task],
                    *balance.seat[task],
                    excess_time=max(0, end - copies * cycle),
                )

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        capacity = problem.cycle * problem.most_copies
        if tasks := too_much(names, problem.same_worker, problem.duration, capacity):
            limit = f"the cycle time is {amount(self.line.cycle)}"
            raise overloading(tasks, "duration", self.line.duration, limit)


class WorkerOverlap(LineRule):
    """A worker does one task at a time."""

    kind = Rule.RULE_WORKER_OVERLAP
    scope = Scope.TIMES

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        ids, rows = self.line.columns.listed, balance.rows
        crowded = crowds(np.flatnonzero(rows.is_timed), rows.seat, rows.start, rows.end)
        seats = {balance.seat[ids[crowd[0]]] for crowd in crowded}
        for seat, tasks in balance.crews.items():
            for one, other in overlaps(balance.timed(tasks), balance.span) if seat in seats else ():
                message = f'{worker_at(*seat)} does "{one}" and "{other}" at the same time.'
                yield Breach(message, [one, other], *seat)


def _timing_fault(each: Assignment, duration: int) -> str:
    for field in ("start", "end"):
        if not each.HasField(field):
            return f"has no {field}."
        if exact(time := getattr(each, field)) is None:
            return f"{field}s at {time}, which is no time in any cycle."
    takes = "its people take" if each.people else "its weighted duration is"
    return f"runs from {each.start:.15g} to {each.end:.15g}, but {takes} {amount(duration)}."


def _about(each: Assignment, fault: str) -> Breach:
    return Breach(f'task "{each.task}" {fault}', [each.task], each.station, each.worker)
