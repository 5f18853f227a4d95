"""What the cases of a sweep of the extra workers, or of the drift, have found.

They all ask for the same fewest workers, and differ in the overload. So any balance holds for every
case that allows as many workers, and a bound on the workers holds for all.
"""

from math import inf

from taktline.model.valid_line import ValidLine
from taktline.solver.studies.results import UNFINISHED, Evidence, StudyResults
from taktline.solver.studies.tightness import Tightness
from taktline.v1.solution_pb2 import Balance, Solution
from taktline.v1.study_pb2 import Study, StudyKind, StudyResult


class OverloadResults(StudyResults):
    """A looser case never shows more overload, or more spacing faults, than a tighter one."""

    def __init__(self, line: ValidLine, study: Study) -> None:
        super().__init__(line, study)
        self._earlier: list[tuple[Tightness, Solution]] = []
        """What was found before the latest search of each case."""
        self._chosen: dict[Tightness, Solution] | None = None

    def resume(self, earlier: StudyResult) -> None:
        super().resume(earlier)
        self._earlier += self._own.items()

    def record(self, variant: Tightness, news: Solution) -> None:
        if self.stop_reason(variant):
            self._earlier.append((variant, self._own[variant]))
        self._own[variant], self._chosen = news, None

    def start(self, variant: Tightness) -> Balance | None:
        """A balance with the fewest workers, since a search adds its extra workers to those."""
        balances = [found for _, found in self._found() if found.workers]
        return min(balances, key=lambda each: each.workers).balance if balances else None

    def _found(self) -> list[tuple[Tightness, Solution]]:
        return [*self._own.items(), *self._earlier]

    def _evidence(self, variant: Tightness) -> Evidence:
        if self._chosen is None:
            self._chosen = self._choose()
        own = self._own.get(variant, Solution())
        bound = max((found.lower_bound for _, found in self._found()), default=0)
        best = self._chosen.get(variant, own if own.workers else None)
        return Evidence(own, best, bound, refuted=False)

    def _choose(self) -> dict[Tightness, Solution]:
        """For each case, the best solution that has a sequence and not too many workers."""
        found = [(variant, each) for variant, each in self._found() if each.sequence.orders]
        if not found:
            return {}
        fewest, smallest = self._fewest([each for _, each in found])
        chosen, before = {}, None
        for variant in self.variants:
            before = before and self._costed(before, variant)
            candidates = [
                each
                for source, each in found
                if (source == variant or self._kind != StudyKind.STUDY_KIND_DRIFT)
                and 0 <= each.workers - fewest <= self._extra(variant)
                and each.sequence.overload <= (before.sequence.overload if before else inf)
            ]
            before = min([*candidates, before or self._costed(smallest, variant)], key=_costs)
            chosen[variant] = _on_top_of(fewest, before)
        return chosen

    def _fewest(self, found: list[Solution]) -> tuple[int, Solution]:
        """The workers that the cases count from, and a solution that the tightest can show.

        Searches may differ in their fewest. One that passes a lower count on its way to extra
        workers has done nothing for the overload there, which would flatter the extra workers.
        """
        ended = [each for each in found if each.stop_reason not in UNFINISHED] or found
        smallest = min(ended, key=lambda each: (each.workers, _costs(each)))
        own = min(each.workers - each.extra_workers for each in ended)
        return max(own, smallest.workers - min(map(self._extra, self.variants))), smallest

    def _extra(self, variant: Tightness) -> int:
        is_swept = self._kind == StudyKind.STUDY_KIND_EXTRA_WORKERS
        return int(self.variants[variant].value) if is_swept else 0


def _costs(solution: Solution) -> tuple[int, float, int]:
    return solution.sequence.spacing_faults, solution.sequence.overload, solution.workers


def _on_top_of(fewest: int, solution: Solution) -> Solution:
    """The solution, with its extra workers counted from the study's fewest."""
    if solution.workers - solution.extra_workers == fewest:
        return solution
    recounted = Solution()
    recounted.CopyFrom(solution)
    recounted.extra_workers = solution.workers - fewest
    return recounted
