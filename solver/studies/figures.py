"""What a balance costs by the rules of the whole line, which its case may have left out."""

from collections import Counter
from collections.abc import Sequence

from taktline.model.options import MOST_COUNT
from taktline.model.rules.base import LineRule, StudyGroup
from taktline.model.sequences.checker import SequenceChecker
from taktline.model.sequences.costs import workers_worth
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number, ticks
from taktline.v1.solution_pb2 import Solution
from taktline.v1.study_pb2 import StudyCase, StudyKind, WalkingCost

_COUNT_FIELDS = {
    StudyGroup.ERGONOMICS: "ergonomics_violations",
    StudyGroup.ZONES: "zone_violations",
    StudyGroup.ASSIGNMENT: "assignment_violations",
}


def add_figures(
    line: ValidLine, kind: StudyKind.ValueType, rules: Sequence[LineRule], case: StudyCase
) -> None:
    """Fills in the highest strain and use, any helpers, and the violations or walking cost."""
    balance = Timetable(line, case.solution)
    # The case's own copies: at another cycle or without walks, they are not the whole line's.
    copies = dict(case.solution.station_copies)
    strains = (
        -(-sum(line.score[task] for task in tasks) // copies.get(station, 1))
        for (station, _), tasks in balance.crews.items()
    )
    case.highest_strain = number(max(strains, default=0))
    if case.limited:
        used = Counter[str]()
        for task, (station, _) in balance.seat.items():
            used[station] += ticks(line.tasks[task].uses.get(case.limited, 0))
        case.highest_use = number(max(used.values()))
    if (sequence := case.solution.sequence).orders:
        case.helpers = workers_worth(sequence.overload, line.book.cars, case.solution.cycle_time)
    if kind == StudyKind.STUDY_KIND_WALKING:
        case.walking_cost.CopyFrom(_walking_cost(line, balance, copies))
    for group, field in _COUNT_FIELDS.items():
        if kind == StudyKind.STUDY_KIND_RULES and not getattr(case, group):
            counts = (rule.violation_count(balance) for rule in rules if rule.study_group is group)
            setattr(case, field, min(sum(counts), MOST_COUNT))


def recosted(line: ValidLine, solution: Solution) -> Solution:
    """A copy of the solution with the overload that it has on this line, and no bound on that."""
    before, copy = solution.sequence, Solution()
    sequence = SequenceChecker(line, solution.balance).costed(before.orders[:])
    sequence.spacing_faults_bound, sequence.overload_bound = before.spacing_faults_bound, 0
    sequence.proven = before.spacing_faults == before.spacing_faults_bound and not sequence.overload
    copy.CopyFrom(solution)
    copy.sequence.CopyFrom(sequence)
    return copy


def _walking_cost(line: ValidLine, balance: Timetable, copies: dict[str, int]) -> WalkingCost:
    total, overruns = 0, list[int]()
    for seat in balance.crews:
        order, built = balance.order_of_work(seat), copies.get(seat[0], 1)
        walking = sum(line.transitions_after(order))
        total += walking
        overrun = walking + sum(line.duration[task] for task in order) - built * line.cycle
        if overrun > 0:
            overruns += [overrun] * built
    return WalkingCost(
        time=number(total),
        overrunning_workers=len(overruns),
        mean_overrun=number(round(sum(overruns) / max(1, len(overruns)))),
        longest_overrun=number(max(overruns, default=0)),
    )
