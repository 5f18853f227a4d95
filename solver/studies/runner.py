"""Runs the cases of a study through any `solve`, a few at a time, within one limit for all."""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event
from time import monotonic

from taktline.model.options import MOST_COUNT, Keywords, Options
from taktline.model.valid_line import ValidLine
from taktline.solver.studies.cases import IN_SERIES, KINDS, OF_OVERLOAD, case_keywords, case_line
from taktline.solver.studies.overload_results import OverloadResults
from taktline.solver.studies.results import UNFINISHED, StudyResults
from taktline.solver.studies.series import SerialStudy
from taktline.solver.studies.tightness import Tightness
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason
from taktline.v1.study_pb2 import Study, StudyResult

POLL_SECONDS = 0.05
REST = 8
"""After an update, the searches are left alone for this many times as long as it took."""
LEAST_FOR_ANOTHER_TRY = 0.1
"""With less than this share of the time limit, a search would hardly get back to where it was."""
USUAL_DELAY_SECONDS = 0.5
"""A call that outlasts its search by more than this has stood in a queue."""
SHORT_SECONDS_PER_TASK = 0.005
"""With less time or work than this for each case, a study is short for its line."""
FIRST_BALANCE_SHARE = 0.4
"""A short study gives one case this share of what is left, and the others start from it."""

Concurrency = Callable[[int, int], int]
"""Told how many cases run and how many could, it says how many may now: one at least."""


def run_study(
    line: ValidLine,
    study: Study,
    keywords: Keywords,
    *,
    solve: Callable[..., Solution],
    parallel: int,
    concurrency: Concurrency | None = None,
    earlier: StudyResult | None = None,
    on_update: Callable[[StudyResult], None] | None = None,
    cancel: Event | None = None,
) -> StudyResult:
    """Runs a study that has no `study_faults`. Raises what `solve` or `on_update` raises.

    Args:
        keywords: The limits are for the whole study. All else, `threads` too, is for each case.
        solve: Called like `taktline.solve`, on `parallel` threads at once.
        concurrency: Where the cores are shared with others. All of `parallel` unless given.
        earlier: An update or a result of this same study. Its finished cases are not run again,
            the others go on from their balances, and the time limit is what is left for them.
        on_update: Called on this thread, first with no case solved and then as cases improve.
        cancel: Set it to get what there is. Cases that have not begun then have no solution.
    """
    cancel = cancel or Event()
    if study.kind in IN_SERIES:
        if concurrency:
            concurrency(0, 1)
        return _in_series(SerialStudy(line, study, keywords, solve, on_update, cancel))
    results = (OverloadResults if study.kind in OF_OVERLOAD else StudyResults)(line, study)
    if earlier:
        results.resume(earlier)
    runs = _CaseRuns(line, study, keywords, results, parallel)
    untold, rested = True, 0.0
    with ThreadPoolExecutor(parallel, "taktline-study") as pool:
        try:
            while True:
                if cancel.is_set():
                    runs.stop.set()
                else:
                    runs.begin(pool, solve, concurrency)
                if not runs.running:
                    return results.result()
                if on_update and untold and (began := monotonic()) >= rested:
                    on_update(results.result())
                    untold, rested = False, began + (1 + REST) * (monotonic() - began)
                untold |= runs.collect()
        finally:
            runs.stop.set()


def _in_series(series: SerialStudy) -> StudyResult:
    """Such a study that was interrupted begins again."""
    from taktline.solver.studies.absence import study_absence
    from taktline.solver.studies.output import study_buffers, study_output

    by_kind = {KINDS["absence"]: study_absence, KINDS["output"]: study_output}
    by_kind.get(series.study.kind, study_buffers)(series)
    return series.result()


class _CaseRuns:
    """Decides which case runs next, and for how long."""

    def __init__(
        self,
        line: ValidLine,
        study: Study,
        keywords: Keywords,
        results: StudyResults,
        concurrency: int,
    ) -> None:
        self.running: dict[Future[Solution], tuple[Tightness, float]] = {}
        """Each running search, with its case and the moment of its call."""
        self.stop = Event()
        self._line = line
        self._kind = study.kind
        self._keywords = keywords
        self._options = Options(**keywords)
        self._results = results
        self._concurrency = self._most_at_once = concurrency
        self._deadline = monotonic() + self._options.seconds
        self._waiting = deque(
            variant for variant in results.variants if results.stop_reason(variant) in UNFINISHED
        )
        self._work = (self._options.work_limit or 0) * len(self._waiting) / len(results.variants)
        """The work that is left. A solution does not say how much it took, so each takes all."""
        waves = max(1, math.ceil(len(self._waiting) / concurrency))
        each = min(
            self._options.seconds / waves,
            (self._options.work_limit or math.inf) / len(results.variants),
        )
        is_short = each < SHORT_SECONDS_PER_TASK * len(line.tasks)
        self._needs_start = (
            is_short and self._options.start is None and self._options.current is None
        )
        self._alone = False
        """Whether the latest case was begun alone, to find the start of the others."""
        self._tries = dict.fromkeys(results.variants, 0)
        self._incumbents: dict[Tightness, Solution] = {}

    def begin(
        self,
        pool: ThreadPoolExecutor,
        solve: Callable[..., Solution],
        concurrency: Concurrency | None,
    ) -> None:
        """Starts cases until as many run as may."""
        if self.running and (self._alone or self._options.work_limit):
            return  # In waves, what a case starts from does not depend on the clock.
        if not self._waiting:
            self._waiting.extend(self._worth_another_try())
        waiting = self._waiting
        self._alone = (
            self._needs_start and len(waiting) > 1 and not self._results.start(waiting[-1])
        )
        if concurrency:
            busy, wanted = len(self.running), 1 if self._alone else len(waiting)
            self._concurrency = concurrency(busy, min(busy + wanted, self._most_at_once))
        while waiting and len(self.running) < (1 if self._alone else self._concurrency):
            share = 1 / math.ceil(len(waiting) / self._concurrency)
            seconds = (self._deadline - monotonic()) * (
                FIRST_BALANCE_SHARE if self._alone else share
            )
            work = self._work * (FIRST_BALANCE_SHARE if self._alone else 1 / len(waiting))
            self._work -= work
            variant = waiting.popleft()
            if self._tries[variant] and (seconds <= 0 or self._results.is_proven(variant)):
                continue
            case = self._results.variants[variant]
            line = case_line(self._line, self._kind, case).message
            if seconds <= 0:
                self._results.record(variant, _never_begun(line))
                continue
            keywords = self._keywords | self._share(variant, seconds, work)
            keywords |= case_keywords(line, self._kind, case, self._options.then)
            call = pool.submit(
                solve, line, **keywords, on_incumbent=self._listener(variant), cancel=self.stop
            )
            self.running[call] = variant, monotonic()
            self._tries[variant] += 1

    def collect(self) -> bool:
        """Waits a moment, records what has been found, and says whether there was any."""
        ended = wait(self.running, POLL_SECONDS, FIRST_COMPLETED).done
        improved = list(self._incumbents)
        for variant in improved:
            self._results.record(variant, self._incumbents.pop(variant))
        for call in ended:
            variant, called = self.running.pop(call)
            self._results.record(variant, solution := call.result())
            queued = monotonic() - called - solution.elapsed.ToMilliseconds() / 1000
            if queued > USUAL_DELAY_SECONDS:
                self._deadline += (queued - USUAL_DELAY_SECONDS) / self._concurrency
        return bool(improved or ended)

    def _share(self, variant: Tightness, seconds: float, work: float) -> Keywords:
        """The options of one search. A case that runs alone by the clock gets all the threads."""
        options, tries = self._options, self._tries[variant]
        cases = self._most_at_once if self._alone and not work else 1
        return {
            "time_limit": seconds if math.isfinite(seconds) else None,
            "work_limit": work or None,
            "threads": options.threads and options.threads * cases,
            "seed": (options.seed + tries) % MOST_COUNT if tries else options.seed,
            "start": self._results.start(variant) or options.start,
        }

    def _worth_another_try(self) -> list[Tightness]:
        """The cases that ran out of time, if the quick ones have left enough."""
        options, results = self._options, self._results
        left = self._deadline - monotonic()
        if options.work_limit or left < LEAST_FOR_ANOTHER_TRY * options.seconds:
            return []
        busy = {variant for variant, _ in self.running.values()}
        return [
            variant
            for variant in results.variants
            if results.stop_reason(variant) == StopReason.STOP_REASON_TIME_LIMIT
            and variant not in busy
            and not results.is_proven(variant)
        ]

    def _listener(self, variant: Tightness) -> Callable[[Solution], None]:
        return lambda incumbent: self._incumbents.update({variant: incumbent})


def _never_begun(line: Line) -> Solution:
    return Solution(
        status=SolveStatus.SOLVE_STATUS_UNKNOWN,
        cycle_time=line.cycle_time,
        stop_reason=StopReason.STOP_REASON_TIME_LIMIT,
        explanation="the study's time ran out before this case began",
    )
