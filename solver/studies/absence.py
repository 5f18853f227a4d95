"""What the absence of each person costs, and which single training would mend most of it."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from taktline.model.changes import person_changes
from taktline.model.problem.matching import UNMATCHED, cheapest_matching
from taktline.model.valid_line import ValidLine
from taktline.solver.rotation.posts import Flags, People, Posts
from taktline.solver.studies.series import SerialStudy
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason
from taktline.v1.study_pb2 import Absence, StudyCase

ABSENCES_SHARE, LEAST_SECONDS = 0.8, 0.5
"""The share of the time for the absences themselves. A shorter search would only mislead."""
MOST_TRAINEES = 3
"""So many people are tried for a skill, if no training lets every task stay where it is."""
_TRAINED, _SLOWER, _MOVED = 10**6, 1000, 1
"""The costs of a person at a post: who must be trained, who is slower, and who stands elsewhere."""


def study_absence(series: SerialStudy) -> None:
    """Seeks stand-ins for the tasks as they are, then balances for the rest, then trainings."""
    today = series.today()
    if not today.workers:
        series.add(StudyCase(solution=today))
        return
    cover, left = _StandIns(series, today), []
    for name in cover.working:
        if not series.budget.stopped() and (solution := cover.stand_ins(series.line, name)):
            series.add(_case(series, name, solution))
        else:
            left.append(name)
    for done, name in enumerate(left):
        found = cover.searched(series.line, name, ABSENCES_SHARE / (len(left) - done + 1))
        series.add(_case(series, name, found))
    series.cases.sort(key=_cost, reverse=True)
    costly = [c for c in series.cases if c.absence.HasField("lost_output") and _cost(c) > (0, 0)]
    for done, case in enumerate(costly):
        _add_training(series, cover, case, 1 / (len(costly) - done) / MOST_TRAINEES)


def _add_training(series: SerialStudy, cover: "_StandIns", case: StudyCase, share: float) -> None:
    """Where no output is lost, only a training that lets every task stay is worth a try."""
    absence, best = case.absence, _cost(case)
    for trainee, skill in cover.trainings(absence.person, may_move=absence.lost_output > 0):
        if best == (0, 0) or series.budget.stopped():
            return
        line = _trained(series.line, [trainee], skill)
        found = cover.stand_ins(line, absence.person)
        if not found and absence.lost_output:
            found = cover.searched(line, absence.person, share)
        if found and (cost := _cost(_case(series, absence.person, found))) < best:
            absence.trainee, absence.skill, best = trainee, skill, cost
            absence.lost_output_if_trained, absence.moves_if_trained = cost


class _StandIns:
    def __init__(self, series: SerialStudy, today: Solution) -> None:
        self._series, self._today, self._present = series, today, series.line.staff.present
        self._posts = Posts(series.line, today)
        self._fits = self._posts.fits()
        self.working = [self._present[each] for each in self._posts.today]
        self._if_all_knew = cache(self._fits_with)

    def stand_ins(self, line: ValidLine, name: str) -> Solution | None:
        """Today's balance without the person, if others can take the places in turn."""
        posts = self._posts if line is self._series.line else Posts(line, self._today)
        fits = self._fits if line is self._series.line else posts.fits()
        costs = np.where(fits.safe, 0, np.where(fits.likely, _SLOWER, np.inf))
        if UNMATCHED in (people := self._matched(costs, name)) or posts.staffed(people)[1]:
            return None
        solution = Solution(
            status=SolveStatus.SOLVE_STATUS_FEASIBLE,
            stop_reason=StopReason.STOP_REASON_EXHAUSTED,
            cycle_time=line.message.cycle_time,
            workers=len(people),
        )
        names = [self._present[each] for each in people]
        old, new = (dict(zip(each, posts.seats, strict=True)) for each in (self.working, names))
        solution.rebalancing.person_changes.extend(person_changes(self._present, old, new))
        return solution

    def searched(self, line: ValidLine, name: str, share: float) -> Solution:
        """The balance with the fewest moves at the line's cycle, or else the shortest cycle."""
        if self._series.budget.stopped():
            return Solution()
        without, solve = line.copy().message, self._series.solve
        share = max(share, LEAST_SECONDS / max(self._series.budget.left(), LEAST_SECONDS))
        next(each for each in without.people if each.id == name).absent = True
        kept = solve(without, share, current=self._today, fewest_moves=True, then=[])
        if kept.workers:
            return kept
        return solve(without, share, current=self._today, workers="all", then=[])

    def trainings(self, name: str, may_move: bool) -> Iterator[tuple[str, str]]:
        """People with a skill of the absent one to learn, the likeliest first."""
        staff, tasks = self._series.line.staff, self._series.line.tasks
        own = {tasks[task].skill for task in self._posts.tasks(self.working.index(name))} - {""}
        for skill in sorted(staff.holders.keys() & staff.people[name].skills):
            costs = np.where(self._if_all_knew(skill), _TRAINED, np.inf)
            costs[self._fits.likely] = 0
            if UNMATCHED not in (people := self._matched(costs, name)):
                learners = people[costs[np.arange(len(people)), people] > 0]
                yield from [(self._present[each], skill) for each in learners] * (
                    len(learners) == 1
                )
        for skill in sorted(own) * may_move:
            others = [each for each in self._present if skill not in staff.people[each].skills]
            others.sort(key=lambda each: (each in self.working, -(staff.people[each].pace or 1)))
            yield from ((each, skill) for each in others[:MOST_TRAINEES] if each != name)

    def _matched(self, costs: np.ndarray, absent: str) -> People:
        costs = costs + _MOVED * (np.arange(costs.shape[1]) != self._posts.today[:, None])
        costs[:, self._present.index(absent)] = np.inf
        return cheapest_matching(costs)

    def _fits_with(self, skill: str) -> Flags:
        return Posts(_trained(self._series.line, self._present, skill), self._today).fits().likely


def _trained(line: ValidLine, names: list[str], skill: str) -> ValidLine:
    trained, learners = line.copy(), set(names)
    for person in trained.message.people:
        if person.id in learners and skill not in person.skills:
            person.skills[skill] = 1
    return trained


def _case(series: SerialStudy, name: str, found: Solution) -> StudyCase:
    """It leaves the balances out, since a line may have hundreds of people."""
    case, takt = (
        StudyCase(absence=Absence(person=name), solution=found),
        series.line.message.cycle_time,
    )
    for bulky in ("balance", "progress", "worker_loads", "run", "near_miss", "engine_counts"):
        case.solution.ClearField(bulky)
    if found.HasField("rebalancing"):
        case.solution.rebalancing.ClearField("before")
    if found.workers:
        case.absence.lost_output = round(max(0, 1 - takt / found.cycle_time), 6)
    elif found.status == SolveStatus.SOLVE_STATUS_INFEASIBLE:
        case.absence.lost_output = 1
    return case


def _cost(case: StudyCase) -> tuple[float, int]:
    """The output that is lost, which is all unless more is known, and the moves."""
    absence = case.absence
    lost = absence.lost_output if absence.HasField("lost_output") else 1
    return lost, len(case.solution.rebalancing.moves)
