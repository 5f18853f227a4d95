"""Runs a job on the workers, and records how it ends."""

from taktline.model.errors import InputError
from taktline.server.errors import CallError
from taktline.server.jobs.live import LiveJob
from taktline.server.jobs.store import Store, solutions_in
from taktline.server.jobs.studying import StudyJob
from taktline.server.monitoring import logs, metrics
from taktline.server.searches.resources import Resources
from taktline.server.searches.search import Search
from taktline.server.searches.waiting import Ticket
from taktline.v1.job_pb2 import Job, JobState
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.v1.solution_pb2 import Solution, StopReason
from taktline.v1.study_pb2 import StudyResult

JobResult = Solution | StudyResult | None


def run_job(live: LiveJob, ticket: Ticket, store: Store, resources: Resources) -> None:
    """Runs a job on the ticket's workers. Ends it, or queues it again if the server stops."""
    with live.change() as job:
        job.state = JobState.JOB_STATE_RUNNING
        if not job.HasField("start_time"):
            job.start_time.GetCurrentTime()
    logs.info("job started", job=live.id, seconds_spent=round(live.clock.spent, 3))
    result: JobResult = None
    failure = ""
    try:
        request = store.request(live.id)
        if request.HasField("study"):
            result = StudyJob(live, request, ticket, resources).run()
        else:
            result = _search(live, request, ticket, resources)
    except (CallError, InputError) as error:
        failure = str(error)
    except Exception as error:
        logs.error("job broke down", job=live.id, origin=logs.origin(error))
        failure = f"{type(error).__name__}: {error}"
    finally:
        resources.queue.leave(ticket)

    if live.is_cancelled:
        end_job(live, JobState.JOB_STATE_CANCELLED, result)
    elif resources.stopping.is_set():
        _requeue(live, result)
    elif failure:
        end_job(live, JobState.JOB_STATE_FAILED, error=failure)
    else:
        end_job(live, JobState.JOB_STATE_DONE, result)


def end_job(
    live: LiveJob, state: JobState.ValueType, result: JobResult = None, error: str = ""
) -> None:
    """Gives the job its final state and result."""
    with live.change() as job:
        job.state, job.error = state, error
        job.end_time.GetCurrentTime()
        _set_result(job, result)
        if state == JobState.JOB_STATE_CANCELLED:
            for solution in solutions_in(job):
                solution.stop_reason = solution.stop_reason or StopReason.STOP_REASON_CANCELLED
    name = JobState.Name(state).removeprefix("JOB_STATE_")
    metrics.JOBS_ENDED.labels(name).inc()
    logs.info("job ended", job=live.id, state=name, seconds_spent=round(live.clock.spent, 3))


def _requeue(live: LiveJob, result: JobResult) -> None:
    """Leaves the job for the next server. What was cut short reads as still under way."""
    with live.change() as job:
        job.state = JobState.JOB_STATE_QUEUED
        if not isinstance(result, Solution) or _has_found(result):
            _set_result(job, result)
        for solution in solutions_in(job):
            if not job.study.cases or solution.stop_reason == StopReason.STOP_REASON_CANCELLED:
                solution.ClearField("stop_reason")
    logs.info("job set aside", job=live.id, seconds_spent=round(live.clock.spent, 3))


def _has_found(solution: Solution) -> bool:
    return solution.HasField("balance") or solution.HasField("sequence")


def _set_result(job: Job, result: JobResult) -> None:
    if isinstance(result, Solution):
        job.solution.CopyFrom(result)
    elif result:
        job.study.CopyFrom(result)


def _search(
    live: LiveJob, request: SubmitJobRequest, ticket: Ticket, resources: Resources
) -> Solution:
    def keep(incumbent: Solution) -> None:
        with live.change() as job:
            job.solution.CopyFrom(incumbent)

    keywords = resources.keywords(request.options, ticket)
    best = live.latest.solution if live.latest.HasField("solution") else None
    sequencing = request.sequence if request.HasField("sequence") else None
    search = Search(
        resources.pool,
        request.line,
        keywords,
        resources.limits.seconds,
        live.id,
        best,
        live.clock,
        sequencing,
    )
    return search.run(keep, live.interrupt)
