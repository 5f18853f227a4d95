"""What the cases of a study have found, and what each can learn from the others.

A balance holds for every looser case, and a bound for every tighter one. Where copies differ,
neither of two cases is the tighter: see `tightness`.
"""

from typing import NamedTuple

from taktline.model.checker import Checker
from taktline.model.options import rank
from taktline.model.rules import rules_of
from taktline.model.valid_line import ValidLine
from taktline.solver.studies.cases import case_line, study_cases
from taktline.solver.studies.figures import add_figures, recosted
from taktline.solver.studies.tightness import Tightness, tightnesses
from taktline.v1.solution_pb2 import Balance, Rule, Solution, SolveStatus, StopReason
from taktline.v1.study_pb2 import Study, StudyCase, StudyKind, StudyResult

UNFINISHED = (StopReason.STOP_REASON_UNSPECIFIED, StopReason.STOP_REASON_CANCELLED)

QUIET_SECONDS_PER_TASK = 0.001
"""A search counts as settled after this long without a better balance, and half of its time."""

_INFEASIBLE = SolveStatus.SOLVE_STATUS_INFEASIBLE
_CHANGE_OVERLOAD = (
    StudyKind.STUDY_KIND_CYCLE_TIME,
    StudyKind.STUDY_KIND_WALKING,
    StudyKind.STUDY_KIND_DRIFT,
)


class Evidence(NamedTuple):
    """All that decides what a case shows."""

    own: Solution
    best: Solution | None
    """The best balance of this case and the tighter ones."""
    bound: int
    refuted: bool
    """Whether a looser case has no balance."""


class StudyResults:
    """The solutions of a study's cases so far."""

    def __init__(self, line: ValidLine, study: Study) -> None:
        self._line = line
        self._kind = study.kind
        self._cases = study_cases(line, study)
        self._tightnesses = tightnesses(line, study.kind, self._cases)
        self._rules = rules_of(line)
        self._own: dict[Tightness, Solution] = {}
        self._shown: dict[int, tuple[Evidence, StudyCase]] = {}
        self._recosted: dict[Tightness, tuple[Solution, Solution]] = {}
        """For each case, the latest that `_costed` was given, and what it made of it."""
        pairs = zip(self._tightnesses, self._cases, strict=True)
        self.variants = dict(sorted(pairs, key=lambda pair: -sum(pair[0].demands)))
        """A case for each distinct problem, the tightest first."""

    def resume(self, earlier: StudyResult) -> None:
        """Takes over what an earlier run of the same study found."""
        for tightness, case in zip(
            tightnesses(self._line, self._kind, earlier.cases), earlier.cases, strict=True
        ):
            if case.HasField("solution") and tightness in self.variants:
                self.record(tightness, case.solution)

    def record(self, variant: Tightness, news: Solution) -> None:
        """Keeps a case's latest solution. One that is run again loses no balance and no bound."""
        if before := self._own.get(variant):
            bound = max(before.lower_bound, news.lower_bound)
            best = _best([news, before])
            news = self._concluded(variant, Evidence(news, best, bound, refuted=False))
        self._own[variant] = news

    def stop_reason(self, variant: Tightness) -> StopReason.ValueType:
        """Why the case's own last search ended; unspecified if it has not."""
        return self._own.get(variant, Solution()).stop_reason

    def is_proven(self, variant: Tightness) -> bool:
        """Whether the case is proven, by its own search or by those of others."""
        own, best, bound, refuted = self._evidence(variant)
        return _fewest(best) <= bound if best else refuted or own.status == _INFEASIBLE

    def start(self, variant: Tightness) -> Balance | None:
        """The best balance of this case or one that asks more, even if their copies differ.

        That of a looser case is broken nearly everywhere, and a worse start than none.
        """
        found = self._own.items()
        best = _best([each for at, each in found if at == variant or at.asks_more_than(variant)])
        return best.balance if best else None

    def result(self) -> StudyResult:
        """The result with every case as it stands."""
        return StudyResult(kind=self._kind, cases=map(self._case, range(len(self._cases))))

    def _case(self, position: int) -> StudyCase:
        """A case with its figures. They take a while, so it is kept until its evidence changes."""
        variant = self._tightnesses[position]
        if variant not in self._own:
            return self._cases[position]
        evidence = self._evidence(variant)
        if position not in self._shown or self._shown[position][0] != evidence:
            case = StudyCase(solution=self._concluded(variant, evidence))
            case.MergeFrom(self._cases[position])
            case.unsettled = _is_unsettled(case.solution, len(self._line.tasks))
            if evidence.best:
                add_figures(self._line, self._kind, self._rules, case)
            self._shown[position] = evidence, case
        return self._shown[position][1]

    def _evidence(self, variant: Tightness) -> Evidence:
        own = self._own.get(variant, Solution())
        tighter = [
            self._own.get(other) for other in self.variants if other.is_tighter_than(variant)
        ]
        looser = [found for other, found in self._own.items() if variant.is_tighter_than(other)]
        return Evidence(
            own,
            best=_best([own, *filter(None, tighter)]),
            bound=max(found.lower_bound for found in (own, *looser)),
            refuted=any(found.status == _INFEASIBLE for found in looser),
        )

    def _concluded(self, variant: Tightness, evidence: Evidence) -> Solution:
        own, best, bound, refuted = evidence
        solution = Solution()
        solution.CopyFrom(own if best is None or best is own else self._costed(best, variant))
        if best:
            if best is not own:
                self._adopt(solution, variant, own)
                solution.ClearField("run")  # It was that of another case's line.
            solution.lower_bound = min(bound, _fewest(best))
            solution.status = SolveStatus.SOLVE_STATUS_FEASIBLE
            if bound >= _fewest(best):
                solution.status = SolveStatus.SOLVE_STATUS_OPTIMAL
        elif own.status != _INFEASIBLE:
            solution.lower_bound = 0 if refuted else bound
            if refuted:
                solution.status = _INFEASIBLE
                solution.explanation = "even a looser case of the study has no balance"
                del solution.overfull_stations[:]
                solution.ClearField("near_miss")
        if solution.status != own.status and own.stop_reason and self.is_proven(variant):
            solution.stop_reason = StopReason.STOP_REASON_PROOF
        return solution

    def _costed(self, solution: Solution, variant: Tightness) -> Solution:
        """A solution of any case, with the overload that its sequence has in this one."""
        if self._kind not in _CHANGE_OVERLOAD or not solution.sequence.orders:
            return solution
        known = self._recosted.get(variant)
        if known is None or not any(solution is each for each in known):
            line = case_line(self._line, self._kind, self.variants[variant])
            known = self._recosted[variant] = solution, recosted(line, solution)
        return known[1]

    def _adopt(self, solution: Solution, variant: Tightness, own: Solution) -> None:
        """Keeps what speaks of the balance, and replaces what speaks of another case's search."""
        solution.cycle_time = own.cycle_time
        solution.stop_reason = own.stop_reason
        solution.elapsed.CopyFrom(own.elapsed)
        solution.found_after.CopyFrom(own.elapsed)
        del solution.progress[:]
        solution.progress.extend(own.progress)
        if own.HasField("rebalancing"):
            solution.rebalancing.before.CopyFrom(own.rebalancing.before)
            broken = list(own.rebalancing.broken_before)
        elif solution.HasField("rebalancing"):
            checker = Checker(case_line(self._line, self._kind, self.variants[variant]))
            found = checker.check(Solution(balance=solution.rebalancing.before)).violations
            # Which tasks are missing or misplaced is the same in every case.
            broken = [
                *(v for v in solution.rebalancing.broken_before if v.rule == Rule.RULE_ASSIGNMENT),
                *(v for v in found if v.rule != Rule.RULE_ASSIGNMENT),
            ]
        else:
            return
        del solution.rebalancing.broken_before[:]
        solution.rebalancing.broken_before.extend(broken)


def _is_unsettled(solution: Solution, tasks: int) -> bool:
    is_open = solution.status in (
        SolveStatus.SOLVE_STATUS_FEASIBLE,
        SolveStatus.SOLVE_STATUS_UNKNOWN,
    )
    if not is_open or solution.stop_reason == StopReason.STOP_REASON_EXHAUSTED:
        return False
    found, ended = (each.ToNanoseconds() / 1e9 for each in (solution.found_after, solution.elapsed))
    return not solution.workers or ended - found < max(found, QUIET_SECONDS_PER_TASK * tasks)


def _fewest(solution: Solution) -> int:
    return solution.workers - solution.extra_workers


def _best(solutions: list[Solution]) -> Solution | None:
    """The first of those with the fewest workers, the best sequence, and the fewest moves."""
    return min(
        (solution for solution in solutions if solution.HasField("balance")),
        key=lambda solution: rank(solution)[1:],  # The cycle is that of its case.
        default=None,
    )
