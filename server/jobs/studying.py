"""A study as a job: each case is a search of its own, on as many workers as can be spared."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from threading import Event
from typing import Unpack

from taktline.model.options import Keywords
from taktline.model.valid_line import ValidLine
from taktline.server.jobs.live import LiveJob
from taktline.server.searches.resources import Resources
from taktline.server.searches.search import Search
from taktline.server.searches.stopwatch import Stopwatch
from taktline.server.searches.waiting import Ticket
from taktline.solver.studies.runner import run_study
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.v1.solution_pb2 import Solution
from taktline.v1.study_pb2 import StudyResult
from taktline.wire.options import seconds_allowed

NO_TIME = 1e-9
"""A time limit of 0 would stand for the default."""


@dataclass
class StudyJob:
    """Runs the cases of a job's study, and saves each update to the job."""

    live: LiveJob
    request: SubmitJobRequest
    ticket: Ticket
    resources: Resources

    def run(self) -> StudyResult:
        """Goes on from the cases that the job has, with the time that it has left."""
        request, earlier = self.request, self.live.latest.study
        keywords = self.resources.keywords(request.options, self.ticket)
        if (seconds := seconds_allowed(keywords)) < inf:
            keywords["time_limit"] = max(seconds - self.live.clock.spent, NO_TIME)
        return run_study(
            ValidLine(request.line),
            request.study,
            keywords,
            solve=self._solve,
            parallel=request.options.threads or len(earlier.cases),
            concurrency=lambda busy, wanted: self.resources.queue.resize(self.ticket, busy, wanted),
            earlier=earlier,
            on_update=self._keep,
            cancel=self.live.interrupt,
        )

    def _solve(
        self,
        line: Line,
        *,
        on_incumbent: Callable[[Solution], None],
        cancel: Event,
        **keywords: Unpack[Keywords],
    ) -> Solution:
        limits, whole = self.resources.limits, self.live.clock
        asked = self.request.options.threads // self.ticket.workers
        keywords["threads"] = min(asked or self.ticket.threads, limits.threads)
        most_seconds, clock = limits.seconds - whole.spent, Stopwatch(whole=whole)
        search = Search(
            self.resources.pool, line, keywords, most_seconds, self.live.id, clock=clock
        )
        return search.run(on_incumbent, cancel)

    def _keep(self, update: StudyResult) -> None:
        with self.live.change() as job:
            job.study.CopyFrom(update)
